"""One validated, immutable type for the outcome of a life test."""

import math
import warnings
from collections.abc import Mapping
from typing import Any, Literal, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import checks
from .checks import Counts, Floats
from .display import failures_among

Stop = Literal["clock", "failure"]
STOPS = ("clock", "failure")
Entries = tuple[Floats, Counts]
NO_ENTRIES: Entries = np.empty(0), np.empty(0, dtype=np.int32)
# Each failure is stored as a time of its own.
_MOST_FAILURES = 100_000_000
STOP_ASSUMED = (
    "every survivor left at the time of a failure, so the test is taken to have "
    "stopped at a failure; say stopped_by='failure' if it did, or stopped_by='clock' "
    "for a set time or field data, which gives wider limits"
)

_ANY_DATA = "fit(sample, location=0), hazard_ratio and posterior take these"
_INSTEAD = {
    "Totals": _ANY_DATA,
    "Inspections": _ANY_DATA,
    "Fit": "its data are fit.sample",
    "DataFrame": "read_samples(frame) makes samples from its columns",
}


class Sample:
    """The outcome of one life test, under any censoring scheme.

    Make one with `complete`, `type2`, `doubly`, `progressive`, `type1`, `hybrid` or
    `right_censored`. Each takes lists, arrays or pandas Series, and copies them. Ties
    and zeros are kept. Negative times are allowed, since the origin of time is yours
    to choose.

    Attributes
    ----------
    times : ndarray
        The observed failure times, in increasing order.
    n : int
        Units on test.
    m : int
        Failures observed.
    scheme : str
        "complete", "type-II", "doubly censored", "progressive", "type-I", "hybrid" or
        "right-censored".
    first : int
        The rank of ``times[0]`` among all failures: 1 unless early ones were missed.
    withdrawal_times : ndarray
        When working units left the test, in increasing order.
    withdrawal_counts : ndarray
        How many left at each of those times.
    entry_times : ndarray
        The ages at which late entrants were first watched, in increasing order.
    entry_counts : ndarray
        How many entered at each of those ages.
    stop : float or None
        The time set for a type-I or hybrid test to stop.
    last : int or None
        The failure that would stop such a test sooner, which is n for type-I.
    stop_assumed : bool
        Whether a stop at a failure was read from tied times, and not stated.

    Examples
    --------
    >>> import expbook as eb
    >>> eb.Sample.type2([162, 200, 271], n=19)
    Sample(type-II: 3 failures among 19 units, 16 withdrawn)
    """

    times: Floats
    n: int
    m: int
    scheme: str
    first: int
    withdrawal_times: Floats
    withdrawal_counts: Counts
    entry_times: Floats
    entry_counts: Counts
    stop: float | None
    last: int | None
    stop_assumed: bool

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError(
            "say how the data were censored: use Sample.complete, Sample.type2, "
            "Sample.doubly, Sample.progressive, Sample.type1, Sample.hybrid or "
            "Sample.right_censored"
        )

    @classmethod
    def complete(cls, times: ArrayLike) -> "Sample":
        """Every unit was watched until it failed. `times` may be in any order.

        >>> Sample.complete([5, 8, 6, 7]).times
        array([5., 6., 7., 8.])
        """
        return _assemble("complete", _sorted_times(times), np.empty(0), [])

    @classmethod
    def type2(cls, times: ArrayLike, n: int) -> "Sample":
        """The first ``len(times)`` failures of `n` units, after which the test stopped.

        >>> Sample.type2([5, 6, 7], n=10).removals
        array([0, 0, 7])
        """
        return cls._consecutive("type-II", times, n, 1)

    @classmethod
    def doubly(cls, times: ArrayLike, n: int, first: int) -> "Sample":
        """Failures number `first`, `first` + 1, ... of `n` units.

        The ``first - 1`` earlier failures happened, but their times are not known.

        >>> Sample.doubly([24.4, 28.6, 43.2], n=12, first=3)
        Sample(doubly censored: 3 failures among 12 units, 2 missed, 7 withdrawn)
        """
        first = checks.count("first", first, minimum=1)
        return cls._consecutive("doubly censored", times, n, first)

    @classmethod
    def progressive(cls, times: ArrayLike, removals: ArrayLike) -> "Sample":
        """At failure i, ``removals[i]`` survivors, chosen at random, were withdrawn.

        `times` must be in increasing order, so that each removal has its failure.

        >>> Sample.progressive([5, 6, 9], removals=[2, 0, 3]).n
        8
        """
        failures = _times(times)
        withdrawn = checks.vector("removals", checks.counts("removals", removals))
        checks.one_each("removals", withdrawn, "times", failures)
        in_order = np.diff(failures, prepend=failures[0]) >= 0
        checks.require(
            "times", failures, in_order, "must be at least the time before it"
        )
        return _assemble("progressive", failures, failures, withdrawn)

    @classmethod
    def type1(cls, times: ArrayLike, n: int, stop: float) -> "Sample":
        """The failures among `n` units, not replaced, that all ran until time `stop`.

        `times` may be empty. With a known location, `fit` gives exact limits.

        >>> Sample.type1([4, 9, 11], n=10, stop=50)
        Sample(type-I: 3 failures among 10 units, 7 withdrawn)
        """
        return cls._timed("type-I", times, n, stop, n)

    @classmethod
    def hybrid(cls, times: ArrayLike, n: int, stop: float, failures: int) -> "Sample":
        """As `type1`, but failure number `failures` would have ended the test sooner.

        >>> Sample.hybrid([4, 9, 11], n=10, stop=50, failures=3).total_time()
        101.0
        """
        return cls._timed("hybrid", times, n, stop, failures)

    @classmethod
    def right_censored(
        cls,
        times: ArrayLike,
        failed: ArrayLike,
        *,
        stopped_by: Stop | None = None,
        entry: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> "Sample":
        """Each unit's last time on test, and whether it failed then (True or 1).

        Parameters
        ----------
        times, failed : array_like
            One entry for each unit, in any order.
        stopped_by : {"clock", "failure"}, optional
            "clock" for field data, or a test that ran for a set time. "failure" for
            a test that withdrew survivors only at set failures; the result is then
            a progressive sample. The data settle this unless every survivor left
            at the time of a failure, when "failure" is assumed, with a warning.
        entry : array_like, optional
            The age at which each unit began to be watched, or 0 if from new. A unit
            is not at risk, and adds no time on test, before then.
        counts : array_like, optional
            How many units each entry stands for. The default is one.

        Examples
        --------
        >>> Sample.right_censored([5, 6, 8, 8], failed=[1, 1, 0, 0])
        Sample(right-censored: 2 failures among 4 units, 2 withdrawn)
        >>> Sample.right_censored([5, 6, 6, 6], [1, 1, 0, 0], stopped_by="failure")
        Sample(type-II: 2 failures among 4 units, 2 withdrawn)
        """
        last_seen, did_fail = _times(times), _indicators("failed", failed)
        checks.one_each("failed", did_fail, "times", last_seen)
        units = checks.unit_counts(counts, "times", last_seen)
        entries = _checked_entries(entry, last_seen, units)
        if checked_stop(stopped_by) == "failure" and entries[0].size:
            raise ValueError("with entry, the limits are those of stopped_by='clock'")
        stop = "clock" if entries[0].size else stopped_by
        sample = from_units(last_seen, did_fail, units, stop, entries)
        if sample.stop_assumed:
            warnings.warn(STOP_ASSUMED, stacklevel=2)
        return sample

    @staticmethod
    def _consecutive(scheme: str, times: ArrayLike, n: int, first: int) -> "Sample":
        failures = _sorted_times(times)
        failed = first - 1 + failures.size
        survivors = checks.count("n", n, minimum=1) - failed
        if survivors < 0:
            raise ValueError(
                f"n must be at least the {failed} units that failed, not {n}"
            )
        return _assemble(scheme, failures, failures[-1:], [survivors], first)

    @staticmethod
    def _timed(
        scheme: str, times: ArrayLike, n: int, stop: float, last: int
    ) -> "Sample":
        failures, stop = checks.reals("times", times), checks.real("stop", stop)
        n, last = checks.count("n", n, 1), checks.count("failures", last, 1)
        if failures.shape != (0,):
            checks.vector("times", failures)
        checks.require(
            "times", failures, failures <= stop, f"must be at most stop, {stop:g}"
        )
        if not failures.size <= last <= n:
            least = f"at least the {failures.size} units that failed"
            if scheme == "type-I":
                raise ValueError(f"n must be {least}, not {n}")
            raise ValueError(
                f"failures must be {least}, and at most n = {n}, not {last}; "
                "enter a failure that tied with the last as a survivor"
            )
        failures.sort()
        end = failures[-1:] if failures.size == last else np.array([stop])
        return _assemble(scheme, failures, end, [n - failures.size], plan=(stop, last))

    @property
    def by_clock(self) -> bool:
        """Whether the number of failures was random, and not fixed in advance."""
        return self.scheme in ("type-I", "hybrid", "right-censored")

    @property
    def removals(self) -> Counts:
        """How many units were withdrawn at each failure."""
        if self.by_clock:
            raise ValueError(
                f"a {self.scheme} sample's withdrawals do not fall on failures; "
                "see withdrawal_times and withdrawal_counts"
            )
        return np.pad(self.withdrawal_counts, (self.m - self.withdrawal_counts.size, 0))

    def total_time(self, origin: float = 0.0) -> float:
        """Total time on test after `origin`, over failures and withdrawn units.

        The missed early failures of a doubly censored sample add nothing, and nor
        does a late entrant's time before it entered.

        >>> Sample.type2([5, 6, 7], n=5).total_time()
        32.0
        """
        origin = checks.real("origin", origin)
        if self.m and origin > self.times[0]:
            raise ValueError(
                f"origin must be at most the first failure, {self.times[0]:g}, "
                f"not {origin:g}"
            )
        with np.errstate(over="ignore", invalid="ignore"):
            survived = np.maximum(self.withdrawal_times - origin, 0)
            total = (self.times - origin).sum() + survived @ self.withdrawal_counts
            if self.entry_times.size:
                unwatched = np.maximum(self.entry_times - origin, 0) @ self.entry_counts
                total = max(total - unwatched, 0)
        if not math.isfinite(total):
            raise ValueError("times are too large to add up; use a larger unit")
        return float(total)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Sample cannot be changed; make a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Sample cannot be changed; make a new one")

    def _parts(self) -> tuple[Any, ...]:
        withdrawals = self.withdrawal_times, self.withdrawal_counts
        return self.scheme, self.times, *withdrawals, self.first

    def _extras(self) -> tuple[Any, ...]:
        return (self.stop, self.last), (self.entry_times, self.entry_counts)

    def __reduce__(self) -> tuple[Any, ...]:
        # Copying or unpickling an array would otherwise make it writable again.
        return _assemble, (*self._parts(), self.stop_assumed, *self._extras())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sample):
            return NotImplemented
        ours, theirs = ((*each._parts(), *each._extras()) for each in (self, other))
        return all(map(np.array_equal, ours, theirs))

    def __hash__(self) -> int:
        return hash((self.scheme, self.n, self.m, *self.times[:1]))

    def __str__(self) -> str:
        missed = self.first - 1
        others = {"missed": missed, "withdrawn": self.n - self.m - missed}
        others["entered late"] = sum(self.entry_counts.tolist())
        parts = [failures_among(self.m, self.n)]
        parts += [f"{count:,} {fate}" for fate, count in others.items() if count]
        scheme = self.scheme
        if scheme == "progressive" and not self.withdrawal_counts[:-1].any():
            scheme = "type-II" if self.n > self.m else "complete"
        return f"{scheme}: {', '.join(parts)}"

    def __repr__(self) -> str:
        return f"Sample({self})"


def checked_sample(name: str, value: object) -> Sample:
    """`value`, once known to be a Sample."""
    if not isinstance(value, Sample):
        raise not_a_sample(name, value)
    return value


def not_a_sample(name: str, value: object, advice: str = "") -> TypeError:
    """An error that says what to do with this instead."""
    kind = type(value).__name__
    advice = advice or _INSTEAD.get(
        kind, "for uncensored lifetimes use Sample.complete(times)"
    )
    if isinstance(value, Mapping) and value:
        kind = f"a dict of the groups {list(value)[:10]}"
        advice = f"choose one, as in {name}[{next(iter(value))!r}], or use report"
    if isinstance(value, list | tuple) and any(map(is_data, value)):
        advice = "give groups one by one, as in equal_scales(*groups)"
    return TypeError(f"{name} must be a Sample, not {kind}; {advice}")


def is_data(value: object) -> bool:
    return type(value).__name__ in ("Sample", "Totals", "Inspections", "CensoredData")


def checked_stop(stopped_by: Stop | None) -> Stop | None:
    if stopped_by is not None:
        checks.choice("stopped_by", stopped_by, STOPS)
    return stopped_by


def from_units(
    last_seen: Floats,
    failed: NDArray[np.bool_],
    units: Counts,
    stopped_by: Stop | None,
    entries: Entries = NO_ENTRIES,
) -> Sample:
    """`Sample.right_censored` for checked arguments. The caller gives the warning."""
    if units[failed].sum() > _MOST_FAILURES:
        raise ValueError(
            f"counts stand for over {_MOST_FAILURES:,} failures; give them as Totals"
        )
    failures = _sorted(np.repeat(last_seen[failed], checks.as_counts(units[failed])))
    when, how_many = tally(last_seen[~failed], units[~failed])
    between = when
    if stopped_by != "clock":
        between = when[np.append(failures, np.nan)[failures.searchsorted(when)] != when]
    if between.size and stopped_by == "failure":
        raise ValueError(
            "stopped_by='failure' needs every survivor to leave at a failure, but one "
            f"left at {between[-1]:g}; stopped_by='clock' allows for any such times"
        )
    if between.size or stopped_by == "clock":
        return clock_sample(failures, when, how_many, entries)
    if not when.size:
        return _assemble("complete", failures, when, how_many)
    removals = np.zeros(failures.size, dtype=int)
    removals[np.searchsorted(failures, when, side="right") - 1] = how_many
    assumed = stopped_by is None
    return _assemble("progressive", failures, failures, removals, stop_assumed=assumed)


def clock_sample(
    failures: Floats, when: Floats, how_many: Counts, entries: Entries = NO_ENTRIES
) -> Sample:
    """A right-censored sample from sorted failures, withdrawals and entries."""
    withdrawals = when[how_many > 0], how_many[how_many > 0]
    return _assemble("right-censored", failures, *withdrawals, entries=entries)


def last_time(sample: Sample) -> float:
    """The longest time for which any unit was watched."""
    return float(
        max(sample.times[-1:].tolist() + sample.withdrawal_times[-1:].tolist())
    )


def _assemble(
    scheme: str,
    times: Floats,
    when: Floats,
    how_many: ArrayLike,
    first: int = 1,
    stop_assumed: bool = False,
    plan: tuple[float | None, int | None] = (None, None),
    entries: Entries = NO_ENTRIES,
) -> Sample:
    # Pickles call this by name, with these arguments in this order.
    withdrawn = checks.as_counts(how_many)
    if (survivors := withdrawn.sum(dtype=float)) > checks.MAX_COUNT:
        raise ValueError("removals must add up to at most 2**53")
    entered = checks.as_counts(entries[1]) if entries[0].size else entries[1]
    for array in (times, when, withdrawn, entries[0], entered):
        array.flags.writeable = False
    sample = object.__new__(Sample)
    vars(sample).update(
        times=times,
        n=first - 1 + times.size + int(survivors),
        m=times.size,
        scheme=scheme,
        first=first,
        withdrawal_times=when,
        withdrawal_counts=withdrawn,
        entry_times=entries[0],
        entry_counts=entered,
        stop=plan[0],
        last=plan[1],
        stop_assumed=stop_assumed,
    )
    return sample


def _times(times: ArrayLike) -> Floats:
    return checks.vector("times", checks.reals("times", times))


def _sorted_times(times: ArrayLike) -> Floats:
    array = _times(times)
    array.sort()
    return array


def _indicators(name: str, values: ArrayLike) -> NDArray[np.bool_]:
    given = checks.vector(name, np.asanyarray(values))
    if given.dtype == object:
        checks.refuse_missing(name, given)
        given = np.array(given.tolist())
    numbers = checks.reals(name, given.astype(int) if given.dtype == bool else given)
    checks.require(
        name, numbers, np.isin(numbers, (0, 1)), "must be 1 (True) or 0 (False)"
    )
    return numbers.astype(bool)


def _checked_entries(
    entry: ArrayLike | None, last_seen: Floats, units: Counts
) -> Entries:
    if entry is None:
        return NO_ENTRIES
    ages = checks.reals("entry", entry)
    checks.one_each("entry", ages, "times", last_seen)
    checks.require("entry", ages, ages >= 0, "must be at least 0")
    checks.require("entry", ages, ages <= last_seen, "must be at most the unit's time")
    return tally(ages[ages > 0], units[ages > 0])


def _sorted(times: Floats) -> Floats:
    return times if (times[1:] >= times[:-1]).all() else np.sort(times)


def tally(times: Floats, units: Counts) -> tuple[Floats, Counts]:
    """The distinct times that have any units, and how many each has."""
    if times.size and (units == 1).all():  # no need for a slow argsort
        times = _sorted(times)
        firsts = np.flatnonzero(np.append(True, times[1:] != times[:-1]))
        return times[firsts], np.diff(firsts, append=times.size)
    distinct, which = np.unique(times[units > 0], return_inverse=True)
    return distinct, checks.as_counts(np.bincount(which, units[units > 0]))
