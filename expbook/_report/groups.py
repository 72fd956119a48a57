"""Several groups' failure rates, compared in words."""

import math
from contextlib import suppress
from dataclasses import replace

from .._comparison.hazard_ratio import arm, ratio_estimate
from .._comparison.homogeneity import equal_rates, equal_scales
from .._comparison.pairwise import all_pairs
from .._ground.display import percent, roughly
from .._ground.results import Interval
from .._ground.sample import STOP_ASSUMED
from .._one_sample.evidence import Evidence
from .._one_sample.spacings import guarantee_pvalue
from .claims import RATIO, Claims, p_text, worth
from .one_sample import rejection, trend_test

_MOST_PAIRED = 50
_PAIRS_TOLD = 6


def paragraphs(arms: dict[str, Evidence], claims: Claims) -> list[str]:
    """The report's paragraphs, some of which may be empty."""
    (start,) = {arm(each).origin for each in arms.values()}
    guarantee = f"a guarantee time of {start:g}" if start else "no guarantee time"
    text = [
        f"The {len(arms)} groups are compared with {guarantee} (location={start:g})."
    ]
    for name, found in arms.items():
        own = replace(claims, group=name)
        unseen = f", after {found.missed:,} whose times were missed" * (
            found.missed > 0
        )
        sentences = [
            f"Group {name!r} had {found.observed(claims.unit)}{unseen}.",
            own.life("Its mean life" if start else "Its MTBF", found),
            own.rate("Its failure rate", found),
            f"That claim is {worth(found.trust)}.",
            found.exact_alternative,
        ]
        text.append(" ".join(filter(None, sentences)))
    assumed = any(x.record and x.record.stop_assumed for x in arms.values())
    return [
        *text,
        comparison(arms, claims),
        _guarantees(arms) if not start else "",
        f"In at least one group, {STOP_ASSUMED}." * assumed,
        _basis(arms),
    ]


def comparison(arms: dict[str, Evidence], claims: Claims) -> str:
    if not any(each.hazard for each in arms.values()):
        return "No group had a failure, so the data cannot say which fails more often."
    names = sorted(arms, key=lambda name: arms[name].scale)
    _, pvalue, trust = equal_rates(list(arms.values()))
    level, differ = claims.level, pvalue < 1 - claims.level
    if differ:
        verdict = f"The failure rates differ ({p_text(pvalue)})."
    else:
        verdict = (
            "The data do not show that the failure rates differ "
            f"({p_text(pvalue)}), which is not to say that they are equal."
        )
    # A group's own caveat has been given with that group.
    told = {caveat for each in arms.values() for caveat in each.trust.caveats}
    rest = tuple(caveat for caveat in trust.caveats if caveat not in told)
    verdict += f" This test is {worth(trust._replace(caveats=rest))}."
    if len(arms) == 2:
        limits = ratio_estimate(arms[names[0]], arms[names[1]]).interval(level)
        return f"{verdict} {_ratio(arms, names[0], names[1], limits, claims)}"
    if len(arms) > _MOST_PAIRED:
        return f"{verdict} There are too many groups to compare in pairs."
    pairs = all_pairs([arms[name] for name in names], level)
    # Two groups with no failure say nothing about their ratio.
    known = [(i, j) for i, j in pairs if arms[names[i]].hazard]
    clearest = sorted(known, key=lambda pair: -pairs[pair].low)
    # This also notes every pair for the frame and the plot, whichever are told.
    ratios = [
        _ratio(arms, names[i], names[j], pairs[i, j], claims) for i, j in clearest
    ]
    clear = sum(limits.low > 1 for limits in pairs.values())
    if not differ:
        return verdict + (
            " Some pair's interval does leave out 1, so the evidence is borderline."
        ) * (clear > 0)
    counts = [each.law.shape for each in arms.values()]
    if "Hartley" in pairs[0, 1].method and max(counts) > 4 * min(counts):
        verdict += (
            " The group with fewest failures widens every interval here; to compare "
            "the larger groups, use pairwise_ratios with method='bonferroni'."
        )
    verdict += f" By intervals that hold together for all {len(pairs)} pairs, "
    if not clear:
        return f"{verdict}no one pair can be singled out."
    shown = ratios[: min(clear, _PAIRS_TOLD)]
    some = f" These are the clearest {len(shown)}." * (clear > len(shown))
    return f"{verdict}{clear} differ{'s' * (clear == 1)}.{some} {' '.join(shown)}"


def _ratio(
    arms: dict[str, Evidence], worse: str, better: str, limits: Interval, claims: Claims
) -> str:
    ratio = arms[better].scale / arms[worse].scale
    replace(claims, group=f"{worse} / {better}").note(RATIO, ratio, limits)
    low, high = (roughly(limit, 4) for limit in limits)
    sure = f"with {percent(claims.level)} confidence"
    if ratio == math.inf:
        return (
            f"Group {better!r} had no failure, so the interval for the ratio, {sure}, "
            f"has no upper end: {worse!r} fails {low} times as often, or more "
            f"({limits.exactness})."
        )
    return (
        f"Group {worse!r} fails an estimated {roughly(ratio, 3)} times as "
        f"often as {better!r}, and {sure} from {low} to {high} times "
        f"({limits.exactness})."
    )


def _guarantees(arms: dict[str, Evidence]) -> str:
    """Whether any group's first failure was too late for it to have no guarantee."""
    pvalues = {name: guarantee_pvalue(x) for name, x in arms.items() if x.record}
    late = [n for n, p in pvalues.items() if p is not None and p < 0.05 / len(pvalues)]
    if not late:
        return ""
    text = (
        f"In {', '.join(map(repr, late))}, the first failure came later than random "
        "variation explains. That suggests a guarantee time, or wear."
    )
    with suppress(ValueError):  # a group that cannot estimate its own
        test = equal_scales(*(each.data for each in arms.values()))
        text += (
            " If each group's own is estimated, as equal_scales does by default, the "
            f"test of equal failure rates beyond it gives {p_text(test.pvalue)}."
        )
    return text


def _basis(arms: dict[str, Evidence]) -> str:
    """What the comparison rests on, and whether the data bear that out."""
    assumption = (
        "All this assumes a constant failure rate in each group, and does not say why "
        "groups differ."
    )
    trends = {name: trend_test(x) for name, x in arms.items()}
    checked = sum(trend is not None for trend in trends.values())
    doubts = [
        f"In {name!r}, {finding}, so do not rely on the comparison (see chapter 21)."
        for name, trend in trends.items()
        if (finding := rejection(trend, 0.05 / max(checked, 1)))
    ]
    if checked and not doubts:
        doubts.append(
            "A test finds no clear trend in any group's hazard, but with few failures "
            "it could miss one."
        )
    if 0 < checked < len(arms):
        doubts.append(f"Only {checked} of the {len(arms)} groups could be checked.")
    totals = all(each.longest is None for each in arms.values())
    lack = "without the failure times" if totals else "with so few failures"
    return " ".join([assumption, *(doubts or [f"The model cannot be checked {lack}."])])
