"""A repair log's rate and trend, in words."""

from .._ground.display import counted
from .._ground.likelihood import Totals
from .._ground.results import HypothesisTest
from .._ground.rounding import has_ties, resolution
from .._ground.trust import APPROXIMATE
from .._one_sample.evidence import Evidence
from .._one_sample.reductions import evidence
from .._one_sample.spacings import laplace
from .._reading.logs import Events
from .claims import Claims, p_text, worth


def paragraphs(found: Evidence, log: Events, claims: Claims, of: str) -> list[str]:
    """`of` names the group, if there are several."""
    total = totals(found)
    return [
        f"The log{of} has {counted(found.failures, 'repair')} of "
        f"{counted(log.systems, 'system')}, watched for {claims.time(found.exposure)} "
        "in all.",
        claims.life("The MTBF (total time over repairs)", total)
        + f" {claims.hazard('The rate of repairs', total)}",
        f"These limits are {worth(total.trust)} if every system has the same "
        f"constant rate. {_verdict(trend(found, log))}",
    ]


def totals(found: Evidence) -> Evidence:
    """The exposure is the sum of the last ages, however the repairs' are rounded."""
    return evidence(
        found.name, Totals(found.failures, found.exposure, stopped_by="clock"), 0
    )


def trend(found: Evidence, log: Events) -> HypothesisTest | None:
    """Laplace's test within each system, so that unlike systems cannot fake a trend."""
    fractions, spans = log.repairs()
    if not (fractions.size and found.record):
        return None
    # Rounding moves each repair by up to half a step on average, in a direction that
    # the log does not give. So take the reading with the least trend.
    step = resolution(found.record.times) if has_ties(found.record.times) else 0.0
    excess, slack = (fractions - 0.5).sum(), (step / 2 / spans).clip(0, 0.5).sum()
    excess -= min(max(excess, -slack), slack)
    outcome = laplace(float(excess), fractions.size)
    return HypothesisTest._of(*outcome, "the rate is constant", APPROXIMATE)


def _verdict(test: HypothesisTest | None) -> str:
    if test is None:
        return "There are too few repairs to test for a trend."
    how = f"Laplace's test, {p_text(test.pvalue)}"
    if not test.rejects(0.1):
        return f"There is no clear trend in the rate as systems age ({how})."
    way = "more" if test.statistic > 0 else "less"
    advice = (
        "do not rely on the limits (see chapter 19)" if test.rejects() else "take care"
    )
    return (
        f"But there is {'a' if test.rejects() else 'weak evidence of a'} trend: "
        f"repairs come {way} often as systems age ({how}), so {advice}."
    )
