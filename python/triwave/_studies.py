"""Sweeps and optimisation."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._config import Config, Document
from ._errors import InputError
from ._host import Json, PathLike, core, count_of, registry, thread_count, warn_of
from ._progress import Progress, shown
from ._quantities import word
from ._tables import Printable, Table, figure_text, leaves, tables_of

if TYPE_CHECKING:
    import xarray


class Optimum(Printable):
    """The best point that a search found."""

    def __init__(self, search: Json, config: Json, document: Document | None = None) -> None:
        self.values: dict[str, float] = search["best"]["values"]
        """Of the varied keys, in SI."""
        self.figure: str = search.get("maximized") or search["minimized"]
        self.value: float = search["best"]["value"]
        """Of that figure."""
        self.summary: Json = search["best"]["summary"]
        self.config = config
        """The config of that point, for `triwave.run`."""
        self.evaluations: int = search["evaluations"]
        self._units = {axis["key"]: axis["unit"] for axis in search["study"]["axes"]}
        self._document = document  # It keeps the files that the config names.

    def _tables(self) -> list[Table]:
        rows = [[key, core.with_prefix(value, self._units[key]) if self._units[key] else f"{value:.6g}"]
                for key, value in self.values.items()]
        head = [self.figure, figure_text(self.figure, self.value)]
        return [Table(f"The best of {self.evaluations} runs", [head, *rows]), *tables_of(self.summary)]


def dataset_of(sweep: Json) -> xarray.Dataset:
    """From the summary.json of a sweep."""
    import numpy as np
    import xarray

    axes, points = sweep["study"]["axes"], sweep["points"]
    keys, shape = [axis["key"] for axis in axes], [len(axis["values"]) for axis in axes]
    columns: dict[str, Any] = {}
    for index, point in enumerate(points):
        for part in "summary", "spread", "standard_error":
            for path, value in leaves(point.get(part) or {}, "" if part == "summary" else f"{part}."):
                if isinstance(value, (int, float)) and not {"version", "timing"} & {*path.split(".")}:
                    if path not in columns:
                        columns[path] = np.full(len(points), np.nan)
                    columns[path][index] = value
    variables = {path: (keys, values.reshape(shape), {"units": core.unit_of(path)})
                 for path, values in columns.items() if path not in keys}
    for name, texts in (("warnings", [" | ".join(point.get("summary", {}).get("warnings", [])) for point in points]),
                        ("error", [point.get("error", "") for point in points])):
        variables[name] = (keys, np.reshape(texts, shape), {})
    coordinates = {axis["key"]: (axis["key"], axis["values"], {"units": axis["unit"] or "1"}) for axis in axes}
    attributes = {"config": json.dumps(sweep["study"]["config"]), "notes": "\n".join(sweep.get("notes", []))}
    return xarray.Dataset(variables, coordinates, attributes)


@contextmanager
def _destination(folder: PathLike | None) -> Iterator[str]:
    if folder is not None:
        yield os.fspath(folder)
    else:
        with tempfile.TemporaryDirectory(prefix="triwave-") as scratch:
            yield scratch


def _first_of(points: list[Json], lines: list[str], what: str) -> list[str]:
    return [f"{len(lines)} of {len(points)} points {what}. The first: {lines[0]}"] if lines else []


def sweep(config: Config, vary: Mapping[str, Any] | None = None, *, set: Mapping[str, Any] | None = None,
          shots: int = 1, retune: bool = False, threads: int | None = None, folder: PathLike | None = None,
          overwrite: bool = False, progress: Progress = True) -> xarray.Dataset:
    """Run every combination of some values. The Dataset has each number of the summary, under its dotted path.

    `vary` gives each key "FROM:TO:COUNT", a list, or an array with a unit: (array, "mm"), pint's, or a DataArray.
    Each point is the mean of `shots` seeds of the noise. What the crystal leaves "auto" is solved once and held,
    unless `retune` is set. With a `folder`, the sweep is saved there, and goes on there after an interruption.
    A point that fails is NaN, and has its reason in the variable "error".
    """
    if not vary and shots == 1:
        raise InputError("there is nothing to sweep. Give some values, or several shots", "vary")
    document = Document(config, set, folder)
    words = [f"{key}={word(values, key)}" for key, values in (vary or {}).items()]
    with _destination(folder) as place, shown(progress) as show:
        done = json.loads(core.sweep(registry(), document.text, words, bool(retune), count_of(shots, "shots", 10**5),
                                     place, overwrite, thread_count(threads), show))
    points = done["points"]
    warned = [point["summary"]["warnings"][0] for point in points if point.get("summary", {}).get("warnings")]
    failed = [point["error"] for point in points if "error" in point]
    warn_of([*done["warnings"], *done.get("failed_outputs", []), *_first_of(points, warned, "have warnings"),
             *_first_of(points, failed, "failed")])
    return dataset_of(done)


def optimize(config: Config, vary: Mapping[str, Any], *, maximize: str | None = None, minimize: str | None = None,
             set: Mapping[str, Any] | None = None, retune: bool = False, threads: int | None = None,
             folder: PathLike | None = None, overwrite: bool = False, progress: Progress = True) -> Optimum:
    """Find where one figure of the summary is highest or lowest. By default, the efficiency is maximised.

    `vary` gives each key its bounds, as "LOW:HIGH" or as a pair. The other arguments are those of `sweep`.
    """
    if maximize and minimize:
        raise InputError("give either this or maximize", "minimize")
    if not vary:
        raise InputError("it needs at least one key, with its bounds", "vary")
    document = Document(config, set, folder)
    words = [f"{key}={word(bounds, key, ':')}" for key, bounds in vary.items()]
    with _destination(folder) as place, shown(progress) as show:
        done = json.loads(core.optimize(registry(), document.text, words, bool(retune),
                                        minimize or maximize or "efficiency", not minimize, place, overwrite,
                                        thread_count(threads), show))
        best = json.loads(core.read_config(str(Path(done["folder"]) / "best.json")))
    warn_of([*done["warnings"], *done["best"]["summary"]["warnings"]])
    return Optimum(done, best, document)
