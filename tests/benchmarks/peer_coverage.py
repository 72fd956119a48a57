"""The coverage of each package's intervals.

A peer takes up to a second a fit, too slow to repeat thousands of times. But its
limits, measured from the first failure in units of the time on test, are the same
for every sample. So they are found for a few samples, which are checked to agree,
and then applied to many simulated tests.
"""

from collections.abc import Iterator

import numpy as np
from peers import B10, PACKAGES, Times

TESTS, SAMPLES_FITTED = 400_000, 5
LOCATION, SCALE = 100.0, 50.0
DESIGNS = [(10, 10), (20, 5)]


def _statistics(times: Times, n: int, known: bool) -> tuple[Times, Times]:
    origin = times[:, 0] * (not known)
    ages = times - origin[:, None]
    return origin, ages.sum(axis=1) + (n - times.shape[1]) * ages[:, -1]


def _cells(package: str, n: int, m: int, known: bool) -> Iterator[str]:
    location = LOCATION * (not known)
    lives = location + np.random.default_rng(1).exponential(SCALE, (TESTS, n))
    times = np.sort(lives)[:, :m]
    origin, total = _statistics(times, n, known)
    fits = [PACKAGES[package](row, n, known) for row in times[:SAMPLES_FITTED]]
    truths = {
        "hazard": total / SCALE,
        "B10": (location + B10 * SCALE - origin) / total,
        "location": (location - origin) / total,
    }
    for name, truth in truths.items():
        if (known and name == "location") or fits[0](name) is None:
            yield "" if known else "none"
            continue
        found = []
        for fit, start, time in zip(fits, origin, total, strict=False):
            limits = np.array(fit(name))
            low, high = limits * time if name == "hazard" else (limits - start) / time
            found.append(
                [np.mean((low <= truth) & (truth <= high)), np.mean(truth < low)]
            )
        if np.ptp(found, axis=0).max() > 0.005:
            raise ValueError(f"{package}'s limits for {name} vary by sample: {found}")
        covered, too_high = np.mean(found, axis=0)
        yield f"{covered:.1%}" + (f" ({too_high:.1%})" if name == "B10" else "")


def table() -> Iterator[list[str]]:
    yield ["Test", "Package", "Hazard", "B10 life (wholly too high)", "Location"]
    for known in (False, True):
        for n, m in DESIGNS:
            test = f"{m} of {n} fail, location {'known' if known else 'unknown'}"
            for package in PACKAGES:
                cells = list(_cells(package, n, m, known))
                if set(cells) != {"none"}:
                    yield [test, package, *cells]
                    test = ""
