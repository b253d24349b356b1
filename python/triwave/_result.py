"""The result of a run, in memory or in a folder."""

from __future__ import annotations

import json
import os
import tempfile
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError, RunError
from ._host import Json, PathLike, core, warn_of
from ._tables import Printable, Table, tables_of

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

    from ._config import Document

INPUTS = "inputs"
"""The folder, within a result's, of the arrays and waves that were its input."""


class Store:
    """Where the arrays of a result are: in the backend, or in a file. A folder with no result.h5 has none."""

    def __init__(self, handle: core.HeldRun | core.StoredResult | None, folder: Path | None = None,
                 document: Document | None = None) -> None:
        self.handle = handle
        self.folder = folder
        self.document = document
        self._scratch: tempfile.TemporaryDirectory[str] | None = None

    @cached_property
    def arrays(self) -> dict[str, core.Array]:
        """By their paths."""
        return {array.path: array for array in self.handle.arrays()} if self.handle else {}

    def values(self, path: str) -> Any:
        """A new NumPy array, which owns its memory."""
        import numpy as np

        array = self.arrays[path]
        values = np.empty(array.shape, complex if array.complex else float)
        assert self.handle is not None
        self.handle.read(path, values.reshape(-1).view(float))
        return values

    def labelled(self, path: str) -> xarray.DataArray:
        """With its coordinates and units."""
        import xarray

        def attributes(of: str) -> Json:
            return {"units": self.arrays[of].units, "long_name": self.arrays[of].label}

        axes = {axis.rsplit("/", 1)[-1]: axis for axis in self.arrays[path].axes or [path]}
        coordinates = {name: (name, self.values(axis), attributes(axis)) for name, axis in axes.items()}
        return xarray.DataArray(self.values(path), coordinates, list(axes), path.rsplit("/", 1)[-1], attributes(path))

    def save(self, folder: PathLike, overwrite: bool) -> None:
        """Write the result's folder."""
        if isinstance(self.handle, core.HeldRun):
            inputs = self.document.inputs if self.document else []
            saved = json.loads(self.handle.save(os.fspath(folder), overwrite, inputs))
            if "failed_outputs" in saved:
                raise RunError("; ".join(saved["failed_outputs"]) + f". The rest is in {saved['folder']}")
            warn_of(line for line in saved["warnings"] if line not in json.loads(self.handle.summary())["warnings"])
            return
        assert self.folder is not None
        listing = self.folder / "summary.json"
        if self.handle and not (listing.is_file() and Path(self.handle.file()).name == "result.h5"):
            summary, files = self.handle.summary(), [Path(self.handle.file()).name]
        else:
            summary = listing.read_text(encoding="utf-8")
            files = [name for name in json.loads(summary)["files"] if ".." not in Path(name).parts
                     and not os.path.isabs(name)]
        core.copy_result(str(self.folder), files, summary, os.fspath(folder), overwrite)

    @cached_property
    def file(self) -> Path:
        """A result.h5 for a later run to read."""
        if isinstance(self.handle, core.StoredResult):
            return Path(self.handle.file())
        self._scratch = tempfile.TemporaryDirectory(prefix="triwave-")
        self.save(self._scratch.name, False)
        return Path(self._scratch.name) / "result.h5"

    def __reduce__(self) -> tuple[Any, ...]:
        """A saved result is pickled as its place, and one in memory as the files that `save` would write."""
        if self.folder is not None and self._scratch is None:
            return _reopened, (self.handle and str(self.file), self.folder)
        folder = self.file.parent
        return _unpacked, ({str(file.relative_to(folder)): file.read_bytes()
                            for file in folder.rglob("*") if file.is_file()},)


def _reopened(file: str | None, folder: Path) -> Store:
    return Store(core.StoredResult(file) if file else None, folder)


def _unpacked(files: dict[str, bytes]) -> Store:
    scratch = tempfile.TemporaryDirectory(prefix="triwave-")
    for name, content in files.items():
        Path(scratch.name, name).parent.mkdir(parents=True, exist_ok=True)
        Path(scratch.name, name).write_bytes(content)
    store = _reopened(scratch.name, Path(scratch.name))
    store._scratch = scratch
    return store


class _Arrays:
    """The arrays under one path."""

    def __init__(self, store: Store, prefix: str) -> None:
        self._store = store
        self._prefix = prefix

    @property
    def arrays(self) -> list[str]:
        """The names by which `[]` gives an array."""
        return [path.removeprefix(self._prefix) for path in self._store.arrays if path.startswith(self._prefix)]

    def __contains__(self, name: str) -> bool:
        return self._prefix + name in self._store.arrays

    def __getitem__(self, name: str) -> xarray.DataArray:
        """Read one array, with its coordinates and units. It stays valid when the result is gone."""
        if name not in self:
            raise KeyError(f"there is no array {name!r}. There are: {', '.join(self.arrays) or 'none'}")
        return self._store.labelled(self._prefix + name)


class Wave(_Arrays):
    """One wave of a result. `wave["spectrum_out"]` reads one of its arrays. It may be the input of a later run."""

    def __init__(self, store: Store, stage_prefix: str, name: str, summary: Json) -> None:
        super().__init__(store, f"{stage_prefix}waves/{name}/")
        self.name = name
        self.summary = summary
        """Its part of the result's summary."""

    @property
    def field(self) -> xarray.DataArray:
        """The complex envelope at the exit face, over t, y and x, in V/m. Each use reads it anew."""
        if parts := self.summary.get("polarizations"):
            raise InputError("it has two fields. Take " + " or ".join(f'"{self.name}/{one}"' for one in parts),
                             f"waves.{self.name}")
        if "field" not in self:
            raise InputError('its field was not saved. That needs the output "hdf5" with its fields',
                             f"waves.{self.name}")
        field = self["field"].assign_attrs(wavelength_m=self.summary["wavelength_m"], index=self.summary["index"])
        if left_out := [key for key in ("stretch", "kx_per_m", "ky_per_m") if key in self.summary]:
            field.attrs["left_out"] = "the summary's " + " and ".join(left_out)
        return field

    def _file(self, key: str) -> Path:
        if self._prefix.startswith("stages/"):
            raise InputError("only a wave of the last stage can be handed on whole. Give its `.field`", key)
        if self._store.handle is None:
            raise InputError('its result has no result.h5. That needs the output "hdf5"', key)
        return self._store.file

    def __repr__(self) -> str:
        return f"<Wave {self.name}, {1e9 * self.summary['wavelength_m']:.6g} nm, with {', '.join(self.arrays)}>"


class _Waves(dict[str, Wave]):
    """Also gives one polarization of a wave, such as "fundamental/o", but does not list those."""

    def __missing__(self, name: str) -> Wave:
        whole, _, letter = name.partition("/")
        if whole in self and letter in (parts := self[whole].summary.get("polarizations", {})):
            return Wave(self[whole]._store, self[whole]._prefix.removesuffix(f"waves/{whole}/"), name, parts[letter])
        raise KeyError(f"there is no wave {name!r}. There are: {', '.join(self)}")


class Result(Printable, _Arrays):
    """What a run gave. `result["thermal/temperature"]` reads any of its `arrays`."""

    def __init__(self, store: Store, summary: Json, prefix: str = "") -> None:
        super().__init__(store, prefix)
        self.summary = summary
        """As summary.json has it, in SI."""
        self.waves: dict[str, Wave] = _Waves(
            (name, Wave(store, prefix, name, wave)) for name, wave in summary["waves"].items())
        """Those of the last stage, by name."""

    @property
    def stages(self) -> dict[str, Result]:
        """The result of each stage, by name. Empty for a config of one crystal."""
        stages = self.summary.get("stages", {})
        last = next(reversed(stages), None)
        return {name: Result(self._store, own, "" if name == last else f"stages/{name}/")
                for name, own in stages.items()}

    @property
    def config(self) -> Json:
        """The whole config with every choice written in, so that it reruns."""
        if self._store.handle is None:
            raise InputError('this folder has no result.h5, which would hold it. That needs the output "hdf5"')
        folder = self._store.folder

        def follow_move(keys: Json) -> Json:
            file = Path(keys["file"]) if isinstance(keys.get("file"), str) else Path()
            if folder and file.parent.name == INPUTS and (folder / INPUTS / file.name).is_file():
                keys["file"] = str(folder / INPUTS / file.name)
            return keys

        config: Json = json.loads(self._store.handle.config(), object_hook=follow_move)
        return config

    def save(self, folder: PathLike, *, overwrite: bool = False) -> Path:
        """Write the folder that the command `triwave run` would have, with result.h5 and any input arrays.

        A result that is there already is replaced only with `overwrite`.
        """
        self._store.save(folder, overwrite)
        return Path(folder)

    def plot(self, wave: str | None = None) -> Figure:
        """Draw one page with matplotlib. The plots of a single wave show `wave`, or the one that gained the most."""
        from ._plots import page

        return page(self, wave)

    def _tables(self) -> list[Table]:
        return tables_of(self.summary)


class Plan(Printable, dict[str, Any]):
    """What a run would do: the keys of the summary that are known beforehand, and `forecast`."""

    def _tables(self) -> list[Table]:
        return tables_of(self)
