"""Serve a built site on loopback and open it in Chromium, for the tests and the benchmark."""

import shutil
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Playwright

PREFIX = "/a/sub-path/"
HOST_ICON = "/favicon.ico"
"""A browser asks the host for this by itself; it is no part of a site under a sub-path."""


@contextmanager
def serve(
    site: Path, *, changed: Mapping[str, bytes | None] | None = None
) -> Iterator[tuple[str, list[tuple[int, Path]]]]:
    """Yield the site's address and a growing list of the status and file of each answer.

    ``changed``, which may change meanwhile, gives other contents to files by their paths in the
    site. None makes a file absent.
    """
    answers: list[tuple[int, Path]] = []

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self) -> None:
            name = urlsplit(self.path).path.removeprefix(PREFIX)
            if self.path == HOST_ICON:
                self.send_response_only(204)
                self.end_headers()
            elif not changed or name not in changed:
                super().do_GET()
            elif (content := changed[name]) is None:
                self.send_error(404)
            else:
                self.send_response(200)
                self.send_header("Content-Type", self.guess_type(name))
                self.end_headers()
                self.wfile.write(content)

        def translate_path(self, path: str) -> str:
            if not path.startswith(PREFIX):
                return str(site / "absent" / Path(path).name)
            self.directory = str(site)
            return super().translate_path(path.removeprefix(PREFIX))

        def log_request(self, code: Any = 0, size: Any = 0) -> None:
            answers.append((int(code), Path(self.translate_path(self.path))))

        def log_message(self, *args: Any, **options: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{PREFIX}", answers
        finally:
            server.shutdown()


def launch(playwright: Playwright) -> Browser:
    """Start the system's Chromium, or else Playwright's. It can reach nothing but loopback.

    The headless shell comes first, since the whole browser builds a window for each visit.
    """
    return playwright.chromium.launch(
        executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium"),
        args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
    )
