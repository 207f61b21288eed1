"""Working through chunks: in order, a few at a time, and with a progress bar."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import TypeVar

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")

IN_FLIGHT = 128
QUIET_SECONDS = 2.0


def in_order(
    function: Callable[[Chunk], Result], chunks: Iterable[Chunk], executor: Executor | None
) -> Iterator[Result]:
    """Like ``executor.map``, which would hold all the chunks in memory at once."""
    if executor is None:
        yield from map(function, chunks)
        return
    pending: deque[Future[Result]] = deque()
    try:
        for chunk in chunks:
            pending.append(executor.submit(function, chunk))
            if len(pending) == IN_FLIGHT:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def progress_bar(draws: int, show: bool | None) -> Iterator[Callable[[int], object]]:
    """Yield a function to call with the number of draws in each finished chunk."""
    if not (sys.stdout.isatty() if show is None else show):
        yield lambda done: None
        return
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # the monitor is a thread, and a browser has none

    with Bar(total=draws, unit="draw", file=sys.stdout, delay=QUIET_SECONDS) as bar:
        yield bar.update
