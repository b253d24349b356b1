"""The C++ host, with its plugins."""

from __future__ import annotations

import operator
import os
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Union

from . import _core as core
from ._errors import InputError, TriwaveWarning

__all__ = ["LAUNCHER_FOLDER", "Json", "PathLike", "core", "count_of", "registry", "thread_count", "warn_of"]

Json = dict[str, Any]
PathLike = Union[str, "os.PathLike[str]"]

_PACKAGE = Path(core.__file__).parent
# A wheel has the launcher inside the package. In a build folder, the package is in python/.
LAUNCHER_FOLDER = (_PACKAGE if (_PACKAGE / "bin").is_dir() else _PACKAGE.parents[1]).resolve() / "bin"
core.embed(str(LAUNCHER_FOLDER))

_PLACES = ("TRIWAVE_PLUGIN_PATH", "TRIWAVE_DATA_HOME", "XDG_DATA_HOME", "HOME")
_latest: tuple[object, core.Registry] | None = None


def _state_of(plugins: core.Registry) -> object:
    return ([os.environ.get(name) for name in _PLACES],
            [os.path.isdir(folder) and os.stat(folder).st_mtime_ns for folder in plugins.folders()])


def registry() -> core.Registry:
    """The plugins. Each stranger is first tried in another process, so they are sought again only after a change."""
    global _latest
    if _latest is None or _latest[0] != _state_of(_latest[1]):
        plugins = core.Registry([])
        _latest = _state_of(plugins), plugins
    return _latest[1]


def count_of(value: Any, name: str, most: int) -> int:
    """An argument that must be a whole number from 1 to `most`."""
    if not hasattr(value, "__index__") or not 1 <= operator.index(value) <= most:
        raise InputError(f"{value!r} is not a whole number from 1 to {most}", name)
    return operator.index(value)


def thread_count(threads: int | None) -> int:
    """By default OMP_NUM_THREADS, or every core."""
    return core.default_threads() if threads is None else count_of(threads, "threads", 1024)


def warn_of(lines: Iterable[str]) -> None:
    """Give these warnings, and those of skipped plugins, as from the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for line in [*lines, *registry().faults()]:
        warnings.warn(line, TriwaveWarning, stacklevel=level)
