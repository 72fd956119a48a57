"""Single estimates and limits in words, each noted for the report's table."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from .._ground.display import number, percent
from .._ground.results import Estimate, Interval
from .._ground.trust import Trust
from .._one_sample.evidence import Evidence
from .._one_sample.fit import fitted

COLUMNS = ["group", "quantity", "estimate", "low", "high", "level"]
RATIO = "hazard ratio"
LABELS = ["method", "exactness", "location", "caveat"]


@dataclass(frozen=True)
class Claims:
    """`fit_unit` is one failure a unit of time, in FITs, or 0 if none are wanted.

    A copy made by `replace` shares `rows`, so that all groups fill one table.
    """

    level: float
    unit: str
    fit_unit: float
    group: str = "all"
    rows: list[tuple[Any, ...]] = field(default_factory=list)

    def note(self, name: str, value: float, limits: Interval) -> None:
        labels = (getattr(limits, each) for each in LABELS)
        self.rows.append((self.group, name, value, *limits, limits.level, *labels))

    def time(self, value: float) -> str:
        return f"{number(value)} {self.unit}".rstrip()

    def low(self, estimate: Estimate) -> float:
        return estimate.interval(self.level, side="lower").low

    def life(self, subject: str, found: Evidence, p: float | None = None) -> str:
        """The mean life, or else the `p` quantile, and its lower limit."""
        model = fitted(found)
        estimate = model.quantile(p) if p else model.mean_life()
        limits = estimate.interval(self.level, side="lower")
        name = f"B{100 * p:g} life" if p else "mean life"
        self.note(name, estimate.value, limits)
        # Unless the data show otherwise, lifetimes are not negative.
        useful = limits.low > 0 or found.earliest < 0
        limit = "no lower limit above zero can be given"
        if useful:
            limit = f"it is at least {self.time(limits.low)}"
        return self._sentence(subject, found, self.time(estimate.value), limit, useful)

    def rate(self, subject: str, found: Evidence) -> str:
        """The same as `hazard`, but only if FITs were asked for."""
        return self.hazard(subject, found) if self.fit_unit else ""

    def hazard(self, subject: str, found: Evidence) -> str:
        """The failure rate and its upper limit."""
        factor, name, per = self.fit_unit, "failure rate in FITs", "FITs"
        if not factor:
            unit = self.unit.removesuffix("s") or "unit of time"
            factor, name, per = 1.0, "failure rate", f"per {unit}"
        limits = fitted(found).hazard().interval(self.level, side="upper")
        value, high = factor * found.hazard, factor * limits.high
        self.note(name, value, replace(limits, high=high))
        limit = f"it is at most {number(high)} {per}"
        if high == math.inf:
            limit = "no upper limit can be given"
        return self._sentence(
            subject, found, f"{number(value)} {per}", limit, high < math.inf
        )

    def _sentence(
        self, subject: str, found: Evidence, value: str, limit: str, useful: bool
    ) -> str:
        verdict = f"is estimated at {value}"
        if not found.failures:
            verdict = "cannot be estimated without a failure"
        elif not found.scale:
            verdict = "cannot be estimated, as no unit was seen working"
        link = "and" if verdict.startswith("is") == useful else "but"
        sure = f"with {percent(self.level)} confidence"
        return f"{subject} {verdict}, {link} {sure} {limit}."


def worth(trust: Trust, condition: str = "") -> str:
    """What follows "the limits are" or "the test is"."""
    method = f" ({trust.method})" if trust.method else ""
    reasons = (
        f"; note that {', and that '.join(trust.caveats)}" if trust.caveats else ""
    )
    return f"{trust.exactness}{method}{condition}{reasons}"


def p_text(value: float) -> str:
    # Two digits would put a value just beside 0.05 on neither side of it.
    digits = 3 if f"{value:.2g}" == "0.05" else 2
    return f"p = {value:.{digits}g}" if value >= 0.001 else "p < 0.001"
