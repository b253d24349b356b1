"""A line of progress, in a terminal or a notebook."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Union

Show = Callable[[str, float], None]
Progress = Union[bool, Show]
_QUIET_S = 0.5  # Shorter work shows nothing.


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _Line:
    def __init__(self) -> None:
        self._start = time.monotonic()
        self._display: Any = None
        self._drawn = False

    def show(self, activity: str, fraction: float) -> None:
        if time.monotonic() - self._start < _QUIET_S:
            return
        text = f"[{'#' * int(20 * fraction):-<20}] {int(100 * fraction):3} %  {activity}"
        if self._display is not None:
            self._display.update({"text/plain": text}, raw=True)
        elif _in_notebook():
            self._display = sys.modules["IPython.display"].display({"text/plain": text}, raw=True, display_id=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            print(f"\r{text[:79]}\033[K", end="", file=sys.stderr, flush=True)
            self._drawn = True

    def clear(self) -> None:
        if self._display is not None:
            self._display.update({"text/plain": ""}, raw=True)
        if self._drawn:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


@contextmanager
def shown(progress: Progress) -> Iterator[Show]:
    """What the host is to call: the user's own function, our line, or nothing."""
    line = _Line()
    try:
        yield progress if callable(progress) else line.show if progress else lambda activity, fraction: None
    finally:
        line.clear()
