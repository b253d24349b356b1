"""Three-wave mixing of focused, pulsed beams in (3+1)D.

    result = triwave.run(triwave.example("shg-cw"), set={"crystal.length": "10 mm"})
    result.summary["efficiency"]

A config is a dict or the path of a JSON file, with the same keys as the command `triwave` takes.
Quantities go in as text, such as "5 mm", or as pint's. Numbers come out in SI.
"""

from ._crystals import Crystal, Matches, crystal, crystals, match
from ._errors import InputError, RunError, TriwaveWarning
from ._host import core as _core
from ._result import Plan, Result, Wave
from ._runs import check, example, examples, open, run
from ._studies import Optimum, optimize, sweep

__version__: str = _core.version
__all__ = [
    "Crystal", "InputError", "Matches", "Optimum", "Plan", "Result", "RunError", "TriwaveWarning", "Wave",
    "check", "crystal", "crystals", "example", "examples", "match", "open", "optimize", "run", "sweep",
]
