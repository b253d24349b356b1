"""The library of crystals, and phase matching."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._host import Json, core, registry, warn_of
from ._quantities import in_si, plain, word
from ._tables import Printable, Table, figure_text, remarks_of

if TYPE_CHECKING:
    import xarray

_OPTICS = {"index": "1", "group_index": "1", "gvd": "s^2/m", "tod": "s^3/m", "dn_dT": "1/K"}


class Crystal:
    """One set of formulas of one crystal."""

    def __init__(self, material: core.Material) -> None:
        self._material = material
        self.datasheet: Json = json.loads(material.datasheet(None, None))
        """All its data and their sources, as `triwave crystal show --json` gives them."""
        self.axes = material.axes()
        """The names of its principal indices: n; o and e; or X, Y and Z."""

    def optics(self, wavelength: Any, temperature: Any = "25 C") -> xarray.Dataset:
        """The index, group_index, gvd, tod and dn_dT of each principal axis, over the dimensions axis and wavelength.

        `wavelength` is one quantity, a list, or an array with a unit: (array, "nm"), pint's, or a DataArray.
        It warns where the formulas are extrapolated, and raises InputError where the crystal is opaque.
        """
        import numpy as np
        import xarray

        metres, kelvin = in_si(wavelength, "m", "wavelength"), in_si(temperature, "K", "temperature")
        if len(kelvin) != 1 or kelvin[0] <= 0:
            raise InputError("it must be one value above 0 K", "temperature")
        if not metres or min(metres) <= 0:
            raise InputError("each must be above 0 m, and there must be one", "wavelength")
        ends = [json.loads(self._material.datasheet(end, kelvin[0])) for end in (min(metres), max(metres))]
        warn_of(dict.fromkeys(line for sheet in ends for line in sheet["warnings"]))
        values = np.reshape(self._material.optics(metres, kelvin[0]), (len(self.axes), len(metres), len(_OPTICS)))
        optics = xarray.Dataset(
            {name: (("axis", "wavelength"), values[..., i], {"units": unit})
             for i, (name, unit) in enumerate(_OPTICS.items())},
            {"axis": self.axes, "wavelength": ("wavelength", metres, {"units": "m"})}, {"temperature_K": kelvin[0]})
        return optics if isinstance(plain(wavelength, "wavelength"), list) else optics.isel(wavelength=0)

    def index(self, wavelength: Any, axis: str | None = None, temperature: Any = "25 C") -> xarray.DataArray:
        """The refractive index of one principal axis, or of each. See `optics`."""
        if axis is not None and axis not in self.axes:
            raise InputError(f"{axis!r} is none of {', '.join(self.axes)}", "axis")
        index = self.optics(wavelength, temperature)["index"]
        return index if axis is None else index.sel(axis=axis)

    def __repr__(self) -> str:
        return f"<Crystal {self.datasheet['id']}: {self.datasheet['description']}; axes {', '.join(self.axes)}>"


def crystal(name: str | Mapping[str, Any]) -> Crystal:
    """A crystal of the library or of your own, by its name, or from the keys of a crystal file."""
    definition = not isinstance(name, str)
    return Crystal(core.Material(registry(), name if isinstance(name, str) else json.dumps(name), definition))


def crystals() -> dict[str, str]:
    """The name and the description of each material."""
    catalogue = json.loads(core.catalogue(registry()))
    warn_of(catalogue.get("warnings", []))
    return {entry["name"]: entry["description"] for entry in catalogue["crystals"]}


class Matches(Printable, list[Json]):
    """The solutions, largest d_eff first, each with the keys of `triwave match --json`."""

    def __init__(self, reply: Json) -> None:
        super().__init__(reply["solutions"])
        self.nearest: Json | None = reply.get("nearest")
        """If there is no solution: the cut that came closest."""
        self.notes: list[str] = reply["notes"]
        self.warnings: list[str] = reply["warnings"]

    def _tables(self) -> list[Table]:
        columns = {"Crystal": "material", "Type": "polarizations", "θ": "theta_rad", "φ": "phi_rad",
                   "T": "temperature_K", "Period": "poling_period_m", "d_eff": "d_eff_m_per_V"}
        rows = [[figure_text(key, one[key]) for key in columns.values()] +
                [figure_text("wavelength_m", wave["wavelength_m"]) for wave in one["waves"]] for one in self]
        return [Table("Phase matching", [[*columns, "Wave 1", "Wave 2", "Wave 3"], *rows],
                      remarks_of({"notes": self.notes, "warnings": self.warnings}))]


def match(material: str | None = None, wavelengths: Any = None, *, pump: Any = None, polarizations: str | None = None,
          solve: str | None = None, plane: str | None = None, theta: Any = None, phi: Any = None,
          temperature: Any = None, period: Any = None, order: int | None = None, duty_cycle: float | None = None,
          miller: bool = False, length: Any = None, scan: str | Mapping[str, str] | None = None,
          noncollinear: Any = None, intensity: Any = None, duration: Any = None, waist: Any = None) -> Matches:
    """Find phase matching. With no material, rank the library.

    `wavelengths` are the two long waves. One alone means SHG, or with a `pump` the signal. `scan` makes a tuning
    curve, such as {"temperature": "20C:200C:50"}. The arguments are the flags of `triwave match`.
    """
    if isinstance(scan, Mapping):
        scan = ",".join(f"{key}={values}" for key, values in scan.items())
    given = {
        "material": material, "wavelengths": wavelengths, "pump": pump, "polarizations": polarizations,
        "solve": solve, "plane": plane, "theta": theta, "phi": phi, "temperature": temperature, "period": period,
        "order": order, "duty-cycle": duty_cycle, "miller": miller or None, "length": length, "scan": scan,
        "noncollinear": noncollinear, "intensity": intensity, "duration": duration, "waist": waist,
    }
    flags = {flag: word(value, flag) for flag, value in given.items() if value is not None}
    matches = Matches(json.loads(core.match(registry(), flags)))
    warn_of(line.removeprefix("--") for line in matches.warnings)
    return matches
