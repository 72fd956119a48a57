"""Maximum likelihood and intervals for one sample."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from .._ground import checks
from .._ground.display import Summary, number
from .._ground.gamma_law import GammaLaw
from .._ground.likelihood import Likelihood, Totals
from .._ground.limits import (
    Decay,
    Envelope,
    LimitSource,
    Linear,
    Reciprocal,
    Request,
    Side,
    Transform,
    Transformed,
)
from .._ground.pivot import PivotLaw
from .._ground.results import Estimate, Interval
from .._ground.sample import Sample, checked_sample, failure_censored
from .prediction import LaterFailure, NewLife
from .reliability import InvertedPivot


@dataclass(frozen=True, repr=False)
class Fit(Summary):
    """An exponential model fitted to one sample. Made by `fit`.

    The methods named for a quantity return an `Estimate`, which has a ``value`` and
    an ``interval``.

    Attributes
    ----------
    sample : Sample or Totals
        The data.
    location_known : bool
        Whether the location was given, or estimated by the first failure.
    """

    sample: Sample | Totals
    location_known: bool
    _location: float
    _scale: float
    _data: Likelihood
    _at_risk: int = 0  # at the first failure; used if the location is unknown

    def location(self) -> Estimate:
        """The guarantee time μ. If it was given, its interval is that one point."""
        return self._linear("the location", 0.0)

    def scale(self) -> Estimate:
        """The scale σ: the mean life beyond the guarantee time."""
        source = self._solved(Reciprocal(0.0, self._data.exposure))
        return self._estimate("the scale", self._scale, source, self._scale)

    def hazard(self) -> Estimate:
        """The hazard λ = 1/σ: failures per unit of time, once past the guarantee."""
        source = self._solved(Linear(0.0, 1 / self._data.exposure))
        return self._estimate("the hazard", 1 / self._scale, source, 1 / self._scale)

    def mean_life(self) -> Estimate:
        """The mean life μ + σ."""
        return self._linear("the mean life", 1.0)

    def quantile(self, p: float) -> Estimate:
        """The time μ − σ ln(1 − p) by which a share `p` fail. B10 life is p = 0.1."""
        p = checks.probability("p", p)
        return self._linear(f"the {p:.10g} quantile", -math.log1p(-p))

    def linear(self, a: float) -> Estimate:
        """The combination μ + aσ, for any real `a`."""
        a = checks.multiple(a)
        return self._linear(linear_name(a), a)

    def reliability(self, t: float) -> Estimate:
        """The share R(t) = exp(−(t − μ)/σ) of units that outlive `t`.

        With an unknown location the limits invert the pivot. They are exact for
        t > μ, and can only cover more often for an earlier `t`.

        >>> import expbook as eb
        >>> share = eb.fit(eb.datasets.carriers.sample).reliability(500)
        >>> [round(limit, 3) for limit in share.interval()]
        [0.513, 0.772]
        """
        t = checks.real("t", t)
        age, n = t - self._location, self._at_risk
        source = None
        if not self.location_known:
            statistic = -n * age / self._data.exposure
            source = self._source(lambda law: InvertedPivot(n, law.shape, statistic))
        elif age > 0:
            source = self._solved(Decay(age / self._data.exposure))
        a = max(age, 0) / self._scale
        name = f"the reliability at {t:.10g}"
        return self._estimate(name, math.exp(-a), source, a * math.exp(-a))

    def tolerance_interval(
        self, content: float, level: float = 0.95, *, side: Side = "lower"
    ) -> Interval:
        """A range that, with confidence `level`, holds at least `content` of all lives.

        A one-sided tolerance limit is a confidence limit for a quantile. A two-sided
        one splits both risks equally between its ends, and errs on the safe side.

        >>> import expbook as eb
        >>> round(eb.fit(eb.datasets.carriers.sample).tolerance_interval(0.9).low)
        115
        """
        request = Request.checked(level, side)
        outside = Request(1 - checks.probability("content", content), side).tails
        left, right = request.tails
        low, high = self._location if self.location_known else -math.inf, math.inf
        if left:
            low = self.quantile(outside[0]).interval(1 - left, side="lower").low
        if right:
            high = self.quantile(1 - outside[1]).interval(1 - right, side="upper").high
        exact = self._exact and side != "two-sided"
        name = f"{100 * content:.10g}% of lifetimes"
        return Interval(low, high, float(level), f"{side} tolerance", exact, name)

    def predict_life(
        self, level: float = 0.95, *, side: Side = "two-sided"
    ) -> Interval:
        """A prediction interval for the lifetime of one new unit.

        >>> import expbook as eb
        >>> carriers = eb.fit(eb.datasets.carriers.sample)
        >>> [round(limit) for limit in carriers.predict_life()]
        [129, 3716]
        """
        start, exposure = self._location, self._data.exposure

        def life(law: GammaLaw) -> LimitSource:
            if self.location_known:
                return LaterFailure(1, 1, law, start, exposure)
            return NewLife(self._at_risk, law.shape, start, exposure)

        return self._predict("a new unit's life", life, level, side)

    def predict_failure(
        self, ahead: int = 1, level: float = 0.95, *, side: Side = "two-sided"
    ) -> Interval:
        """A prediction interval for a later failure time, if the test goes on.

        The units withdrawn at the sample's last time are taken to be still running.
        `ahead` is 1 for the next of them to fail, 2 for the one after, and so on.

        >>> import expbook as eb
        >>> running = eb.fit(eb.Sample.type2([162, 200, 271, 302, 393], n=19))
        >>> [round(limit) for limit in running.predict_failure(5)]
        [495, 2099]
        """
        sample = checked_sample("the fitted sample", self.sample)
        ahead = checks.count("ahead", ahead, minimum=1)
        now = float(max([*sample.times[-1:], *sample.withdrawal_times[-1:]]))
        running = int(sample.withdrawal_counts[sample.withdrawal_times == now].sum())
        if ahead > running:
            raise ValueError(
                f"ahead must be at most the {running} units still running, not {ahead}"
            )
        start, exposure = max(now, self._location), self._data.exposure
        return self._predict(
            f"failure number {sample.first - 1 + sample.m + ahead}",
            lambda law: LaterFailure(ahead, running, law, start, exposure),
            level,
            side,
        )

    @property
    def _exact(self) -> bool:
        return not self._data.by_clock

    def _source(self, build: Callable[[GammaLaw], LimitSource]) -> LimitSource:
        """Limits from the law of the exposure over σ."""
        # Estimating the location uses up one failure.
        law = self._data.law(b=0 if self.location_known else -1)
        if self._exact:
            return build(law)
        # The clock stopped between two failures: allow for stopping at either.
        return Envelope(build(law), build(replace(law, shape=law.shape + 1)))

    def _solved(self, transform: Transform) -> LimitSource:
        return self._source(lambda law: Transformed(law, transform))

    def _linear(self, quantity: str, a: float) -> Estimate:
        def by_pivot(law: GammaLaw) -> LimitSource:
            m = law.shape + 1
            solve = Linear(self._location, -self._data.exposure / m)
            return Transformed(PivotLaw(self._at_risk, m, a), solve)

        source = None
        if not self.location_known:
            source = self._source(by_pivot)
        elif a != 0:
            source = self._solved(Reciprocal(self._location, a * self._data.exposure))
        beyond = a * self._scale if a else 0.0
        return self._estimate(quantity, self._location + beyond, source, beyond)

    def _estimate(
        self, quantity: str, value: float, source: LimitSource | None, slope: float
    ) -> Estimate:
        """`slope` is the derivative of the quantity with respect to log σ."""
        variance = None
        if self.location_known and self._data.m:
            variance = slope * slope / self._information
        location = number(self._location) if self.location_known else "unknown"
        model = f"exponential, location {location}; {self.sample}"
        return Estimate(quantity, value, model, variance, self._exact, source)

    @property
    def _information(self) -> float:
        """Fernández's nc: the number of seen failures that the data are worth."""
        if isinstance(self.sample, Totals) or not self._data.missed:
            return self._data.m
        share = self._data.missed / self.sample.n
        worth = (1 - share) * math.log1p(-share) ** 2 / share
        return self._data.m + self.sample.n * worth

    def _predict(
        self,
        name: str,
        build: Callable[[GammaLaw], LimitSource],
        level: float,
        side: Side,
    ) -> Interval:
        request = Request.checked(level, side)
        low, high = self._source(build).limits(request)
        method = f"prediction, {request.kind}"
        return Interval(low, high, float(level), method, self._exact, name)

    def _summary(self) -> tuple[str, dict[str, str]]:
        status = "known" if self.location_known else "estimated"
        return "Exponential fit by maximum likelihood", {
            "sample": str(self.sample),
            "location": f"{number(self._location, self._scale)} ({status})",
            "scale": number(self._scale),
            "hazard": number(1 / self._scale),
            "mean life": number(self._location + self._scale, self._scale),
        }


def fit(sample: Sample | Totals, location: float | None = None) -> Fit:
    r"""Fit the model with density :math:`e^{-(x-\mu)/\sigma}/\sigma` for x ≥ μ.

    The estimates are

    .. math::

        \hat\mu = X_{(1)}, \qquad
        \hat\sigma = \frac1m \sum_{i=1}^m (R_i + 1)(X_{(i)} - \hat\mu),

    where :math:`R_i` units are withdrawn at failure i (Malekzadeh, section 2). A
    known location takes the place of :math:`\hat\mu`.

    Parameters
    ----------
    sample : Sample or Totals
        The data. A known location is needed for `Totals`, for a doubly censored
        sample, and with fewer than two failures.
    location : float, optional
        The guarantee time μ, if it is known; 0 gives the one-parameter model.

    Returns
    -------
    Fit

    Notes
    -----
    Under double censoring the scale solves Fernández's modal equation, and the
    intervals are those of Jeffreys' prior, which are exact.

    If the clock stopped the test, each limit is the more cautious of those for m and
    for m + 1 failures, and is marked as not exact. With a known location these are
    the standard chi-square limits.

    An unknown location may be any real number, so a lower limit for it, or for an
    early quantile, can be negative. Raising such a limit to zero keeps its coverage
    if lifetimes cannot be negative.

    Examples
    --------
    >>> import expbook as eb
    >>> carriers = eb.fit(eb.datasets.carriers.sample)
    >>> carriers.mean_life().interval()
    95% interval for the mean life: (702.6, 1583)  [equal-tailed, exact]
    >>> round(eb.fit(eb.datasets.insulation.sample, location=0).scale().value, 4)
    77.1351
    """
    return _fit("sample", sample, location)


def _fit(name: str, sample: Sample | Totals, location: float | None) -> Fit:
    if location is None:
        return _fit_both(name, sample)
    location = checks.real("location", location)
    data = _with_exposure(name, sample, location)
    # The likelihood is the posterior density of the hazard under a flat prior.
    peak = data.law(b=1).peak()
    return Fit(sample, True, location, data.exposure / peak if peak else math.inf, data)


def estimated_scale(name: str, sample: Sample, location: float | None = None) -> float:
    """The scale of a failure-censored sample, which the caller knows as `name`."""
    return _fit(name, failure_censored(name, sample), location)._scale


def _fit_both(name: str, sample: Sample | Totals) -> Fit:
    advice = "with a known location, such as zero, use fit(sample, location=0)"
    if isinstance(sample, Totals):
        raise ValueError(f"{name} has no failure times to locate μ by; {advice}")
    if checked_sample(name, sample).first > 1:
        raise ValueError(
            f"{name} is doubly censored, so its first failure is unknown; {advice}"
        )
    if sample.m < 2:
        raise ValueError(
            f"{name} has {'one' if sample.m else 'no'} failure, and estimating both "
            f"location and scale takes two; {advice}"
        )
    first = float(sample.times[0])
    data = _with_exposure(name, sample, first)
    gone = int(sample.withdrawal_counts[sample.withdrawal_times < first].sum())
    return Fit(sample, False, first, data.exposure / data.m, data, sample.n - gone)


def _with_exposure(name: str, sample: Sample | Totals, origin: float) -> Likelihood:
    data = Likelihood.of(name, sample, origin)
    if data.exposure == 0:
        raise ValueError(
            f"{name} has no time on test after {origin:g}, "
            "so the scale cannot be estimated"
        )
    return data


def linear_name(a: float) -> str:
    """μ + aσ in words."""
    return f"location {'-' if a < 0 else '+'} {abs(a):g} * scale"
