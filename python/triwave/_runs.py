"""One run: its config, its plan, its result, and results that were saved."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._config import Config, Document
from ._errors import InputError
from ._host import Json, PathLike, core, registry, thread_count, warn_of
from ._progress import Progress, shown
from ._result import Plan, Result, Store
from ._studies import Optimum, dataset_of


def run(config: Config, *, set: Mapping[str, Any] | None = None, threads: int | None = None, verify: bool = False,
        progress: Progress = True) -> Result:
    """Run a config, and keep its result in memory.

    `set` changes keys, such as {"crystal.length": "5 mm"}; None removes one. `verify` repeats the run on a finer
    grid. `progress` is False for silence, or a function of the activity and the share that is done.
    Other threads go on meanwhile, and Ctrl-C stops it. Raises InputError or RunError.
    """
    document = Document(config, set)
    with shown(progress) as show:
        held = core.HeldRun(registry(), document.text, thread_count(threads), bool(verify), show)
    summary = json.loads(held.summary())
    warn_of(summary["warnings"])
    return Result(Store(held, document=document), summary)


def check(config: Config, *, set: Mapping[str, Any] | None = None, threads: int | None = None) -> Plan:
    """Tell what a run would do: the phase matching, the optics of each wave, the grid, the time and the memory."""
    document = Document(config, set)
    plan = Plan(json.loads(core.check(registry(), document.text, thread_count(threads))))
    warn_of(plan["warnings"])
    return plan


def open(place: PathLike) -> Any:
    """Open a folder, or a result.h5, that Python, the command or the window saved.

    A run gives a Result, a sweep an xarray.Dataset, and an optimisation an Optimum.
    """
    path = Path(place).absolute()
    listing = path / "summary.json"
    try:
        saved = json.loads(listing.read_bytes()) if listing.is_file() else {}
    except ValueError:
        saved = {}  # result.h5 has the summary too.
    try:
        if "points" in saved:
            return dataset_of(saved)
        if "best" in saved:
            return Optimum(saved, json.loads(core.read_config(str(path / "best.json"))))
        if "waves" in saved and not (path / "result.h5").exists():
            return Result(Store(None, path), saved)
    except (KeyError, TypeError, AttributeError) as fault:
        raise InputError(f"{listing} is damaged, or is not triwave's") from fault
    stored = core.StoredResult(str(path))
    return Result(Store(stored, Path(stored.file()).parent), json.loads(stored.summary()))


def examples() -> dict[str, str]:
    """The name and the description of each example."""
    return {name: json.loads(core.read_config(file)).get("description", "") for name, file in core.examples().items()}


def example(name: str = "shg-cw") -> Json:
    """The config of an example, as a new dict to run or to change."""
    config: Json = json.loads(core.read_config(core.examples()[core.example_named(name)]))
    return config
