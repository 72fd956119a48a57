"""Confidence distributions for a common location, and for a quantile built on it.

Times are in units of the typical gap between the location and Z, the earliest failure.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._ground import gamma
from .._ground.checks import Floats
from .._ground.gamma_law import GammaLaw
from .._ground.numerics import TINY, Values, gauss_rule, panel_tails, root

_GAPS = np.append(0, np.geomspace(1e-5, 1e13, 61))
_TAILS = panel_tails(31, 60)


@dataclass(frozen=True, eq=False)
class Gap:
    """Z − μ, which exceeds g with probability ∏ (1 + g/Vᵢ)^−(mᵢ−1)."""

    v: Floats
    spacings: Floats  # the mᵢ − 1

    def _hazard(self, g: Values) -> Values:
        return np.log1p(np.maximum(g, 0)[..., None] / self.v) @ self.spacings

    def cdf(self, g: Values) -> Values:
        return -np.expm1(-self._hazard(g))

    def sf(self, g: Values) -> Values:
        return np.exp(-self._hazard(g))

    def logpdf(self, g: float) -> Values:
        return np.log(self.spacings @ (1 / (self.v + g))) - self._hazard(g)

    def quantile(self, below: float, above: float) -> float:
        if below == 0 or above == 0:
            return math.inf if below else 0.0
        target = -math.log1p(-below) if below < 0.5 else -math.log(above)
        # It would be this multiple of V if all the Vᵢ were equal.
        ends = math.expm1(target / self.spacings.sum()) * self.v
        low, high = math.log(ends.min()) - 1, math.log(ends.max()) + 1
        return math.exp(root(lambda u: self._hazard(math.exp(u)) - target, low, high))


@dataclass(frozen=True)
class Quantile:
    """μ + aσ − Z, drawn as b(V + g)/G − g for a gap g and a gamma variable G.

    `b` is a times the sample's units, and G has its `failures` for a shape.
    """

    gap: Gap
    b: float
    v: float
    failures: int

    def _tails(self, t: float) -> Floats:
        """Given G, the event is a bound on g, so one integral gives both tails."""
        cuts = gamma.quantile(self.failures, *_TAILS)
        # Either variable can be far the narrower, so cut the range to suit both.
        gaps = _GAPS[_GAPS + t > 0]
        matching = np.append(self.b * (self.v + gaps) / (t + gaps), self.b)
        u, weights = gauss_rule(
            np.log(np.union1d(cuts, matching.clip(*cuts[[0, -1]]))), 8
        )
        weights = weights * np.exp(u + GammaLaw(self.failures).logpdf(np.exp(u)))
        slope, room = self.b - np.exp(u), t * np.exp(u) - self.b * self.v
        with np.errstate(over="ignore"):
            bound = room / np.where(slope == 0, TINY, slope)
            tails = np.array([self.gap.cdf(bound), self.gap.sf(bound)])
        return np.asarray(np.where(slope >= 0, tails, tails[::-1]) @ weights)

    def cdf(self, t: float) -> float:
        return float(self._tails(t)[0])

    def sf(self, t: float) -> float:
        return float(self._tails(t)[1])

    def quantile(self, below: float, above: float) -> float:
        if below == 0 or above == 0:
            return math.inf if below else -math.inf
        side, tail = (0, below) if below < above else (1, above)

        def excess(x: float) -> float:
            return math.log(max(self._tails(math.sinh(x))[side], TINY) / tail)

        return math.sinh(root(excess, -100.0, 100.0, xtol=1e-12))
