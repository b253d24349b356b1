"""What Python adds to a run of a plane wave. `triwave-bench python` runs this."""

import statistics
import time

import triwave

CONFIG = {"process": "shg", "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"},
          "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "1 GW/cm^2"}}}


def timed_ms() -> tuple[float, float]:
    """The whole call, and the part of it that the host counts as its own."""
    start = time.perf_counter()
    summary = triwave.run(CONFIG, threads=2).summary
    return 1e3 * (time.perf_counter() - start), 1e3 * summary["timing"]["total_s"]


first = timed_ms()[0]
whole, solver = (statistics.median(times) for times in zip(*(timed_ms() for _ in range(200))))
print(f"  triwave.run {whole:.2f} ms, of which the solver {solver:.2f} ms and overhead {whole - solver:.2f} ms")
print(f"  The first call, which loads the plugins: {first:.0f} ms")
