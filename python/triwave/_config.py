"""From the user's config, which may hold arrays and waves, to the JSON text that the host reads."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Union

from ._errors import InputError
from ._host import Json, PathLike, core
from ._quantities import in_si, is_data_array, is_pint, plain
from ._result import INPUTS, Wave

Config = Union[Mapping[str, Any], PathLike]
_UNITS = {"t": "s", "y": "m", "x": "m"}  # In the order of a field's axes.


class Document:
    """A config with its changes made, as `text`. The files that stand for its arrays live as long as it does."""

    def __init__(self, config: Config, changes: Mapping[str, Any] | None, keep_in: PathLike | None = None) -> None:
        self.inputs: list[str] = []
        self._folder = None if keep_in is None else Path(keep_in).absolute() / INPUTS
        if isinstance(config, Mapping):
            text, folder = json.dumps(self._encoded(config, ())), ""
        elif isinstance(config, (str, os.PathLike)):
            text, folder = core.read_config(os.fspath(config)), os.path.dirname(config)
        else:
            raise InputError(f"it must be a dict or the path of a file, and is a {type(config).__name__}", "config")
        pairs = []
        for key, value in (changes or {}).items():
            place = tuple(key.split("."))
            if isinstance(value, Wave) and place[-1] == "field":
                place = (*place[:-1], "from")
            pairs.append((".".join(place), json.dumps(self._encoded(value, place))))
        self.text = core.edited(text, pairs, folder)

    def _encoded(self, value: Any, place: tuple[str, ...]) -> Any:
        key = ".".join(place)
        if isinstance(value, Wave):
            origin: Json = {"file": self._adopted(value._file(key)), "wave": value.name}
            return origin if place[-1] == "from" else {"from": origin}
        if is_data_array(value) and place[-1] == "field":
            return self._array_keys(value, key)
        if isinstance(value, Mapping):
            return self._section(dict(value), place)
        if isinstance(value, list):
            return [self._encoded(one, (*place, str(index))) for index, one in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if place[-1] == "file" and isinstance(value, str) and Path(value).parent.name == INPUTS:
            return self._adopted(Path(value)) if os.path.isfile(value) else value  # From a result's own config.
        if place[-1] == "field" and hasattr(value, "shape"):
            raise InputError("it must be an xarray.DataArray, whose coordinates say where its values are", key)
        return plain(value, key)

    def _section(self, keys: Json, place: tuple[str, ...]) -> Json:
        if isinstance(keys.get("field"), Wave):
            keys["from"] = keys.pop("field")
        elif is_data_array(keys.get("field")) and "wavelength_m" in keys["field"].attrs:
            keys.setdefault("wavelength", f"{float(keys['field'].attrs['wavelength_m'])!r} m")
        origin = self._encoded(keys.pop("wave"), place) if isinstance(keys.get("wave"), Wave) else {}
        return origin | {str(name): self._encoded(value, (*place, str(name))) for name, value in keys.items()}

    def _new_file(self, suffix: str) -> Path:
        if self._folder is None:
            self._scratch = tempfile.TemporaryDirectory(prefix="triwave-")
            self._folder = Path(self._scratch.name) / INPUTS
        self._folder.mkdir(parents=True, exist_ok=True)
        file = self._folder / (uuid.uuid4().hex + suffix)
        self.inputs.append(str(file))
        return file

    def _adopted(self, file: Path) -> str:
        """A name of our own for a file, which so outlives its owner."""
        own = self._new_file(file.suffix)
        try:
            os.link(file, own)
        except OSError:
            shutil.copyfile(file, own)
        return str(own)

    def _array_keys(self, array: Any, key: str) -> Json:
        import numpy as np

        if unknown := set(array.dims) - set(_UNITS):
            raise InputError(f"its dimensions must be among x, y and t, and it has {sorted(map(str, unknown))}", key)
        if "left_out" in array.attrs:
            raise InputError(f"these values leave out {array.attrs['left_out']}. Give the wave itself", key)
        array = array.squeeze()
        axes = [axis for axis in _UNITS if axis in array.dims]
        if not axes or any(axis not in array.coords for axis in axes):
            raise InputError("it must vary along x, y or t, and have coordinates along each of its dimensions", key)
        array = array.sortby(axes).transpose(*axes)
        keys: Json = {"index": float(array.attrs["index"])} if "index" in array.attrs else {}
        for axis in axes:
            scale = in_si(f"1 {array[axis].attrs.get('units', _UNITS[axis])}", _UNITS[axis], f"{key}.{axis}")[0]
            places = scale * np.asarray(array[axis].values, float)
            step = float(places[-1] - places[0]) / (len(places) - 1)
            if not (step > 0 and np.allclose(np.diff(places), step, rtol=1e-3, atol=0)):
                raise InputError(f"its coordinates along {axis} must be evenly spaced. Use its method interp", key)
            keys[f"step_{axis}"] = f"{step!r} {_UNITS[axis]}"
            keys[f"start_{axis}"] = f"{float(places[0])!r} {_UNITS[axis]}"
        if is_pint(array.data):
            values, unit = array.data.magnitude, 1 * array.data.units
        else:
            values, unit = array.values, f"1 {array.attrs.get('units', 'V/m')}"
        file = self._new_file(".npy")
        np.save(file, in_si(unit, "V/m", f"{key}.units")[0] * np.ascontiguousarray(values, complex))
        return {"file": str(file)} | keys
