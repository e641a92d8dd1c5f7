"""Shows how long work is getting on."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Show = Callable[[str], object]

# In seconds. Work that ends sooner prints nothing.
_QUIET_START = 2.0
_REDRAW_INTERVAL = 0.5
_LOG_INTERVAL = 10.0


@contextmanager
def showing(progress: bool | Show) -> Iterator[Show | None]:
    """What to call with each line: the user's function, a printer, or nothing."""
    if callable(progress):
        yield progress
    elif not progress or sys.stderr is None:
        yield None
    else:
        printer = _Printer()
        try:
            yield printer.show
        finally:
            printer.clear()


class _Printer:
    """Redraws one line in a terminal or a notebook. In a log, it adds a line now and then."""

    def __init__(self) -> None:
        self._redraws = "ipykernel" in sys.modules or sys.stderr.isatty()
        self._started = time.monotonic()
        self._due = _QUIET_START
        self._width = 0

    def show(self, status: str) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed < self._due:
            return
        self._due = elapsed + (_REDRAW_INTERVAL if self._redraws else _LOG_INTERVAL)
        line = f"[{elapsed:.0f} s] {status}"
        if self._redraws:
            self._width = max(self._width, len(line))
            print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)
