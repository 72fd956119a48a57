"""Timing in which no cache can answer."""

import statistics
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any


def clear_caches() -> None:
    """Forget every result that expbook has kept. Quadrature nodes are not results."""
    for name, module in list(sys.modules.items()):
        if name.startswith("expbook") and not name.endswith("numerics"):
            for value in vars(module).values():
                if hasattr(value, "cache_clear"):
                    value.cache_clear()


def median_time(work: Callable[[Any], object], inputs: Iterable[Any]) -> float:
    """Seconds a call, over different inputs. The first loads code, and is left out."""
    times = []
    for each in inputs:
        clear_caches()
        start = time.perf_counter()
        work(each)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def duration(seconds: float) -> str:
    steps = (seconds < 1) + (seconds < 1e-3)
    return f"{float(f'{seconds * 1000**steps:.3g}'):,g} {('s', 'ms', 'µs')[steps]}"
