"""Intervals for all ratios of several hazards, which hold together."""

import math
from itertools import combinations

import numpy as np
from scipy import special

from .._ground import checks, gamma
from .._ground.checks import Floats
from .._ground.likelihood import Data
from .._ground.limits import Request
from .._ground.numerics import gauss_rule, panel_tails, root
from .._ground.results import Interval
from .._ground.trust import CONSERVATIVE, by_method, jointly
from .._one_sample.evidence import Evidence
from .._one_sample.reductions import several
from .hazard_ratio import arm, ratio_limits

_TAILS = panel_tails(19, 40)


def pairwise_ratios(
    *samples: Data,
    location: float | None = None,
    level: float = 0.95,
    method: str = "auto",
) -> dict[tuple[int, int], Interval]:
    """Confidence intervals for every ratio of hazards λᵢ/λⱼ, which hold together.

    With probability `level`, all of them contain their true ratios. Any pair whose
    interval leaves out 1 may therefore be declared to differ, however it was picked.

    If failures stopped all the tests, each estimated ratio is divided and multiplied by
    one factor, a quantile of Hartley's maximum F ratio, and the level is exact (chapter
    16). Otherwise, and where the times of some failures were missed, the intervals are
    those of `hazard_ratio` with Bonferroni's correction, and are at best conservative.

    Parameters
    ----------
    *samples : Sample, Totals or Inspections
        Two or more independent groups.
    location : float, optional
        As in `hazard_ratio`; pass 0 for the usual comparison of failure rates.
    level : float
        The confidence level of the whole family.
    method : {"auto", "bonferroni"}
        Hartley's one factor must suit the group with fewest failures. If the numbers
        are very unequal, "bonferroni" is far shorter for pairs of large groups. Choose
        by those numbers, before seeing any limits.

    Returns
    -------
    dict
        An `Interval` for each pair ``(i, j)`` with i < j, counting from 0.

    Examples
    --------
    >>> import expbook as eb
    >>> tests = [eb.Totals(5, time, stopped_by="failure") for time in (100, 200, 900)]
    >>> pairs = eb.pairwise_ratios(*tests)
    >>> [pair for pair, limits in pairs.items() if limits.low > 1]
    [(0, 2)]
    """
    arms = [arm(each) for each in several(samples, location)]
    checks.choice("method", method, ("auto", "bonferroni"))
    return all_pairs(arms, checks.probability("level", level), method)


def all_pairs(
    arms: list[Evidence], level: float, method: str = "auto"
) -> dict[tuple[int, int], Interval]:
    pairs, found = list(combinations(range(len(arms)), 2)), {}
    trust = jointly(each.gamma_trust for each in arms)
    if exact := method == "auto" and not any(x.by_clock or x.law.missed for x in arms):
        shapes, totals = np.transpose([(x.law.shape, x.exposure) for x in arms])
        factor, rates = hartley(shapes, level), shapes / totals
        trust &= by_method("Hartley, simultaneous")
    else:
        request = Request((1 - level) / len(pairs))
        trust &= CONSERVATIVE & by_method("Bonferroni, simultaneous")
    for i, j in pairs:
        if exact:
            ratio, own = float(rates[i] / rates[j]), trust
            limits = ratio / factor, ratio * factor
        else:
            source, pair = ratio_limits(arms[i], arms[j])
            limits, own = source.limits(request), trust & pair._replace(method="")
        name = f"the hazard of {arms[i].name} over that of {arms[j].name}"
        found[i, j] = Interval._of(limits, level, name, own)
    return found


def hartley(shapes: Floats, level: float) -> float:
    """The `level` quantile of max W / min W, for gamma variables W of mean 1."""
    k, copies = (each[:, None] for each in np.unique(shapes, return_counts=True))
    # Panels that suit one shape suit any within a factor of four.
    few = np.geomspace(k[0], k[-1], 1 + math.ceil(math.log(k.max() / k.min(), 4)))
    cuts = np.log(gamma.quantile(few, *_TAILS) / few)

    def outside(log_factor: float) -> float:
        """Each W in turn is the least, and some other is beyond the factor."""
        u, weights = gauss_rule(np.union1d(cuts, cuts - log_factor), 6)
        w = k * np.exp(u)
        above = np.maximum(special.gammaincc(k, w), 1e-300)
        beyond = special.gammaincc(k, w * math.exp(log_factor)) / above
        within = np.log1p(-beyond.clip(max=1 - 1e-16))
        others = -np.expm1(np.sum(copies * within, axis=0) - within)
        rates = copies * k * gamma.poisson_term(k, w) / above
        return float(
            weights @ (np.sum(rates * others, axis=0) * np.prod(above**copies, 0))
        )

    def excess(log_size: float) -> float:
        return math.log(max(outside(math.exp(log_size)), 1e-300) / (1 - level))

    # By Bonferroni's inequality, the widest W's own two tails bound the factor.
    tails = (1 - level) / 2 / shapes.size
    low, high = (
        special.gammaincinv(k.min(), tails),
        special.gammainccinv(k.min(), tails),
    )
    most = math.log(math.log(high / low))
    return math.exp(math.exp(root(excess, most - 25, most, xtol=1e-10)))
