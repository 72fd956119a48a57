"""A life test's result, in words that can be passed on."""

import html
import math
import textwrap
from dataclasses import dataclass

from ._ground import checks
from ._ground.display import counted, number
from ._ground.results import Estimate
from ._ground.sample import Sample, checked_sample
from ._inference.fit import fit
from ._inference.spacings import goodness_of_fit

_FEW_FAILURES = 50


@dataclass(frozen=True, repr=False)
class Report:
    """A few plain paragraphs. Made by `report`; ``str`` gives them as text.

    Attributes
    ----------
    paragraphs : tuple of str
        The data, the limits, and what they rest on.
    """

    paragraphs: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n\n".join(textwrap.fill(each, 80) for each in self.paragraphs)

    def _repr_html_(self) -> str:
        body = "".join(f"<p>{html.escape(each)}</p>" for each in self.paragraphs)
        return f'<div class="expbook-report tex2jax_ignore mathjax_ignore">{body}</div>'


def report(
    sample: Sample,
    location: float | None = None,
    *,
    level: float = 0.95,
    unit: str = "",
) -> Report:
    """Fit the model, check it, and say what can be claimed.

    Parameters
    ----------
    sample : Sample
        The data.
    location : float, optional
        The guarantee time, if it is known. If the data cannot estimate it, zero is
        used, and the report says so.
    level : float
        The confidence level of the lower limits.
    unit : str
        The unit of time, such as "hours".

    Examples
    --------
    >>> import expbook as eb
    >>> eb.report(eb.datasets.carriers.sample, unit="miles").paragraphs[1]
    'The mean life is estimated at 997.21 miles, and with 95% confidence it is ...'
    """
    level = checks.probability("level", level)
    distinct = (
        checked_sample("sample", sample).m > 1
        and sample.total_time(sample.times[0]) > 0
    )
    failures, units = counted(sample.m, "failure"), counted(sample.n, "unit")
    opening = f"The test saw {failures} among {units}."
    if location is not None:
        location = checks.real("location", location)
        opening += f" The guarantee time is taken to be {location:g}."
    elif distinct and sample.first == 1:
        opening += " The guarantee time is estimated from the data."
    else:
        location = 0.0
        opening += " These data cannot estimate a guarantee time, so none is assumed."
    model = fit(sample, location)
    mean, early = model.mean_life(), model.quantile(0.1)
    # Unless the data show otherwise, lifetimes are not negative.
    least = 0.0 if not sample.m or sample.times[0] >= 0 else -math.inf

    def claim(name: str, estimate: Estimate) -> str:
        low = estimate.interval(level, side="lower").low
        value = f"is estimated at {number(estimate.value)} {unit}".rstrip()
        limit = f"it is at least {number(low)} {unit}".rstrip()
        if low <= least:
            limit = "no lower limit above zero can be given"
            limit += " (location=0 gives one)" * (location is None)
        value = value if sample.m else "cannot be estimated without a failure"
        link = "and" if sample.m and low > least else "but"
        return f"{name} {value}, {link} with {100 * level:g}% confidence {limit}."

    basis = "These limits are exact if lifetimes are exponential."
    if not mean.interval().exact:
        basis = (
            "These limits assume exponential lifetimes. They are approximate, because "
            "units were stopped by the clock and not at a failure."
        )
    b10 = claim("The B10 life, by which one unit in ten fails,", early)
    doubts = f"{basis} {_model_check(sample, location)}"
    return Report((opening, claim("The mean life", mean), b10, doubts))


def _model_check(sample: Sample, location: float | None) -> str:
    try:
        trend = goodness_of_fit(sample, location)
    except ValueError:
        return "There are too few distinct failures to check the model."
    shape = "rising, as with wear" if trend.statistic > 0 else "falling with age"
    pvalue = f"p = {trend.pvalue:.2g}" if trend.pvalue >= 0.001 else "p < 0.001"
    if trend.rejects(0.05):
        return (
            f"But the lifetimes do not look exponential: the hazard appears to be "
            f"{shape} ({pvalue}). Do not rely on the limits."
        )
    if trend.rejects(0.1):
        return f"There is a hint that the hazard is {shape} ({pvalue}), so take care."
    caution = ", but with so few failures it could miss one" * (
        sample.m < _FEW_FAILURES
    )
    return f"A test finds no trend in the hazard ({pvalue}){caution}."
