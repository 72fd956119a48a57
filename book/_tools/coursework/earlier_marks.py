"""What earlier spreadsheets hold: results, and whatever the instructor typed."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import openpyxl

from book._tools.coursework.arithmetic import as_number
from book._tools.coursework.feedback import Verdict
from book._tools.coursework.numbered_folders import numbered
from book._tools.coursework.submissions import Problem

WORKBOOK = "marks.xlsx"
UNEDITED = ".unedited.xlsx"
TOTALS = (
    "Student",
    "Set",
    "Status",
    "Numerical",
    "Numerical out of",
    "By hand",
    "By hand out of",
    "Total",
    "Comment",
    "File",
    "Copy",
    "Name",
    "As marked",
)
NEEDED = {
    "Totals": (
        "Student",
        "Set",
        "Numerical",
        "By hand",
        "Total",
        "Comment",
        "File",
        "Copy",
    ),
    "Answers": ("Student", "Set", "Answer", "Typed", "Marks", "Out of", "Feedback"),
    "Problems": ("Student", "Set", "File", "Problem"),
}
Row = dict[str, Any]


class _EditError(ValueError):
    """A change to the spreadsheet that would lose marks, and can be undone."""


@dataclass
class Earlier:
    """One student's work on one copy of a set, as the spreadsheets last had it."""

    file: str | None = None
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    # By heading in Totals, and by answer in Answers.
    typed: Row = field(default_factory=dict)
    regraded: dict[str, Any] = field(default_factory=dict)


# By student, set and copy.
History = dict[tuple[str, str, str], Earlier]


def read_history(out: Path, keys: dict[str, Any]) -> tuple[History, list[Problem]]:
    """Every run is read, because one may hold only its own week's set.

    The copy `UNEDITED` comes first, so that deleting a row loses nothing.
    """
    history: History = {}
    problems = []
    for run, name in product([*numbered(out / "earlier"), out], [UNEDITED, WORKBOOK]):
        try:
            if (path := run / name).exists():
                _add(history, _sheets(path), keys)
        except Exception as error:  # a damaged archive can make openpyxl raise anything
            if isinstance(error, _EditError) and run == out:
                raise ValueError(f"{path}: {error}, and mark again") from None
            message = (
                "It cannot be read, so nothing that was typed in it was carried over. "
                "It is kept under earlier."
            )
            problems.append(Problem("", "", str(path.relative_to(out)), message))
    return history, problems


def _sheets(path: Path) -> dict[str, list[Row]]:
    typed, results = (openpyxl.load_workbook(path, data_only=x) for x in (False, True))
    sheets = {}
    for title, needed in NEEDED.items():
        if title not in typed:
            raise _EditError(f"put back the sheet {title}")
        headings: list[str] = []
        for cell in typed[title][1]:
            heading = str(cell.value or "Column")
            is_taken = heading in headings or not cell.value
            headings.append(heading + f" {cell.column_letter}" * is_taken)
        if lost := [each for each in needed if each not in headings]:
            raise _EditError(f"put back the heading {lost[0]!r} in {title}")
        _, *pairs = zip(typed[title].rows, results[title].rows, strict=True)
        sheets[title] = [_row(headings, *pair) for pair in pairs]
    return sheets


def _row(headings: list[str], typed: Sequence[Any], results: Sequence[Any]) -> Row:
    """The values, with a formula's result if it has one, and None for our own sum."""
    cells, row = dict(zip(headings, typed, strict=True)), {}
    for (heading, cell), result in zip(cells.items(), results, strict=True):
        row[heading] = cell.value
        if cell.data_type == "f":
            found = result.value, as_number(cell.value[1:]), cell.value
            row[heading] = next(each for each in found if each is not None)
        if heading == "Total" and "By hand" in cells:
            # Sorting the rows or adding a column changes the references.
            first, second = (cells[x].column_letter for x in ("Numerical", "By hand"))
            if re.fullmatch(rf"=SUM\({first}\d+, ?{second}\d+\)", str(cell.value)):
                row[heading] = None
    return row


def _add(history: History, sheets: dict[str, list[Row]], keys: dict[str, Any]) -> None:
    lines: dict[tuple[str, str, str], list[Row]] = defaultdict(list)
    for title in ("Answers", "Problems"):
        for row in sheets[title]:
            lines[title, row["Student"], row["Set"]].append(row)
    copies = {(student, name): copy for student, name, copy in history}
    for row in sheets["Totals"]:
        if all(each is None for each in row.values()):
            continue
        who = str(row["Student"]), str(row["Set"])
        copies[who] = row["Copy"] or _issued(*who, keys)
        found = history.setdefault((*who, copies[who]), Earlier())
        if row["File"]:
            found.file = row["File"]
            found.problems = [
                Problem(*who, each["File"], each["Problem"])
                for each in lines["Problems", *who]
                if each["File"] == row["File"]
            ]
        answers = lines["Answers", *who]
        marked = sum(_verdict(each).marks for each in answers) if answers else None
        own = ["By hand", "Comment", "Total", *(x for x in row if x not in TOTALS)]
        own += ["Numerical"] * (row["Numerical"] != row.get("As marked", marked))
        found.typed = {each: row[each] for each in own if row[each] is not None}
    for who, copy in copies.items():
        found = history[*who, copy]
        for row in lines["Answers", *who]:
            verdict = found.verdicts[row["Answer"]] = _verdict(row)
            found.regraded[row["Answer"]] = row["Marks"] or 0
            if found.regraded[row["Answer"]] == verdict.marks:
                del found.regraded[row["Answer"]]


def _issued(student: str, name: str, keys: dict[str, Any]) -> str:
    """The copy that a row added by the instructor must mean."""
    try:
        return str(keys["sets"][name]["copies"][student]["data"])
    except KeyError:
        raise _EditError(
            f"a row of Totals is for the student {student!r} and the set {name!r}, "
            "which have no key. Correct it or move it to another sheet"
        ) from None


def _verdict(row: Row) -> Verdict:
    """Spreadsheets with no "As marked" column show the marker's mark in its words."""
    feedback = str(row["Feedback"] or "")
    marks = row.get("As marked", row["Out of"] * feedback.startswith("Right."))
    return Verdict("" if row["Typed"] is None else str(row["Typed"]), marks, feedback)
