"""Start Debian's own WebKit and Firefox, for the tests and a benchmark. Both keep to loopback."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from selenium import webdriver
from selenium.webdriver.common.bidi.common import command_builder
from selenium.webdriver.common.proxy import Proxy
from selenium.webdriver.remote.command import Command
from selenium.webdriver.remote.websocket_connection import WebSocketConnection

PATIENCE = 300
FIREFOX = shutil.which("firefox-esr") or "firefox"
FIREFOX_SETTINGS = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.update.disabledForTesting": True,
    "app.normandy.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "toolkit.telemetry.enabled": False,
}


class Tab(NamedTuple):
    """``run`` takes the body of an async function, and ``act`` a source of WebDriver's actions."""

    open: Callable[[str], object]
    back: Callable[[], object]
    run: Callable[[str], Any]
    act: Callable[[dict[str, Any]], object]


@contextmanager
def _running(command: list[str], output: int) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=output, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def _as_json(script: str) -> str:
    return f"(async () => {{ {script} }})().then((value) => JSON.stringify(value ?? null))"


@contextmanager
def webkit(address: str) -> Iterator[Tab]:
    """Yield a tab of WebKit. A request for another host goes to the site at ``address``."""
    options, own = webdriver.WebKitGTKOptions(), urlsplit(address)
    options.proxy = Proxy(
        {"httpProxy": own.netloc, "sslProxy": own.netloc, "noProxy": [own.hostname]}
    )
    xvfb = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x1000x24", "-nolisten", "tcp"]
    with _running(xvfb, subprocess.PIPE) as screen:
        assert screen.stdout
        # Xvfb has no graphics card, and an imitation of one is slow.
        display = f":{screen.stdout.readline().strip()}"
        settings = os.environ | {"DISPLAY": display, "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
        service = webdriver.WebKitGTKService(str(shutil.which("WebKitWebDriver")), env=settings)
        with webdriver.WebKitGTK(options, service) as driver:
            driver.command_executor.client_config.timeout = PATIENCE  # type: ignore[union-attr]
            driver.set_script_timeout(PATIENCE)
            driver.set_window_size(1280, 1000)
            yield Tab(
                driver.get,
                driver.back,
                lambda script: json.loads(driver.execute_script(f"return {_as_json(script)}")),
                lambda source: driver.execute(Command.W3C_ACTIONS, {"actions": [source]}),
            )


def _connect(profile: Path, process: subprocess.Popen[str]) -> WebSocketConnection:
    notice, end = profile / "WebDriverBiDiServer.json", time.monotonic() + PATIENCE
    while not (notice.exists() and notice.stat().st_size):
        if process.poll() is not None or time.monotonic() > end:
            raise RuntimeError(f"{FIREFOX} did not start")
        time.sleep(0.1)
    url = "ws://{ws_host}:{ws_port}/session".format(**json.loads(notice.read_text()))
    return WebSocketConnection(url, PATIENCE, 0.02)


@contextmanager
def firefox() -> Iterator[Tab]:
    """Yield a tab of Firefox. Debian has no driver for it, so it is told by WebDriver BiDi."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        lines = (f'user_pref("{k}", {json.dumps(v)});\n' for k, v in FIREFOX_SETTINGS.items())
        Path(profile, "user.js").write_text("".join(lines))
        command = [FIREFOX, "--headless", "--profile", profile, "--remote-debugging-port", "0"]
        with (
            _running([*command, "about:blank"], subprocess.DEVNULL) as process,
            closing(_connect(Path(profile), process)) as socket,
        ):

            def send(method: str, **params: Any) -> Any:
                return socket.execute(command_builder(method, params))

            def run(script: str) -> Any:
                asked = {"expression": _as_json(script), "awaitPromise": True}
                answer = send("script.evaluate", target={"context": tab}, **asked)
                if answer["type"] == "exception":
                    raise RuntimeError(answer["exceptionDetails"]["text"])
                return json.loads(answer["result"]["value"])

            send("session.new", capabilities={})
            tab = send("browsingContext.getTree")["contexts"][0]["context"]
            yield Tab(
                lambda url: send("browsingContext.navigate", context=tab, url=url, wait="complete"),
                lambda: send("browsingContext.traverseHistory", context=tab, delta=-1),
                run,
                lambda source: send("input.performActions", context=tab, actions=[source]),
            )
