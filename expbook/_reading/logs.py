"""A repair log: a row for each event, at the system's cumulative age."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._ground.checks import Counts, Floats
from .._ground.display import counted
from . import names
from .labels import labels
from .roles import Roles
from .values import Column, Flags


class Events(NamedTuple):
    """Stretches of running, each from `entry` to `ages`. `rows` are the table's.

    They keep what a sample of late entrants forgets: which events were one system's.
    """

    rows: Counts
    entry: Floats
    ages: Floats
    failed: Flags
    system: Counts

    def only(self, which: Counts | Flags) -> "Events":
        return Events._make(each[which] for each in self)

    def in_order(self) -> "Events":
        """By system and age. At one age, repairs come before the end of observation."""
        found = self
        if (self.system[1:] < self.system[:-1]).any():
            found = self.only(np.lexsort(digits(self.system)))
        # Sorting is the slowest step, and most logs have each system's rows in order.
        step, failed = np.diff(found.ages), found.failed
        wrong = (step < 0) | ((step == 0) & (failed[1:] > failed[:-1]))
        if (wrong & (found.system[1:] == found.system[:-1])).any():
            keys = [~self.failed, *digits(self.ages, self.system)]
            return self.only(np.lexsort(keys))
        return found

    @property
    def systems(self) -> int:
        return int(np.count_nonzero(_ends(self.system)[0]))

    def repairs(self) -> tuple[Floats, Floats]:
        """The fraction of its system's time under watch at each repair, and that time.

        A repair that ends its system's record is left out.
        """
        first, last = _ends(self.system)
        clock = np.cumsum(self.ages - self.entry)
        which, before = np.cumsum(first) - 1, np.append(0, clock[last])
        watched, spans = clock - before[which], np.diff(before)[which]
        inside = self.failed & ~last & (spans > 0)
        return watched[inside] / spans[inside], spans[inside]


def digits(*columns: NDArray[Any]) -> list[NDArray[np.uint16]]:
    """Keys in the order of non-negative values, which numpy can sort by radix."""
    # Adding 0 turns -0.0 into 0.0.
    little = ((x + 0).astype(x.dtype.newbyteorder("<"), copy=False) for x in columns)
    keys = [key for x in little for key in x.view("<u2").reshape(x.size, -1).T]
    return keys[:1] + [key for key in keys[1:] if key.any()]


def _ends(system: Counts) -> tuple[Flags, Flags]:
    """Which of the sorted events are a system's first, and which its last."""
    changes = system[1:] != system[:-1]
    return np.append(True, changes), np.append(changes, True)


def systems(roles: Roles, group: Counts) -> Counts:
    """Each row's system. Groups may number theirs alike."""
    known, index = labels([roles["system"]], roles.warn)
    if not group.any():
        return index
    return np.unique(group * float(len(known)) + index, return_inverse=True)[1]


def events(
    roles: Roles, table: Events, counts: Counts, until: Floats | None
) -> tuple[Events, str]:
    """The rows in order, each entering at the one before; and what had to be assumed.

    `until` is the age of each row's system when the records end, if that is known.
    """
    column = roles["system"]
    if "time" in roles and roles["time"].called(names.GAPS):
        raise ValueError(
            f"system= needs cumulative ages, and {roles['time']} names the gaps "
            "between repairs; add them up, or for the rate alone leave out system="
        )
    if "count" in roles:
        roles["count"].require(table.failed | (counts < 2), "counts several systems")
        table = table._replace(failed=table.failed & (counts > 0))
        table = table.only(np.repeat(table.rows, counts.clip(1)))
    found = table.in_order()
    first, last = _ends(found.system)
    previous = np.roll(found.ages, 1)
    previous[first] = 0
    found = found._replace(entry=np.maximum(found.entry, previous))

    def named(which: Flags) -> str:
        return f"{column.cells[found.rows[which.argmax()]]!r}"

    # A survivor's row with more to follow at once is only a reading of the meter.
    reading = ~found.failed & ~last & (np.roll(found.entry, -1) == found.ages)
    if reading.any() and not table.entry.any():
        roles.warn(
            f"system {named(reading)} goes on after a row that marks it as running, "
            "and was taken to be watched throughout. The times must be cumulative "
            "ages, not the gaps between repairs; and if two systems have one name, "
            "tell them apart with group="
        )
    unended, assumed = last & found.failed, ""
    if unended.any() and until is None:
        assumed = (
            f"the log has no end of observation for {counted(unended.sum(), 'system')}"
            f", such as {named(unended)}, so each is taken to have been watched only "
            "up to its last repair, at a cumulative age. If it ran on, or systems "
            "with no repair are missing, the failure rate is overstated"
        )
        seen = (
            [column.cells[row] for row in found.rows[last]] if "group" in roles else []
        )
        if len(set(seen)) < len(seen):
            raise ValueError(
                f"{column} has the same system in several groups of "
                f"{roles.found['group']}, without an end for each; if that column "
                f"describes repairs, pass mode={roles['group']}, or ignore it"
            )
    # The next stretch begins where the first of a run of readings did.
    if reading.any():
        starts = np.where(np.roll(reading, 1), 0, np.arange(reading.size))
        found = found._replace(entry=found.entry[np.maximum.accumulate(starts)])
    if until is not None and unended.any():
        at, ends = np.flatnonzero(unended), found.only(unended)
        ages = np.maximum(until[ends.rows], ends.ages)
        ends = ends._replace(entry=ends.ages, ages=ages, failed=~ends.failed)
        found = Events._make(map(np.insert, found, [at + 1] * len(found), ends))
        reading = np.insert(reading, at + 1, False)
    return found.only(~reading) if reading.any() else found, assumed


def question_repeats(roles: Roles, ages: Floats, failed: Flags, group: Counts) -> None:
    """Rows that share an identifier would each be read as a new unit."""
    grouping = roles.found.get("group", [])
    if "time" in roles and roles["time"].called(names.GAPS):
        return
    for column in sorted(
        roles.free + grouping, key=lambda c: not c.called(names.SYSTEM)
    ):
        by_name = column.called(names.SYSTEM)
        if column in grouping or not by_name:
            suspect = (by_name or column not in grouping) and _each_ends_once(
                column, ages, failed
            )
        else:
            # Rows that start on different dates are different lives.
            apart = roles["start"].places if "start" in roles else 0
            suspect = _repeats(column, group + apart * (group.max() + 1.0))
        if suspect:
            other = "" if column in grouping else f", and if not, ignore={column}"
            roles.warn(
                f"column {column} repeats, and each row was read as a new unit; if the "
                f"times are the cumulative ages of repaired systems, pass "
                f"system={column}{other}"
            )
            return


def _repeats(column: Column, group: Floats) -> bool:
    if len(column.distinct) == len(column.cells):
        return False
    keys = (group * len(column.distinct) + column.places)[~column.blank]
    return np.unique(keys).size < keys.size


def _each_ends_once(column: Column, ages: Floats, failed: Flags) -> bool:
    """Whether each name has just one survivor, at its greatest age, as in a log."""
    survivors = np.count_nonzero(~failed)
    if not 1 < survivors == len(column.distinct) <= failed.size - 2:
        return False
    ends = np.full(survivors, -1.0)
    ends[column.places[~failed]] = ages[~failed]
    return bool((ages <= ends[column.places]).all())
