"""From columns with roles to each group's data."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._ground.checks import Counts, Floats
from .._ground.inspections import Inspections
from .._ground.likelihood import Data, Totals
from .._ground.sample import NO_ENTRIES, Stop, from_units, tally
from . import dates, doubts, labels, logs, modes, status, tallies
from .names import plain
from .reading import Structure
from .roles import STATUSES, Roles
from .table import Table
from .values import BLANKS, DATE, DURATION, Column, Flags

MAX_UNITS = 10_000_000


@dataclass(frozen=True)
class Builder:
    """`codes` gathers, for the display, what was taken to mean a failure."""

    table: Table
    roles: Roles
    decimal: str | None
    stopped_by: Stop | None
    failure_codes: set[str] | None
    as_of: dates.AsOf | None
    dayfirst: bool | None
    codes: dict[str, list[str]] = field(default_factory=dict)
    structure: Structure = field(default_factory=Structure)

    def groups(self) -> dict[str, Data]:
        """Each group's data, whatever the causes of its failures."""
        roles = self.roles
        if "failures" in roles:
            modes.question_groups(roles, None)
            return self._totals() if "exposure" in roles else self._tallies()
        if "upper" in roles:
            return self._intervals()
        calendar = None
        if "start" in roles:
            times, going, calendar = dates.ages(roles, self.as_of, self.dayfirst)
        else:
            times, going = self._times("time")
            doubts.warn_of_odd_times(roles["time"], times, roles.warn)
        failed = self._failed(going)
        modes.question_groups(roles, failed)
        if "lower" in roles:
            seen = np.where(failed, self._numbers("lower", blank=math.nan), times)
            seen = np.where(np.isnan(seen), times, seen)
            if (seen != times).any():
                return self._inspections(seen, np.where(failed, times, math.inf))
        return self._samples(times, failed, calendar)

    @cached_property
    def _groups(self) -> tuple[list[str], Counts]:
        return labels.groups(self.roles, len(self.table))

    def _rows(self) -> dict[str, Counts]:
        return labels.rows_of(*self._groups)

    def _times(self, role: str, blank: float | None = None) -> tuple[Floats, Flags]:
        column = self.roles[role]
        if role in self.roles.named and column.mostly(DURATION):
            column = column.in_hours()
        return column.times(self.decimal, self.roles.warn, blank)

    def _numbers(self, role: str, blank: float | None = None) -> Floats:
        values, marked = self._times(role, blank)
        cause = f"has a survivor's mark, which {role}= cannot take"
        self.roles[role].require(~marked, cause)
        return values

    def _counts(self, role: str, default: int) -> Counts:
        if role not in self.roles:
            return np.broadcast_to(default, len(self.table))
        counts = self.roles[role].counts(self.decimal)
        if counts.sum(dtype=float) > MAX_UNITS:
            raise ValueError(
                f"the rows stand for over the limit of {MAX_UNITS:,} units"
            )
        return counts

    def _totals(self) -> dict[str, Data]:
        roles, index = self.roles, self._groups[1]
        failures, column = roles["failures"].counts(self.decimal), roles["exposure"]
        exposure = self._numbers("exposure")
        column.require((exposure > 0) | (failures == 0), "must be above 0")
        doubts.warn_of_total_row([exposure, failures], roles.warn)
        known, mode = [""], 0 * index
        if "mode" in roles:
            known, mode = modes.causes(roles, np.ones(index.size, dtype=bool), None)
        self.structure.cautions += doubts.pooled(roles, index * len(known) + mode)
        stop, found = self.stopped_by or "clock", dict[str, Data]()
        for name, rows in self._rows().items():
            counts, times = (
                np.bincount(mode[rows], each[rows], len(known))
                for each in (failures, exposure)
            )
            if not times.any() and exposure.any():
                roles.warn(f"group {name!r} has no exposure, and was left out")
                continue
            try:
                if not np.allclose(times, times[0], 1e-9, 0):
                    raise ValueError(
                        "the modes have different exposures, but every unit is exposed "
                        "to them all; give each a row with the total running time"
                    )
                found[name] = Totals(int(counts.sum()), times[0], stopped_by=stop)
            except ValueError as error:
                row = column.rows[rows[0]]
                raise ValueError(f"row {row}, in group {name!r}: {error}") from None
            if "mode" in roles:
                self.structure.modes[name] = {
                    each: Totals(int(count), times[0], stopped_by="clock")
                    for each, count in zip(known, counts, strict=True)
                }
        return found

    def _tallies(self) -> dict[str, Data]:
        roles = self.roles
        ages = self._numbers("upper" if "upper" in roles else "time")
        failed = self._counts("failures", 0)
        roles["failures"].require(
            (ages > 0) | (failed == 0), "counts failures at age 0"
        )
        working = self._counts("censored", 0) + self._counts("removals", 0)
        if "count" in roles:
            working = self._counts("count", 0) - failed
            roles["failures"].require(working >= 0, f"is more than {roles['count']}")
        self.structure.cautions += doubts.pooled(roles, self._groups[1])
        ordered = {n: x[np.argsort(ages[x])] for n, x in self._rows().items()}
        parts = {n: (ages[x], failed[x], working[x]) for n, x in ordered.items()}
        return dict(tallies.inspections(roles, parts))

    def _intervals(self) -> dict[str, Data]:
        lower, upper = self._numbers("lower", 0.0), self._numbers("upper", math.inf)
        known = ~(self.roles["lower"].blank & self.roles["upper"].blank)
        self.roles["lower"].require(known, "needs an age here or in the upper column")
        working = ~self._failed(np.isinf(upper))
        modes.question_groups(self.roles, ~working)
        lower = np.where(working & np.isfinite(upper), np.maximum(lower, upper), lower)
        return self._inspections(lower, np.where(working, math.inf, upper))

    def _inspections(self, lower: Floats, upper: Floats) -> dict[str, Data]:
        self.roles["lower"].require(lower <= upper, "is after the end of its interval")
        for role in {"entry", "removals", "mode", "system"} & self.roles.found.keys():
            column = self.roles[role]
            raise ValueError(
                f"inspections cannot use {role}. Survivors need rows of their own, "
                f"with a blank upper age; if {column} does not matter, pass "
                f"ignore={column}"
            )
        counts = self._counts("count", 1)
        return {
            name: Inspections(lower[rows], upper[rows], counts[rows])
            for name, rows in self._rows().items()
        }

    def _samples(
        self, times: Floats, failed: Flags, calendar: dates.Calendar | None
    ) -> dict[str, Data]:
        roles, stop, (names, group) = self.roles, self.stopped_by, self._groups
        known, mode = list[str](), group
        if "mode" in roles:
            known, mode = modes.causes(roles, failed, self.failure_codes)
            failed = mode >= 0
            self._note_causes(failed)
        counts, removals = self._counts("count", 1), self._counts("removals", 0)
        if removals.any() and np.array_equal(removals, ~failed):
            raise ValueError(
                f"column {roles['removals']} repeats the status, and would "
                "count each survivor twice; leave it out with ignore="
            )
        entry = self._entry(times)
        if "system" in roles:
            events = self._events(times, failed, entry, counts, calendar)
            table, entry, times, failed, _ = events
            group, mode = group[table], mode[table]
            counts = np.broadcast_to(1, table.size)
        elif entry is None and "count" not in roles:
            logs.question_repeats(roles, times, failed, group)
        if "start" in roles or entry is not None:
            stop = stop or "clock"
        if "removals" in roles and not (roles.has_status or "count" in roles):
            stop = stop or ("failure" if failed.all() else None)
        samples = dict[str, Data]()
        for name, rows in labels.rows_of(names, group).items():
            if "system" in roles:
                self.structure.logs[name] = events.only(rows) if names[1:] else events
            # The withdrawn units are survivors at their rows' times.
            units, fates = counts[rows], failed[rows]
            if "removals" in roles:
                extra = rows[removals[rows] > 0]
                units = np.append(units, removals[extra])
                fates = np.append(fates, np.zeros(extra.size, dtype=bool))
                rows = np.append(rows, extra)
            if not units.any():
                raise ValueError(f"every count is zero in group {name!r}")
            if known:  # one sort then serves every mode
                order = np.lexsort(logs.digits(times[rows]))
                rows, units, fates = rows[order], units[order], fates[order]
            ages, late = times[rows], NO_ENTRIES
            if entry is not None:
                starts = entry[rows]
                starts, entered = starts[starts > 0], units[starts > 0]
                # In a log each repair starts a stretch, so one sort can serve for both.
                if "system" in roles and np.array_equal(starts, ages[fates]):
                    ages[fates] = starts = np.sort(starts)
                late = tally(starts, entered)
            samples[name] = from_units(ages, fates, units, stop, late)
            if known:
                cause = mode[rows]
                # However the test stopped, one mode's count of failures is random.
                self.structure.modes[name] = {
                    each: from_units(ages, fates & (cause == i), units, "clock", late)
                    for i, each in enumerate(known)
                }
        return samples

    def _note_causes(self, failed: Flags) -> None:
        column = self.roles["mode"]
        for fate, rows in {"failure": failed, "survivor": ~failed}.items():
            seen = np.flatnonzero(np.bincount(column.places[rows]))
            self.codes.setdefault(fate, [column.distinct[i] for i in seen])

    def _events(
        self,
        times: Floats,
        failed: Flags,
        entry: Floats | None,
        counts: Counts,
        calendar: dates.Calendar | None,
    ) -> logs.Events:
        roles, until = self.roles, None
        if self.stopped_by == "failure" or "removals" in roles:
            raise ValueError("a repair log takes no removals, nor stopped_by='failure'")
        system = logs.systems(roles, self._groups[1])
        entry = 0 * times if entry is None else entry
        if calendar:
            # A system's age is counted from the first of its rows' starts.
            born = np.full(system.max() + 1, math.inf)
            np.minimum.at(born, system, calendar.began)
            delay = calendar.began - born[system]
            times, entry = np.round(times + delay, 8), np.round(entry + delay, 8)
            until = None if self.as_of is None else np.round(calendar.left + delay, 8)
        table = logs.Events(np.arange(times.size), entry, times, failed, system)
        events, assumed = logs.events(roles, table, counts, until)
        if assumed:
            roles.warn(assumed)
            self.structure.cautions.append(assumed)
        return events

    def _entry(self, times: Floats) -> Floats | None:
        """The ages at entry, if any unit entered late."""
        roles = self.roles
        if "entry" not in roles:
            return None
        column = roles["entry"]
        try:
            entry = self._numbers("entry")
            column.require(entry <= times, "is after the unit's own time")
            if entry.any() and self.stopped_by == "failure":
                raise ValueError("late entry needs stopped_by='clock'")
        except ValueError as error:
            if "entry" in roles.named:
                raise
            # A guess that does not fit was a wrong guess.
            roles.free += roles.found.pop("entry")
            roles.warn(
                f"{column} was left out; it cannot be entry=: {error}; "
                f"if that is right, pass ignore={column}"
            )
            return None
        if roles.guessed("entry") and column.called("(start|begin|from).*"):
            roles.warn(
                f"time before {column} was not counted; confirm it with "
                f"entry={column}, or for inspections use lower= and upper="
            )
        return entry if entry.any() else None

    def _failed(self, going: Flags) -> Flags:
        """Which rows are failures, given those that their times mark as survivors."""
        failed, roles = None, self.roles
        for role in filter(roles.__contains__, STATUSES):
            column = roles[role]
            if self.failure_codes is not None and failed is None:
                meaning = status.given_meanings(column, self.failure_codes, roles.warn)
            else:
                notes = () if role in roles.named else self._legends(column)
                meaning = status.meanings(column, role, notes, roles.warn)
            if "end" in roles and going[column.blank].all():
                # With no date of failure, there is nothing to record.
                gaps = (c for c in column.distinct if c.casefold() in BLANKS)
                meaning |= dict.fromkeys(gaps, False)
            found = column.mapped(meaning, _unclear(column, roles))
            marked = found & going
            column.require(~marked, "means a failure, but the time marks a survivor")
            if failed is None:
                self.codes["failure"] = [cell for cell in meaning if meaning[cell]]
                self.codes["survivor"] = [cell for cell in meaning if not meaning[cell]]
            else:
                column.require(found == failed, "contradicts the status")
            failed = found
        return ~going if failed is None else failed

    def _legends(self, column: Column) -> list[str]:
        """The column's name, and the titles that are not about another column."""
        others = [plain(each.name) for each in self.table.columns if each is not column]
        titles = dict.fromkeys(self.table.titles)
        ours = [line for line in titles if plain(line.partition(":")[0]) not in others]
        return [*ours, column.name]


def _unclear(column: Column, roles: Roles) -> str:
    if column.mostly(DATE):
        return f"is a date, and no status; try start= and end={column}"
    codes = column.distinct[:10]
    guess = status.likeliest_failure(codes)
    text = (
        f"is not a clear status. Say which of {codes} mean a failure, as in "
        f"failure_codes=[{guess!r}]; or if they are its causes, pass mode={column}"
    )
    if not (column.whole and "time" in roles):
        return text
    ages = roles["time"]
    return (
        f"{text}. If the column counts failures, pass count={column} for those at "
        f"exact ages, failures={column}, exposure={ages} in a summary, or for "
        f"Inspections of one cohort upper={ages}, failures={column} and its survivors "
        "in a column of removals="
    )
