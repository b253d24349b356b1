"""The page of plots of one result, in the window's colours and units."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

try:
    from matplotlib import pyplot
except ImportError as missing:
    raise ImportError("plots need matplotlib: pip install matplotlib") from missing

from ._host import core
from ._tables import AMOUNTS, title_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._result import Result, Wave

_COLOURS = {"pump": "#d55e00", "fundamental": "#d55e00", "input1": "#d55e00", "signal": "#0072b2",
            "input2": "#0072b2", "idler": "#cc79a7", "harmonic": "#009e73", "sum": "#009e73"}
_OTHER_COLOURS = ("#e69f00", "#56b4e9", "#6a3d9a", "#333333", "#8c6d31")
_NAMES = {core.unit_of(key): name for key, name in AMOUNTS.items()}
_LIGHT_SPEED = 299792458.0


def _scale(values: Any, unit: str) -> tuple[float, str]:
    """A unit with the prefix that suits the values, and its size in SI. Areas are in cm^2."""
    area = 1e4 if unit.endswith("/m^2") else 1
    largest = float(np.abs(values).max()) / area or 1
    number, shown = core.with_prefix(largest, unit.replace("/m^2", "/cm²")).split(" ", 1)
    return area * 10 ** round(np.log10(largest / float(number))), shown.replace("u", "µ")


def _lit(places: Any, light: Any) -> tuple[float, float]:
    """The range that holds the light, with a margin."""
    places, light = np.asarray(places), np.asarray(light)
    bright = places[light >= 1e-3 * light.max()]
    margin = 0.15 * np.ptp(bright) or np.ptp(places) / 2
    return max(bright.min() - margin, np.min(places)), min(bright.max() + margin, np.max(places))


def _smooth(light: Any) -> Any:
    """With points between the samples, by a windowed sinc through the root. A grid has only as many as a run needs."""
    for dimension, count in light.sizes.items():
        if 2 < count < 128:
            samples, between = np.arange(count), np.linspace(0, count - 1, 4 * count - 3)
            apart = between[:, None] - samples
            weights = np.sinc(apart) * np.sinc(apart / 4) * (abs(apart) < 4)
            axis = light.get_axis_num(dimension)
            root = np.tensordot(weights / weights.sum(1, keepdims=True), np.sqrt(light.values.clip(0)), (1, axis))
            places = (dimension, np.interp(between, samples, light[dimension].values), light[dimension].attrs)
            light = light.isel({dimension: between.astype(int)}).copy(data=np.moveaxis(root, 0, axis) ** 2)
            light = light.assign_coords({dimension: places})
    return light


class _Page:
    def __init__(self, result: Result, wave: Wave) -> None:
        self.result = result
        self.wave = wave
        self.title = wave.name.capitalize()

    def colour(self, wave: Wave) -> str:
        return _COLOURS.get(wave.name, _OTHER_COLOURS[list(self.result.waves).index(wave.name) % 5])

    def of_all_waves(self, axes: Any, name: str, title: str, across: str, quantity: str = "") -> None:
        curves = [(wave, _smooth(wave[name]) if name == "power_out" else wave[name])
                  for wave in self.result.waves.values()]
        first = curves[0][1]
        x_size, x_unit = 1.0, ""
        if (unit := first[first.dims[0]].units) != "1":
            x_size, x_unit = _scale(first[first.dims[0]].values, unit)
        peaks = sorted(float(curve.max()) for _, curve in curves)
        y_size, y_unit = _scale(peaks, first.units)
        for wave, curve in curves:
            lit = wave["energy"].values > 0 if quantity else slice(None)
            axes.plot(curve[curve.dims[0]][lit] / x_size, curve[lit] / y_size, color=self.colour(wave),
                      label=wave.name.capitalize())
        if name == "power_out":
            ends = [end for _, curve in curves if curve.max() > 0 for end in _lit(curve.t, curve)]
            axes.set_xlim(min(ends, default=-1) / x_size, max(ends, default=1) / x_size)
        elif not quantity and 0 < peaks[-2] < 0.02 * peaks[-1]:  # Else only one wave could be seen.
            axes.set(yscale="log", ylim=(min(peak for peak in peaks if peak > 0) / 300 / y_size, None))
        axes.set(title=title, xlabel=f"{across} ({x_unit})" if x_unit else across,
                 ylabel=f"{quantity or _NAMES[first.units]} ({y_unit})")
        axes.legend(frameon=False)

    def map(self, axes: Any, values: Any, title: str, quantity: str) -> None:
        values = _smooth(values)
        size, unit = _scale(values.values, values.units)
        places = []
        for dimension, other, axis in zip(values.dims[::-1], values.dims, "xy"):
            along = values[dimension]
            own_size, own_unit = (1e-9, "nm") if dimension == "wavelength" else _scale(along.values, along.units)
            places.append(along / own_size)
            label = dimension if len(dimension) == 1 else dimension.replace("_", " ").capitalize()
            axes.set(**{f"{axis}label": f"{label} ({own_unit})", f"{axis}lim": _lit(places[-1], values.max(other))})
        picture = axes.pcolormesh(*places, values / size, shading="gouraud", cmap="viridis", rasterized=True)
        axes.figure.colorbar(picture, ax=axes, label=f"{quantity} ({unit})")
        axes.set(title=title)

    def spectrum(self, axes: Any) -> None:
        size, unit = 0.0, ""
        for side, style in ("out", "-"), ("in", "--"):
            per_hz = _smooth(self.wave[f"spectrum_{side}"])
            frequency = _LIGHT_SPEED / self.wave.summary["wavelength_m"] + per_hz.frequency_offset.values
            real = frequency > 0.1 * frequency.max()
            nm = 1e9 * _LIGHT_SPEED / frequency[real]
            per_nm = per_hz.values[real] * frequency[real] / nm
            if side == "out":
                size, unit = _scale(per_nm, "J" if per_hz.units == "J/Hz" else "J/m^2")
                axes.set_xlim(_lit(nm, per_nm))
                if "spectral_phase_out" in self.wave:
                    phase = self.wave["spectral_phase_out"]
                    self.add_phase(axes, nm, per_nm, np.interp(per_hz.frequency_offset[real], phase.frequency_offset,
                                                               phase))
            axes.plot(nm, per_nm / size, style, color=self.colour(self.wave), label=side)
        axes.ticklabel_format(axis="x", useOffset=False)
        axes.set(title=f"{self.title} spectrum", xlabel="Wavelength (nm)", ylabel=f"Spectrum ({unit}/nm)")
        axes.legend(frameon=False)

    @staticmethod
    def add_phase(axes: Any, places: Any, light: Any, phase: Any) -> None:
        if (lit := light > 3e-3 * light.max()).any():
            twin = axes.twinx()
            twin.plot(places, np.where(lit, phase, np.nan), ":", color="#5b6575")
            twin.set(ylabel="Phase (rad, dotted)", ylim=(phase[lit].min() - 0.5, phase[lit].max() + 0.5))

    def temperature(self, axes: Any) -> None:
        block = self.result["thermal/temperature"]
        plane = block.isel(y=int(np.unravel_index(np.argmax(block.values), block.shape)[1]))
        picture = axes.pcolormesh(1e3 * plane.z, 1e3 * plane.x, plane.T - 273.15, shading="gouraud", cmap="inferno")
        axes.figure.colorbar(picture, ax=axes, label="Temperature (°C)")
        axes.set(title="Temperature", xlabel="z (mm)", ylabel="x (mm)")

    def plots(self) -> list[Callable[[Any], None]]:
        """Those that this result has."""
        wave, grid = self.wave, self.result.summary["grid"]
        amount = _NAMES[wave["energy"].units]
        offered: list[tuple[bool, Callable[[Any], None]]] = [
            ("out_by_trip" in wave, lambda on: self.of_all_waves(on, "out_by_trip", "Output", "Round trip")),
            (True, lambda on: self.of_all_waves(on, "energy", f"{amount} along the crystal", "z")),
            (min(grid["nx"], grid["ny"]) > 1, lambda on: self.map(
                on, wave["fluence_out"], f"{self.title} beam", _NAMES[wave["fluence_out"].units])),
            (grid["nt"] > 1, lambda on: self.of_all_waves(on, "power_out", "Pulses", "Time")),
            (grid["nt"] > 1, self.spectrum),
            ("thermal/temperature" in self.result, self.temperature),
            ("far_field/intensity" in wave, lambda on: self.map(
                on, wave["far_field/intensity"], f"{self.title} far field", "Far field")),
            (grid["nx"] > 1, lambda on: self.of_all_waves(on, "radius_x", "Beam radius in x", "z", "Radius")),
        ]
        return [plot for present, plot in offered if present]


def _gain(wave: Wave) -> float:
    key = next(key for key in AMOUNTS if key in wave.summary["out"])
    return float(wave.summary["out"][key] - 1.001 * wave.summary["in"].get(key, 0))


def _show_once(figure: Figure) -> None:
    """A notebook shows a cell's last value and then every open figure, which would be this one twice."""
    def show() -> None:
        del vars(figure)["_ipython_display_"]
        pyplot.close(figure)
        sys.modules["IPython.display"].display(figure)

    if "inline" in pyplot.get_backend():
        vars(figure)["_ipython_display_"] = show


def page(result: Result, wave: str | None) -> Figure:
    """See Result.plot."""
    plots = _Page(result, result.waves[wave] if wave else max(result.waves.values(), key=_gain)).plots()
    columns = 2 if len(plots) == 4 else min(len(plots), 3)
    rows = -(-len(plots) // columns)
    figure = pyplot.figure(figsize=(max(4.4 * columns, 7), 3.3 * rows + 0.4), constrained_layout=True)
    for index, plot in enumerate(plots, 1):
        plot(figure.add_subplot(rows, columns, index))
    figure.suptitle(title_of(result.summary), fontsize="medium")
    _show_once(figure)
    return figure
