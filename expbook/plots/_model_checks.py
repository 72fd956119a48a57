"""Figures that hold a sample against the exponential model."""

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from .._ground import checks
from .._ground.checks import Counts
from .._ground.display import percent
from .._ground.inspections import Inspections
from .._ground.sample import Sample
from .._one_sample.fit import fitted
from .._one_sample.reductions import evidence
from .._one_sample.spacings import Spacings
from ._basic import axes

_BAND = "#d6e8f4"
_BAND_DRAWS = 4000
_MOST_POINTS = 400


def probability_plot(
    sample: Sample | Inspections,
    location: float | None = None,
    *,
    level: float = 0.95,
    ax: Axes | None = None,
    ylabel: str = "failure time",
) -> Axes:
    """Failure times against where standard exponential ones would be expected.

    Under the model the points follow the line. The band holds each point with
    probability `level`, allowing for the estimated parameters; it is simulated, with
    a fixed seed. Of a long sample, some 400 points are drawn, with both ends in full.
    Tied or inspected times are spread over their intervals, as in `goodness_of_fit`.

    >>> import expbook as eb
    >>> ax = eb.plots.probability_plot(eb.datasets.carriers.sample)
    """
    level = checks.probability("level", level)
    spacings = Spacings.of(evidence("sample", sample, location))
    count, shown = spacings.times.size, _ranks(spacings.times.size)
    expected = np.cumsum(1 / spacings.at_risk)[shown]
    # Between two drawn points, the spacings are pooled into one gamma variable.
    sizes = np.diff(shown, prepend=-1)
    rng = np.random.default_rng(0)
    draws = rng.standard_gamma(sizes, (_BAND_DRAWS, sizes.size))
    ages = np.cumsum(draws * np.diff(expected, prepend=0) / sizes, axis=1)
    # The time on test after the last failure counts as one spacing more.
    rest = 0 if spacings.ends_in_failure else rng.exponential(size=(_BAND_DRAWS, 1))
    shares = ages / (draws.sum(axis=1, keepdims=True) + rest)
    band = spacings.total * np.quantile(
        shares, [(1 - level) / 2, (1 + level) / 2], axis=0
    )
    ax = axes(ax)
    ax.fill_between(expected, *spacings.origin + band, color=_BAND, label=_band(level))
    line = np.array([0, expected[-1]])
    ax.plot(line, spacings.origin + line * spacings.total / count, "-", color="C0")
    ax.plot(expected, spacings.times[shown], "o", color="black", markersize=3.5)
    ax.set_xlabel("expected time, in scales")
    ax.set_ylabel(ylabel, parse_math=False)
    ax.legend(loc="upper left")
    return ax


def total_time_plot(
    sample: Sample | Inspections,
    location: float | None = None,
    *,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The fraction of total time on test passed, against the fraction of failures.

    Under the model the points follow the diagonal, and all stay inside the band with
    probability `level`. They arch above it for wear, and sag for a falling hazard.

    >>> import expbook as eb
    >>> ax = eb.plots.total_time_plot(eb.datasets.carriers.sample)
    """
    level = checks.probability("level", level)
    shares = Spacings.of(evidence("sample", sample, location)).shares
    shown, count = _ranks(shares.size), shares.size
    # At these abscissae, leaving the band is rejection by Kolmogorov and Smirnov.
    reach = stats.kstwo.ppf(level, count) - 0.5 / count
    grid = np.array([0, *sorted([reach, 1 - reach]), 1])
    ax = axes(ax)
    limits = np.maximum(grid - reach, 0), np.minimum(grid + reach, 1)
    ax.fill_between(grid, *limits, color=_BAND, label=_band(level))
    ax.plot([0, 1], [0, 1], "-", color="C0")
    ax.plot((shown + 0.5) / count, shares[shown], "o", color="black", markersize=3.5)
    ax.set(
        xlabel="proportion of failures",
        ylabel="proportion of time on test",
        xlim=(0, 1),
        ylim=(0, 1),
    )
    ax.legend(loc="lower right")
    return ax


def survival(
    sample: Sample | Inspections,
    location: float | None = None,
    *,
    level: float = 0.95,
    ax: Axes | None = None,
    xlabel: str = "time",
) -> Axes:
    """The fitted reliability, with its limits at each time, over Kaplan–Meier's steps.

    The limits are those of `Fit.reliability`, and are exact when those are. Inspections
    give dots in place of the steps, if they followed one schedule. With late entry,
    the steps end if every unit being watched has failed.

    >>> import expbook as eb
    >>> ax = eb.plots.survival(eb.datasets.carriers.sample, xlabel="miles")
    """
    found = evidence("sample", sample, location)
    ages, shares = found.product_limit()
    model = fitted(found)
    start, end = found.location, found.longest or 0.0
    # Show the axis from zero, unless that would squeeze the data into a corner.
    left = 0.0 if 0 <= start <= end - start else start - (end - start) / 4
    times = np.union1d(np.linspace(left, end, 60), [start])
    estimates = [model.reliability(t) for t in times]
    low, high = np.transpose([list(each.interval(level)) for each in estimates])
    ax = axes(ax)
    ax.fill_between(times, low, high, color=_BAND, label=f"{percent(level)} limits")
    ax.plot(times, [each.value for each in estimates], "-", color="C0", label="fitted")
    if found.inspected:
        label = "found at inspection" if ages.size else "not drawn: intervals overlap"
        ax.plot(ages, shares, "o", color="black", label=label)
    else:
        shown = _ranks(ages.size)
        # Before a missed failure's time, nothing is known of the steps.
        heights = np.append(np.nan if found.missed else 1, shares[shown])
        steps = [left, *ages[shown], end], np.append(heights, heights[-1])
        ax.step(*steps, "k-", where="post", linewidth=1, label="Kaplan–Meier")
    ax.set(ylabel="reliability", ylim=(0, 1.03))
    ax.set_xlabel(xlabel, parse_math=False)
    ax.legend()
    return ax


def _band(level: float) -> str:
    return f"{percent(level)} band"


def _ranks(count: int) -> Counts:
    """Which of `count` sorted points to draw."""
    if count <= _MOST_POINTS:
        return np.arange(count)
    ends = np.geomspace(1, count, _MOST_POINTS // 4).round()
    even = np.linspace(0, count - 1, _MOST_POINTS // 2).round()
    return np.unique(np.concatenate([ends - 1, even, count - ends])).astype(int)
