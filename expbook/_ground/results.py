"""What inference returns: intervals, estimates and tests."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from . import checks
from .display import Summary, number, percent
from .limits import Alternative, Invertible, Request, Side
from .trust import CONSERVATIVE, Exactness, Trust, by_method

POSITIVE = 0.0, math.inf


class _Labelled:
    """`exact` is the stored field, since constructors and pickles name it."""

    exact: bool
    caveat: str
    location: str
    _conservative: bool

    @property
    def exactness(self) -> Exactness:
        """What is promised: "exact", "conservative" or "approximate".

        An exact interval has the stated coverage probability, and an exact test the
        stated size, whatever the parameters are. A conservative one errs, if at all,
        towards higher coverage or smaller size, at each end. An approximate one
        promises neither. After a stop at a set time, an exact result becomes
        conservative where a test with no failure is likely (chapter 14).
        """
        if self.exact:
            return "exact"
        return "conservative" if self._conservative else "approximate"

    @property
    def _notes(self) -> dict[str, str]:
        notes = {"location": self.location, "caveat": self.caveat}
        return {label: text for label, text in notes.items() if text}


def _labels(trust: Trust) -> dict[str, Any]:
    return {
        "method": trust.method,
        "exact": trust.exactness == "exact",
        "caveat": trust.caveat,
        "location": trust.location,
        "_conservative": trust.exactness == "conservative",
    }


@dataclass(frozen=True, repr=False)
class Interval(_Labelled):
    """An interval estimate. Unpacks as ``low, high``, and supports ``value in``.

    Attributes
    ----------
    low : float
        The lower limit. The open end of a one-sided interval is the end of the
        parameter's range, which may be infinite.
    high : float
        The upper limit.
    level : float
        The nominal confidence level.
    method : str
        How the limits were found.
    exact : bool
        Whether `exactness` is "exact".
    quantity : str
        What the interval is for.
    caveat : str
        Anything in these data that puts the level in doubt, such as rounded times.
    location : str
        Whether the location was known or estimated, in words.

    Examples
    --------
    >>> import expbook as eb
    >>> interval = eb.fit(eb.datasets.carriers.sample).mean_life().interval()
    >>> 1000 in interval, round(interval.width)
    (True, 880)
    """

    low: float
    high: float
    level: float
    method: str
    exact: bool
    quantity: str
    caveat: str = ""
    location: str = field(default="", compare=False)
    _conservative: bool = field(default=False, compare=False)

    @classmethod
    def _of(
        cls, limits: tuple[float, float], level: float, quantity: str, trust: Trust
    ) -> "Interval":
        return cls(*limits, float(level), quantity=quantity, **_labels(trust))

    @property
    def width(self) -> float:
        """``high - low``."""
        return self.high - self.low

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int) -> float:
        return (self.low, self.high)[index]

    def __contains__(self, value: float) -> bool:
        return bool(self.low <= value <= self.high)

    def __repr__(self) -> str:
        low, high = (number(limit, self.width) for limit in self)
        headline = (
            f"{percent(self.level)} interval for {self.quantity}: ({low}, {high})"
            f"  [{self.method}, {self.exactness}]"
        )
        # A notebook page scrolls long lines, which would hide the end of the warning.
        notes = (
            textwrap.fill(f"  {label}: {text}", 80, subsequent_indent="    ")
            for label, text in self._notes.items()
        )
        return "\n".join([headline, *notes])


@dataclass(frozen=True, repr=False)
class Estimate(Summary):
    """A maximum likelihood estimate, with its intervals and tests.

    Made by the methods of `Fit`, and by `hazard_ratio`.

    Attributes
    ----------
    quantity : str
        What is estimated.
    value : float
        The maximum likelihood estimate.
    model : str
        The model and the data behind it.
    asymptotic_variance : float or None
        The large-sample variance of `value` (Fernández, section 3). It is None if
        the location was estimated, nothing failed, or this is a ratio. No interval
        uses it.
    """

    quantity: str
    value: float
    model: str
    asymptotic_variance: float | None
    _source: Invertible | None = field(compare=False)  # None: known, not estimated
    _trust: Trust
    _range: tuple[float, float] = -math.inf, math.inf

    def interval(
        self, level: float = 0.95, *, side: Side = "two-sided", shortest: bool = False
    ) -> Interval:
        """A confidence interval: Malekzadeh's (2.4), or (2.5) if `shortest`.

        Parameters
        ----------
        level : float
            Confidence level, strictly between 0 and 1.
        side : {"two-sided", "lower", "upper"}
            "lower" gives a lower limit ("at least this much"), and leaves the upper
            end open. "upper" does the reverse.
        shortest : bool
            Split 1 − level between the tails so that the interval is as short as
            its pivot allows, instead of equally. It needs a test stopped at a failure.

        Examples
        --------
        >>> import expbook as eb
        >>> mean_life = eb.fit(eb.datasets.carriers.sample).mean_life()
        >>> mean_life.interval(0.9, side="lower")
        90% interval for the mean life: (791.81, inf)  [lower limit, exact]
          location: estimated
        """
        request = Request.checked(level, side, shortest)
        if self._source is None:
            limits = self.value, self.value
            trust = Trust("conservative", "known", locations=self._trust.locations)
        else:
            limits = self._source.limits(request)
            trust = self._trust & by_method(request.kind)
        return Interval._of(limits, level, self.quantity, trust)

    def test(
        self, value: float, *, alternative: Alternative = "two-sided"
    ) -> "HypothesisTest":
        """Test that the quantity equals `value`, by inverting its interval.

        The p-value is under α just when the 1 − α interval leaves `value` out, so the
        test has the interval's exactness. The statistic is the estimate. A type-I or
        hybrid test's tails are resolved only down to 1e-10.

        Parameters
        ----------
        value : float
            The value that is claimed.
        alternative : {"two-sided", "less", "greater"}
            "less" looks for evidence that the quantity is under `value`, and matches
            an upper limit; "greater" matches a lower one. The two-sided p-value is
            twice the smaller of those two, and matches equal tails.

        Examples
        --------
        >>> import expbook as eb
        >>> seen = eb.fit(eb.Totals(9, 16660, stopped_by="clock"), location=0)
        >>> round(seen.mean_life().test(4000, alternative="less").pvalue, 4)
        0.0267
        """
        value, (least, most) = checks.real("value", value), self._range
        if not least <= value <= most:
            raise ValueError(
                f"value must be from {least:g} to {most:g}, as {self.quantity} is, "
                f"not {value:g}"
            )
        if self._source is None:
            below, above = float(value >= self.value), float(value <= self.value)
        else:
            below, above = self._source.tails(value)
        outcomes = {
            "two-sided": ("", 2 * min(below, above)),
            "less": ("at least ", above),
            "greater": ("at most ", below),
        }
        bound, pvalue = outcomes[checks.choice("alternative", alternative, outcomes)]
        hypothesis = f"{self.quantity} is {bound}{value:.10g}"
        trust = self._trust & by_method("one-sided" if bound else "two-sided")
        if self._source is None:
            trust &= CONSERVATIVE
        return HypothesisTest._of(self.value, pvalue, hypothesis, trust)

    def __float__(self) -> float:
        return self.value

    def _summary(self) -> tuple[str, dict[str, str]]:
        rows = {"value": number(self.value), "model": self.model}
        return f"Estimate of {self.quantity}", rows


@dataclass(frozen=True, repr=False)
class HypothesisTest(_Labelled, Summary):
    """The outcome of a significance test.

    Attributes
    ----------
    statistic : float
        The test statistic, as defined by the method that made this result.
    pvalue : float
        The smallest level at which the test rejects.
    hypothesis : str
        The null hypothesis, in words.
    method : str
        The test that was used.
    exact : bool
        Whether `exactness` is "exact".
    caveat : str
        Anything in these data that puts the size in doubt, such as rounded times.
    location : str
        Whether the location was known or estimated, in words.
    """

    statistic: float
    pvalue: float
    hypothesis: str
    method: str
    exact: bool
    caveat: str = ""
    location: str = field(default="", compare=False)
    _conservative: bool = field(default=False, compare=False)

    @classmethod
    def _of(
        cls, statistic: float, pvalue: float, hypothesis: str, trust: Trust
    ) -> "HypothesisTest":
        outcome = float(statistic), min(float(pvalue), 1.0), hypothesis
        return cls(*outcome, **_labels(trust))

    def rejects(self, alpha: float = 0.05) -> bool:
        """Whether the null hypothesis is rejected at level `alpha`."""
        return self.pvalue < checks.probability("alpha", alpha)

    def _summary(self) -> tuple[str, dict[str, str]]:
        return f"Test that {self.hypothesis}", {
            "method": f"{self.method}, {self.exactness}",
            "statistic": number(self.statistic),
            "p-value": f"{self.pvalue:.4g}",
        } | self._notes
