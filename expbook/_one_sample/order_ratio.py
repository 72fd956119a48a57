"""An exponential order statistic Z, and (Z − a) / W for a total time on test W."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .._ground import gamma
from .._ground.checks import Floats
from .._ground.gamma_law import GammaLaw
from .._ground.numerics import (
    Formula,
    Values,
    floored_log,
    gauss_rule,
    panel_tails,
    search_quantile,
)

# Panels reach out to tails of exp(-60), well past any level that a double can hold.
_TAILS = panel_tails(49, 60)


@dataclass(frozen=True)
class OrderStatistic:
    """The time of failure number `rank` among n units of mean life `scale`.

    It is under z just when `rank` or more have failed by z, so its tails are also
    those of a binomial count. A rank over n never comes.
    """

    rank: int
    n: int
    scale: float = 1.0

    @property
    def running(self) -> int:
        """The units on test just before it."""
        return self.n - self.rank + 1

    def cdf(self, z: Values) -> Values:
        failed = -np.expm1(-z / self.scale)
        return special.betainc(self.rank, self.running, failed) if self.running else 0.0

    def sf(self, z: Values) -> Values:
        left = np.exp(-z / self.scale)
        return special.betainc(self.running, self.rank, left) if self.running else 1.0

    def pdf(self, z: Values) -> Values:
        z, rank, running = z / self.scale, self.rank, self.running
        log = special.xlogy(rank - 1, -np.expm1(-z)) - running * z
        return np.exp(log - special.betaln(rank, running)) / self.scale

    def quantile(self, below: Values, above: Values) -> Values:
        if not self.running:
            return math.inf if below else 0.0
        failed = gamma.share_quantile(self.rank, self.running, below, above)
        working = gamma.share_quantile(self.running, self.rank, above, below)
        with np.errstate(divide="ignore"):
            z = np.where(failed < 0.5, -np.log1p(-failed), -np.log(working))
        return self.scale * z


@dataclass(frozen=True)
class OrderRatio:
    """Z is failure number `rank` of n standard units, and W follows `law`.

    With a = 0 this predicts a later failure. With Z the first failure that a doubly
    censored test records, it is the pivot for μ + aσ.
    """

    rank: int
    n: int
    law: GammaLaw
    a: float = 0.0

    def cdf(self, y: float) -> float:
        return self._mean(y, lambda z, _: self._order.cdf(z))

    def sf(self, y: float) -> float:
        return self._mean(y, lambda z, _: self._order.sf(z))

    def logpdf(self, y: float) -> float:
        density = self._mean(y, lambda z, w: (z > 0) * w * self._order.pdf(z))
        return float(floored_log(density))

    def quantile(self, below: float, above: float) -> float:
        if not (failures := self.law.shape + self.law.missed):
            return math.inf if below else 0.0
        # W is positive, so the quantile has the sign of the numerator's.
        excess = float(self._order.quantile(below, above)) - self.a
        spread = math.sqrt(self.rank / self.n / self._order.running)
        slope = abs(excess) / math.hypot(spread, excess / math.sqrt(failures))
        guess = excess / self.law.peak(power=1)
        return search_quantile(self.cdf, self.sf, below, above, guess, slope)

    def _mean(self, y: float, function: Formula) -> float:
        """The mean over W of a function of (z, W), where z = a + yW, or 0 if more."""
        cuts = self._log_points
        if y:
            # Either variable can be far the narrower, so cut the range to suit both.
            matching = floored_log((self._order_points - self.a) / y)
            cuts = np.union1d(cuts, matching.clip(cuts[0], cuts[-1]))
        u, weights = gauss_rule(cuts, 8)
        w = np.exp(u)
        density = np.exp(u + self.law.logpdf(w))
        return float(weights * density @ function(np.maximum(self.a + y * w, 0), w))

    @property
    def _order(self) -> OrderStatistic:
        return OrderStatistic(self.rank, self.n)

    @cached_property
    def _order_points(self) -> Floats:
        """Zero, and then quantiles of Z."""
        return np.append(0, self._order.quantile(*_TAILS))

    @cached_property
    def _log_points(self) -> Floats:
        points, masses = self.law.quadrature()
        return np.log(points[masses > 1e-28][::4])
