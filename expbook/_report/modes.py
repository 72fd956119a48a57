"""The modes of failure of one set of units, in words."""

from dataclasses import replace

from scipy import special

from .._ground.display import counted, percent
from .._ground.results import Interval
from .._ground.trust import CONSERVATIVE, by_method
from .._one_sample.evidence import Evidence
from .claims import Claims, worth
from .one_sample import rejection, trend_test


def paragraphs(
    whole: Evidence, modes: dict[str, Evidence], claims: Claims, of: str
) -> list[str]:
    """`of` names the group, if there are several."""
    total, prefix = whole.failures, f"{claims.group}, " * bool(of)
    text = [
        f"Every unit{of} was exposed to each of {counted(len(modes), 'mode')} of "
        "failure, so the modes have one time on test, and their rates add up. "
        + claims.hazard("The total rate", whole)
    ]
    for name in sorted(modes, key=lambda name: -modes[name].failures):
        found, own = modes[name], replace(claims, group=prefix + name)
        sentences = [
            f"Mode {name!r} caused {found.failures:,} of the {total:,} failures{of}",
            _proportion(found.failures, total, own) + ".",
            " " + own.hazard("Its rate", found),
            " " + own.life("Were it the only mode, the MTBF", found),
        ]
        if finding := rejection(trend_test(found), 0.05 / len(modes)):
            sentences.append(f" For this mode {finding}, so see chapter 21 instead.")
        text.append("".join(sentences))
    trust = next(iter(modes.values())).trust
    return [
        *text,
        f"Taken one at a time, the modes' limits are {worth(trust)}. What would "
        "happen with a mode removed assumes that the modes act independently, which "
        "these data cannot check.",
    ]


def _proportion(count: int, total: int, claims: Claims) -> str:
    """Given the total, a mode's count is binomial: Clopper and Pearson's limits."""
    if not total:
        return ""
    tail, rest = (1 - claims.level) / 2, total - count
    low = special.betaincinv(count, rest + 1, tail) if count else 0.0
    high = special.betainccinv(count + 1, rest, tail) if rest else 1.0
    trust = CONSERVATIVE & by_method("Clopper–Pearson")
    name, limits = "proportion of failures", (float(low), float(high))
    claims.note(name, count / total, Interval._of(limits, claims.level, name, trust))
    return (
        f", a proportion of {count / total:.3g} (with {percent(claims.level)} "
        f"confidence, from {low:.3g} to {high:.3g})"
    )
