"""Quantities as the host reads them. pint is never imported: its objects are known by their methods."""

from __future__ import annotations

import math
from typing import Any

from ._errors import InputError
from ._host import core


def is_pint(value: Any) -> bool:
    """Whether it is a quantity of pint."""
    return hasattr(value, "to_root_units")


def is_data_array(value: Any) -> bool:
    """Whether it is a DataArray of xarray."""
    return hasattr(value, "dims") and hasattr(value, "attrs") and hasattr(value, "values")


def plain(value: Any, key: str) -> Any:
    """A quantity as text, NumPy's numbers as Python's, and an array as a list of those."""
    if is_data_array(value):
        unit = value.attrs.get("units", "1")
        return plain(value.data if is_pint(value.data) or unit == "1" else (value.values, unit), key)
    if is_pint(value):
        root = value.to_root_units()
        return plain((root.magnitude, f"{root.units:~C}") if not root.unitless else root.magnitude, key)
    if isinstance(value, tuple) and len(value) == 2 and isinstance(value[1], str) and not isinstance(value[0], str):
        numbers, unit = plain(value[0], key), value[1]
        # Fifteen digits drop what a conversion adds, so that the number is the one that was typed.
        return [f"{one:.15g} {unit}" for one in numbers] if isinstance(numbers, list) else f"{numbers:.15g} {unit}"
    if hasattr(value, "tolist"):
        return plain(value.tolist(), key)
    if isinstance(value, (list, tuple, range)):
        return [plain(one, key) for one in value]
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{value} is not a finite number", key)
    if value is None or isinstance(value, (str, int, float)):
        return value
    raise InputError(f'a {type(value).__name__} is no setting. Give a number, or text such as "5 mm"', key)


def word(value: Any, key: str, separator: str = ",") -> str:
    """A value or a list of them, as the command line spells it."""
    value = plain(value, key)
    parts = value if isinstance(value, list) else [value]
    return separator.join(str(part).lower() if isinstance(part, bool) else str(part) for part in parts)


def in_si(value: Any, unit: str, key: str) -> list[float]:
    """The numbers of one quantity or of a list of them, in an SI unit."""
    value = plain(value, key)
    try:
        return [core.quantity(str(one), unit) for one in (value if isinstance(value, list) else [value])]
    except InputError as fault:
        raise InputError(fault.reason, key) from None
