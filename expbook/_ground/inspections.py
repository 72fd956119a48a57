"""Lifetimes known only to lie between two inspections."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Floats
from .display import failures_among


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Inspections:
    """Units that were found to have failed in ``(lower, upper]``: interval censoring.

    With a known location, this serves for `fit` and its predictions of lives and
    counts, `posterior`, `hazard_ratio`, `equal_scales`, `report`, the model checks and
    the plots. The limits are approximate; "Which method?" lists every call.

    Parameters
    ----------
    lower : array_like
        The age at which each unit was last seen working, or 0.
    upper : array_like
        The age at which it was found failed, or ``math.inf`` for a survivor. Give
        the same age twice for a failure whose time is known.
    counts : array_like, optional
        How many units each entry stands for. The default is one.

    Examples
    --------
    >>> import math
    >>> Inspections([0, 100, 300], [100, 300, math.inf], counts=[4, 5, 11])
    Inspections(inspected: 9 failures among 20 units, 11 still working)
    """

    lower: Floats
    upper: Floats
    counts: Counts

    def __init__(
        self, lower: ArrayLike, upper: ArrayLike, counts: ArrayLike | None = None
    ) -> None:
        low = checks.vector("lower", checks.reals("lower", lower))
        high = checks.reals("upper", upper, allow_infinite=True)
        checks.one_each("upper", high, "lower", low)
        units = checks.unit_counts(counts, "lower", low)
        checks.require("lower", low, low >= 0, "must be at least 0")
        checks.require("upper", high, high >= low, "must be at least its lower")
        for name, array in {"lower": low, "upper": high, "counts": units}.items():
            array.flags.writeable = False
            vars(self)[name] = array

    @property
    def n(self) -> int:
        """The number of units."""
        return int(self.counts.sum())

    @property
    def m(self) -> int:
        """The number that failed."""
        return int(self.counts[np.isfinite(self.upper)].sum())

    @property
    def _visits(self) -> Floats:
        """The distinct ages after zero at which any unit was seen."""
        ages = np.unique([self.lower[self.counts > 0], self.upper[self.counts > 0]])
        return np.asarray(ages[np.isfinite(ages) & (ages > 0)])

    def __reduce__(self) -> tuple[Any, ...]:
        return Inspections, (self.lower, self.upper, self.counts)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Inspections):
            return NotImplemented
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def __hash__(self) -> int:
        return hash((self.n, self.m))

    def __str__(self) -> str:
        text = f"inspected: {failures_among(self.m, self.n)}"
        return text + f", {self.n - self.m:,} still working" * (self.n > self.m)

    def __repr__(self) -> str:
        return f"Inspections({self})"
