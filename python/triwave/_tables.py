"""Summaries as tables for people, in text and in HTML."""

from __future__ import annotations

import html
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ._host import Json, core

AMOUNTS = {"energy_J": "Energy", "power_W": "Power", "fluence_J_per_m2": "Fluence", "intensity_W_per_m2": "Intensity"}
_WAVE_ROWS = {
    "Wavelength": "wavelength_m", "Polarization": "polarization",
    **{f"{name} {side}": f"{side}.{key}" for key, name in AMOUNTS.items() for side in ("in", "circulating", "out")},
    "Gain": "gain", "Peak power": "out.peak_power_W", "Peak intensity": "out.peak_intensity_W_per_m2",
    "Duration": "out.duration_fwhm_s", "Best compressed": "out.compressed_duration_s",
    "Spectral width": "out.spectral_width_m", "Radius x": "out.radius_x_m", "Radius y": "out.radius_y_m",
    "M^2 x": "out.m2_x", "M^2 y": "out.m2_y",
}
_TOTAL_ROWS = {
    "Efficiency": "efficiency", "Times threshold": "cavity.times_threshold", "Hottest point": "thermal.max_rise_K",
    "Estimated error": "error_estimate", "Time": "timing.total_s", "Expected time": "forecast.time_s",
    "Expected memory": "forecast.memory_bytes",
}


def leaves(document: Json, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value that is no dict, under its dotted path."""
    for name, value in document.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def figure_text(path: str, value: Any) -> str:
    """A figure of a summary, in the unit that people use."""
    if not isinstance(value, (int, float)):
        return "" if value is None else str(value)
    for ending, scale, offset, shown in (
        ("efficiency", 100, 0, "%"), ("wavelength_m", 1e9, 0, "nm"), ("spectral_width_m", 1e9, 0, "nm"),
        ("temperature_K", 1, -273.15, "°C"), ("theta_rad", 57.29577951308232, 0, "°"),
        ("phi_rad", 57.29577951308232, 0, "°"), ("period_m", 1e6, 0, "µm"), ("_m_per_V", 1e12, 0, "pm/V"),
    ):
        if path.endswith(ending):
            return f"{scale * value + offset:.{4 if ending in ('efficiency', '_m_per_V') else 6}g} {shown}"
    unit = core.unit_of(path)
    if unit.endswith("/m^2"):
        return core.with_prefix(value / 1e4, unit.replace("/m^2", "/cm^2"))
    return f"{value:.4g}" if unit == "1" else core.with_prefix(value, unit)


def title_of(summary: Json) -> str:
    """One line on the process, the crystal and its setting."""
    crystal = summary["crystal"]
    setting = [name + figure_text(key, crystal[key]).replace(" °", "°") for name, key in (
        ("", "temperature_K"), ("θ ", "theta_rad"), ("φ ", "phi_rad"), ("period ", "poling_period_m"),
        ("d_eff ", "d_eff_m_per_V")) if crystal.get(key)]
    length = figure_text("length_m", crystal["length_m"])
    return ", ".join([f"{summary['process'].upper()} in {length} of {crystal['material']}", *setting])


@dataclass
class Table:
    """A title, rows of cells of which the first is the head, and lines below them."""

    title: str
    rows: list[list[str]]
    lines: list[str] = field(default_factory=list)

    def text(self) -> str:
        """With aligned columns."""
        widths = [max(len(row[i]) for row in self.rows if i < len(row)) for i in range(max(map(len, self.rows)))]
        body = ["   ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in self.rows]
        return "\n".join([self.title, *body, *self.lines])

    def html(self) -> str:
        """For a notebook."""
        body = "".join(
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for row, tag in zip(self.rows, ["th", *["td"] * len(self.rows)]))
        lines = "".join(f"<div>{html.escape(line)}</div>" for line in self.lines)
        return f"<div><b>{html.escape(self.title)}</b><table>{body}</table>{lines}</div>"


def tables_of(summary: Json) -> list[Table]:
    """One for each stage. The last has the figures and the remarks of the whole set-up."""
    tables = []
    for name, stage in summary.get("stages", {"": summary}).items():
        waves = [dict(leaves(wave)) for wave in stage["waves"].values()]
        wanted = _WAVE_ROWS | ({} if "timing" in summary else {"Index": "index", "Walk-off": "walk_off_rad"})
        rows = [[label, *(figure_text(path, wave.get(path)) for wave in waves)] for label, path in wanted.items()]
        rows = [["", *stage["waves"]], *(row for row in rows if any(row[1:]))]
        rows.append(["Grid", " x ".join(str(stage["grid"][axis]) for axis in ("nx", "ny", "nt"))])
        tables.append(Table((f"{name}: " if name else "") + title_of(stage), rows))
    whole = dict(leaves(summary))
    tables[-1].rows += [[label, figure_text(path, whole[path])] for label, path in _TOTAL_ROWS.items() if path in whole]
    tables[-1].lines = remarks_of(summary)
    return tables


def remarks_of(document: Json) -> list[str]:
    """Its notes and warnings."""
    return [f"{kind}: {line}" for kind in ("note", "warning") for line in document.get(kind + "s", [])]


class Printable:
    """Prints as its tables."""

    def _tables(self) -> list[Table]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n\n".join(table.text() for table in self._tables())

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._tables())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))
