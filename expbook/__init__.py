"""Exact inference for exponential lifetimes.

A lifetime has location μ (the guarantee time), scale σ and hazard λ = 1/σ. A life
test has n units, of which m are seen to fail.

>>> import expbook as eb
>>> sample = eb.Sample.type2([162, 200, 271, 302, 393], n=19)
>>> round(eb.fit(sample).scale().value, 1)
750.4
"""

import importlib
from types import ModuleType

from . import datasets, montecarlo
from ._ground.design import Design
from ._ground.pivot import Pivot, pivot
from ._ground.results import Estimate, HypothesisTest, Interval
from ._ground.sample import Sample
from ._inference.difference import Difference, difference
from ._inference.fit import Fit, fit
from ._studies.difference_study import difference_performance
from ._studies.performance import Performance
from ._studies.simulate import LifeTests, simulate

__version__ = "0.1.0"

__all__ = [
    "Design",
    "Difference",
    "Estimate",
    "Fit",
    "HypothesisTest",
    "Interval",
    "LifeTests",
    "Performance",
    "Pivot",
    "Sample",
    "datasets",
    "difference",
    "difference_performance",
    "fit",
    "montecarlo",
    "pivot",
    "simulate",
]


def __getattr__(name: str) -> ModuleType:
    # These two need pandas or matplotlib, so they load on first use.
    if name in ("ledger", "plots"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
