"""Signs that a table which parses does not mean what it seems to."""

import re
from collections.abc import Sequence

import numpy as np

from .._ground.checks import Floats
from .header import is_note, is_time, plain
from .values import Column, Warn

_SUMMARY = re.compile(r"(totals?|sum|mean|average|avg|median|mtbf|mttf)\b")
_SURVIVOR = re.compile(
    r"suspen|censor|running|surviv|alive|working|unfailed|no(t)? fail|^(pass(ed)?|ok)$"
)
_LEGEND = re.compile(r"([01]) *[=:] *(\w+)")
_FAILURE = re.compile(r"fail|dead|die|death|event|broke")


def refuse_summary_rows(column: Column) -> None:
    """A row of totals under the data would otherwise pass for one more unit."""
    if is_note(column.name):
        return
    for index in range(max(len(column.cells) - 5, 0), len(column.cells)):
        cell = column.cells[index]
        if _SUMMARY.match(plain(cell)) and column.cells.count(cell) == 1:
            column.refuse(index, "marks a summary row; delete it")


def refuse_hidden_status(column: Column, numbers_too: bool) -> None:
    """With no status column, every survivor would be counted as a failure."""
    words = {cell.casefold() for cell in set(column.cells)}
    coded = column.looks_like_status() and (numbers_too or not words & {"0", "1"})
    if coded or any(map(_SURVIVOR.search, words)):
        raise ValueError(
            f"column {column.name!r} may say which units failed; name it with "
            "status=, censored= or group=, or leave it out with ignore="
        )


def refuse_reversed_legend(column: Column, one_means_failed: bool) -> None:
    """A header such as "status (1 = censored)" overrules its usual sense."""
    for digit, word in _LEGEND.findall(column.name.casefold()):
        if bool(_FAILURE.match(word)) != ((digit == "1") == one_means_failed):
            raise ValueError(
                f"column {column.name!r} is not coded in the usual way; name it with "
                "status= if 1 means a failure, or else censored="
            )


def refuse_mixed_units(column: Column) -> None:
    if plain(column.name) in ("unit", "units"):
        units = {
            cell.casefold().rstrip("s") for cell in set(column.cells) if is_time(cell)
        }
        if len(units) > 1:
            raise ValueError(f"times are in several units, {sorted(units)}; use one")


def warn_of_odd_times(cells: Sequence[str], times: Floats, warn: Warn) -> None:
    if (
        times.size > 3
        and 0 < times[-1]
        and np.isclose(times[-1], times[:-1].sum(), 1e-9, 0)
    ):
        warn("the last time is the sum of the others; if it is a total, delete its row")
    if all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d", cell) for cell in cells):
        warn("the times look like dates; lifetimes are needed")
