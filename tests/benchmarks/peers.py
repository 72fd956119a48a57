"""Each package's default 95% intervals, for the first m failures of n units."""

from collections.abc import Callable

import lifelines
import numpy as np
import surpyval
from numpy.typing import NDArray
from reliability.Fitters import Fit_Exponential_1P, Fit_Exponential_2P

import expbook as eb

Times = NDArray[np.float64]
Limits = tuple[float, float]
# From a quantity's name to its limits, or to None if the package gives none.
Fitted = Callable[[str], Limits | None]
B10 = -np.log(0.9)


def with_expbook(times: Times, n: int, known: bool) -> Fitted:
    fit = eb.fit(eb.Sample.type2(times, n), 0 if known else None)
    picks = {
        "hazard": fit.hazard,
        "B10": lambda: fit.quantile(0.1),
        "location": fit.location,
    }
    return lambda name: tuple(picks[name]().interval())


def with_reliability(times: Times, n: int, known: bool) -> Fitted:
    fit = (Fit_Exponential_1P if known else Fit_Exponential_2P)(
        failures=times,
        right_censored=[times[-1]] * (n - times.size) or None,
        quantiles=[0.1],
        show_probability_plot=False,
        print_results=False,
    )
    limits = {
        "hazard": (fit.Lambda_lower, fit.Lambda_upper),
        "B10": tuple(fit.quantiles.values[0, [1, 3]]),
    }
    # Its limits for the location are both the estimate, which is no interval.
    return limits.get


def with_surpyval(times: Times, n: int, known: bool, method: str = "wald") -> Fitted:
    x = np.append(times, [times[-1]] * (n - times.size))
    fit = surpyval.Exponential.fit(
        x, c=(np.arange(n) >= times.size) * 1, offset=not known
    )

    def limits(name: str) -> Limits | None:
        if name == "B10":
            return tuple(fit.quantile_cb(0.1, method=method))
        if name == "hazard":
            return tuple(fit.param_cb("failure_rate", method=method))
        return tuple(fit.param_cb("gamma", method=method)) if method == "lr" else None

    return limits


def with_lifelines(times: Times, n: int, known: bool) -> Fitted:
    if not known:
        return lambda name: None
    x = np.append(times, [times[-1]] * (n - times.size))
    fit = lifelines.ExponentialFitter().fit(x, np.arange(n) < times.size)
    # It reports limits for the scale, from which the others follow.
    low, high = fit.summary.iloc[0, 2:4]
    return {
        "hazard": (1 / high, 1 / low if low > 0 else np.inf),
        "B10": (B10 * low, B10 * high),
    }.get


PACKAGES: dict[str, Callable[[Times, int, bool], Fitted]] = {
    "expbook": with_expbook,
    "reliability": with_reliability,
    "surpyval, Wald": with_surpyval,
    "surpyval, likelihood ratio": lambda *data: with_surpyval(*data, method="lr"),
    "lifelines": with_lifelines,
}
