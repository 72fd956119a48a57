"""Maximum likelihood and exact intervals for one sample."""

import math
from dataclasses import dataclass

from .._ground import checks
from .._ground.display import Summary, number
from .._ground.gamma import GammaLaw
from .._ground.limits import Linear, Reciprocal, Transformed
from .._ground.pivot import PivotLaw
from .._ground.results import Estimate, LimitSource
from .._ground.sample import Sample, checked_sample, is_failure_censored


@dataclass(frozen=True, repr=False)
class Fit(Summary):
    """An exponential model fitted to one sample. Made by `fit`.

    Each method returns an `Estimate`, which has a ``value`` and an ``interval``.

    Attributes
    ----------
    sample : Sample
        The data.
    location_known : bool
        Whether the location was given, or estimated by the first failure.
    """

    sample: Sample
    location_known: bool
    _location: float
    _scale: float

    def location(self) -> Estimate:
        """The guarantee time μ. If it was given, its interval is that one point."""
        return self._linear("the location", 0.0)

    def scale(self) -> Estimate:
        """The scale σ: the mean life beyond the guarantee time."""
        source = Transformed(self._exposure_law, Reciprocal(0.0, self._exposure))
        return self._estimate("the scale", self._scale, source)

    def hazard(self) -> Estimate:
        """The hazard λ = 1/σ: failures per unit of time, once past the guarantee."""
        source = Transformed(self._exposure_law, Linear(0.0, 1 / self._exposure))
        return self._estimate("the hazard", 1 / self._scale, source)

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

    @property
    def _exposure(self) -> float:
        return self.sample.m * self._scale

    @property
    def _exposure_law(self) -> GammaLaw:
        """The law of the exposure over σ. Estimating μ uses up one failure."""
        return GammaLaw(self.sample.m - (0 if self.location_known else 1))

    def _linear(self, quantity: str, a: float) -> Estimate:
        source = None
        if not self.location_known:
            law = PivotLaw(self.sample.n, self.sample.m, a)
            source = Transformed(law, Linear(self._location, -self._scale))
        elif a != 0:
            solve = Reciprocal(self._location, a * self._exposure)
            source = Transformed(self._exposure_law, solve)
        return self._estimate(quantity, self._location + a * self._scale, source)

    def _estimate(
        self, quantity: str, value: float, source: LimitSource | None
    ) -> Estimate:
        return Estimate(quantity, value, f"{self._model}; {self.sample}", source)

    @property
    def _model(self) -> str:
        location = number(self._location) if self.location_known else "unknown"
        return f"exponential, location {location}"

    def _summary(self) -> tuple[str, dict[str, str]]:
        status = "known" if self.location_known else "estimated"
        return "Exponential fit by maximum likelihood", {
            "sample": str(self.sample),
            "location": f"{number(self._location, self._scale)} ({status})",
            "scale": number(self._scale),
            "hazard": number(1 / self._scale),
            "mean life": number(self._location + self._scale, self._scale),
        }


def fit(sample: Sample, location: float | None = None) -> Fit:
    r"""Fit the model with density :math:`e^{-(x-\mu)/\sigma}/\sigma` for x ≥ μ.

    The estimates are

    .. math::

        \hat\mu = X_{(1)}, \qquad
        \hat\sigma = \frac1m \sum_{i=1}^m (R_i + 1)(X_{(i)} - \hat\mu),

    where :math:`R_i` units are withdrawn at failure i (Malekzadeh, section 2). A
    known location takes the place of :math:`\hat\mu`.

    Parameters
    ----------
    sample : Sample
        A complete, type-II or progressive sample.
    location : float, optional
        The guarantee time μ, if it is known; 0 gives the one-parameter model.

    Returns
    -------
    Fit

    Notes
    -----
    An unknown location may be any real number, so a lower limit for it, or for an
    early quantile, can be negative. Raising such a limit to zero keeps its coverage
    if lifetimes cannot be negative.

    Examples
    --------
    >>> import expbook as eb
    >>> carriers = eb.fit(eb.datasets.carriers.sample)
    >>> carriers.mean_life().interval()
    95% interval for the mean life: (702.6, 1583)  [equal-tailed, exact]
    """
    if location is not None:
        location = checks.real("location", location)
    return fit_named("sample", sample, location)


def fit_named(name: str, sample: Sample, location: float | None = None) -> Fit:
    """`fit`, with errors that call the sample by the caller's name for it."""
    checked_sample(name, sample)
    if not is_failure_censored(sample):
        raise ValueError(
            f"{name} is {sample.scheme}, and these exact methods hold only for "
            "Sample.complete, Sample.type2 and Sample.progressive"
        )
    first_failure = float(sample.times[0])
    if location is None and sample.m < 2:
        raise ValueError(
            f"{name} has one failure, and estimating both location and scale takes "
            "two; with a known location, use fit(sample, location=...)"
        )
    if location is not None and location > first_failure:
        raise ValueError(
            f"location must be at most the first failure, {first_failure:g}, "
            f"not {location:g}"
        )
    origin = first_failure if location is None else location
    exposure = sample.total_time(origin)
    if exposure == 0:
        raise ValueError(
            f"{name} has no time on test after {origin:g}, where all its failures "
            "fall, so the scale cannot be estimated"
        )
    return Fit(sample, location is not None, origin, exposure / sample.m)


def linear_name(a: float) -> str:
    """μ + aσ in words."""
    return f"location {'-' if a < 0 else '+'} {abs(a):g} * scale"
