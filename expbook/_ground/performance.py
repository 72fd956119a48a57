"""The result of studying an interval method."""

from dataclasses import dataclass

from .display import Summary, number, percent


@dataclass(frozen=True, repr=False)
class Performance(Summary):
    """How an interval method does over repeated life tests.

    Attributes
    ----------
    coverage : float
        The probability that the interval holds the true value.
    mean_length : float
        The expected length of the interval, which may be infinite.
    method : str
        The interval studied.
    level : float
        Its nominal level.
    setting : str
        The design and the true parameters.
    draws : int or None
        The number of simulated life tests, or None if nothing was simulated.
    """

    coverage: float
    mean_length: float
    method: str
    level: float
    setting: str
    draws: int | None

    def _summary(self) -> tuple[str, dict[str, str]]:
        return f"Performance of the {percent(self.level)} {self.method} interval", {
            "setting": self.setting,
            "coverage": f"{self.coverage:.4f}",
            "mean length": number(self.mean_length),
            "found by": f"{self.draws:,} replications" if self.draws else "calculation",
        }
