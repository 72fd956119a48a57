"""Thin adapters that let one formula serve a single number or a whole array."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import optimize, special
from scipy.optimize import elementwise

from .checks import Floats

# A float or an array of floats. numpy's own types cannot say "whichever came in".
Values = Any
Formula = Callable[..., Values]

TINY = 5e-324
_LOG_LARGEST = 709.78
_MOST_FAILURES = 10**9


def branch(
    condition: Any, if_true: Formula, if_false: Formula, *args: Values
) -> Values:
    """Like `numpy.where`, but each formula sees only the entries where it applies."""
    if not isinstance(condition, np.ndarray):
        return if_true(*args) if condition else if_false(*args)
    condition, *arrays = np.broadcast_arrays(condition, *args)
    result = np.empty(condition.shape)
    for formula, chosen in ((if_true, condition), (if_false, ~condition)):
        if not chosen.any():
            continue
        if chosen.all():
            result[...] = formula(*arrays)
        else:
            result[chosen] = formula(*(array[chosen] for array in arrays))
    return result


def root(
    function: Formula, low: Values, high: Values, *args: Values, xtol: float = 1e-14
) -> Values:
    """The zero of ``function(x, *args)`` in each bracket ``(low, high)``."""
    if isinstance(low, float) or np.ndim(low) == 0:
        # For one root, the array solver's bookkeeping costs more than the function.
        return np.float64(optimize.brentq(function, low, high, args, xtol, maxiter=500))
    found = elementwise.find_root(
        function, (low, high), args=args, tolerances={"xatol": xtol}
    )
    if not found.success.all():
        raise ArithmeticError("a root search failed to converge")
    return found.x


def rising_root(
    function: Callable[[float], float], guess: float, slope: float
) -> float:
    """The zero of a costly rising function, from a guess at it and at the slope.

    Secant steps need half the evaluations of a search that must close a bracket.
    """
    low, high, value = -math.inf, math.inf, function(guess)
    while abs(step := -value / slope) > 1e-9 and high - low > 1e-10:
        low, high = (guess, high) if value < 0 else (low, guess)
        step = min(max(step, -4), 4)
        if not low < guess + step < high:
            step = (low + high) / 2 - guess
        guess, before, value = guess + step, value, function(guess + step)
        slope = max((value - before) / step, slope / 4)
    # Rounding noise can flatten the slope, and send the last step out of the bracket.
    return min(max(guess + step, low), high)


def least_shape(enough: Callable[[int], bool]) -> int:
    """The smallest gamma shape that is enough, given that any larger one is too."""
    low, high = 0, 1
    while not enough(high):
        low, high = high, 2 * high
        if low > _MOST_FAILURES:
            raise ValueError("no test with under a billion failures can do this")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def search_quantile(
    cdf: Formula, sf: Formula, below: float, above: float, guess: float, slope: float
) -> float:
    """The point with probability `below` under it and `above` over it.

    It must have the sign of `guess`. The smaller tail is matched on the probit scale,
    where it is nearly a line in log|x|, of about this `slope`, so few steps are needed.
    """
    if below == 0 or above == 0:
        return math.inf if below else -math.inf if guess < 0 else 0.0
    sign = math.copysign(1, guess)
    tail, direction = (cdf, sign) if below < above else (sf, -sign)
    target = special.ndtri(min(below, above))

    def gap(log_size: float) -> float:
        if not 0 < (size := saturating_exp(log_size)) < math.inf:
            return 0.0  # no double holds the quantile, so stop at zero or infinity
        probit = special.ndtri(min(max(tail(sign * size), TINY), 1 - 1e-16))
        return direction * float(probit - target)

    log_size = rising_root(gap, math.log(abs(guess)), slope) if guess else -math.inf
    return sign * saturating_exp(log_size)


def saturating_exp(x: float) -> float:
    """`math.exp`, but infinite where that would raise."""
    return math.inf if x > _LOG_LARGEST else math.exp(x)


def floored_log(x: Values) -> Values:
    """A logarithm that stays finite after underflow, as root finders need."""
    return np.log(np.maximum(x, TINY))


def log_abs_expm1(x: Values) -> Values:
    """log|exp(x) − 1|, without overflow."""
    return np.maximum(x, 0) + floored_log(-np.expm1(-np.abs(x)))


@cache
def _legendre(order: int) -> tuple[Floats, Floats]:
    nodes, weights = special.roots_legendre(order)
    return (nodes + 1) / 2, weights / 2


def panel_tails(count: int, reach: float) -> Floats:
    """The probabilities below and above each of `count` edges of panels, as two rows.

    The edges are closest in the middle, and go out to tails of exp(−`reach`).
    """
    log_odds = np.sinh(np.linspace(-1, 1, count) * math.asinh(reach / 4)) * 4
    return np.asarray(special.expit([log_odds, -log_odds]))


def gauss_rule(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on the panels along the last axis of `edges`."""
    nodes, weights = _legendre(order)
    starts, widths = edges[..., :-1, None], np.diff(edges)[..., None]
    shape = (*edges.shape[:-1], -1)
    return (starts + widths * nodes).reshape(shape), (widths * weights).reshape(shape)
