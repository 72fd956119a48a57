"""The spreadsheet of marks, and each student's feedback."""

import math
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

from book._tools.coursework.earlier_marks import TOTALS, UNEDITED, WORKBOOK
from book._tools.coursework.gradebook import GRADEBOOK, course_totals, write_gradebook
from book._tools.coursework.marking import Result
from book._tools.coursework.numbered_folders import next_numbered
from book._tools.coursework.roster import name_of
from book._tools.coursework.spreadsheets import Formula, printable, write_workbook
from book._tools.coursework.submissions import Problem

TOTAL = Formula("=SUM(D{row},F{row})")
ANSWERS = (
    "Student",
    "Set",
    "Answer",
    "Typed",
    "Right value",
    "Marks",
    "Out of",
    "Feedback",
    "As marked",
)
PROBLEMS = ("Student", "Set", "File", "Problem")
BY_HAND = (
    "These marks are for your numerical answers alone. The marks for derivations and\n"
    "reasoning are given by hand, and are not included."
)


def feedback_text(student: str, results: list[Result]) -> str:
    lines = [f"Feedback for {student}", "", BY_HAND]
    for result in results:
        if not result.file:
            lines += ["", f"Set {result.set_name}: no notebook of yours was marked."]
            lines += ["  If you handed one in, ask your instructor."]
            continue
        marks = result.typed.get("Numerical", f"{result.marks:g}")
        lines += ["", f"Set {result.set_name}: {marks} of {result.out_of:g}"]
        for name, verdict in result.verdicts.items():
            entry = result.key[name]
            line = f"  {name} ({result.marks_for(name)} of {entry['marks']:g}). "
            line += f"You gave {verdict.typed}. " if verdict.typed else ""
            line += verdict.feedback
            if not verdict.marks:
                digits = ".0f" if entry["exact"] else ".5g"
                line += f" The right value is {entry['value']:{digits}}."
            lines.append(line.replace("\n", r"\n"))
    return printable("\n".join(lines)) + "\n"


def _sheets(
    results: list[Result], problems: list[Problem], keys: dict[str, Any]
) -> dict[str, list[Sequence[object]]]:
    troubled = {(each.student, each.set_name) for each in problems}
    added = (at for each in results for at in each.typed)
    headings = list(dict.fromkeys([*TOTALS, *added]))
    totals: list[Sequence[object]] = [headings]
    answers: list[Sequence[object]] = [ANSWERS]
    for each in results:
        who = each.student, each.set_name
        if each.file:
            status = "marked; see Problems" if who in troubled else "marked"
        elif troubled & {who, (each.student, "")}:
            status = "not marked; see Problems"
        else:
            status = "missing"
        numerical = each.marks if each.file and not math.isnan(each.marks) else None
        by_hand = (None, each.set_marks - each.out_of)
        person = name_of(keys.get("people", {}).get(each.student, {}))
        last = (TOTAL, None, each.file, each.copy, person, numerical)
        values = (*who, status, numerical, each.out_of, *by_hand, *last)
        row = dict(zip(TOTALS, values, strict=True)) | each.typed
        totals.append([row.get(at) for at in headings])
        for name, verdict in each.verdicts.items():
            entry = each.key[name]
            marks = (
                each.marks_for(name),
                entry["marks"],
                verdict.feedback,
                verdict.marks,
            )
            answers.append((*who, name, verdict.typed, entry["value"], *marks))
    return {
        "Totals": totals,
        "Answers": answers,
        "Problems": [PROBLEMS, *map(astuple, problems)],
        "Course": course_totals(results, keys),
    }


def write_marks(
    results: list[Result], problems: list[Problem], keys: dict[str, Any], out: Path
) -> Path | None:
    """Write the marks and the feedback, and say where those they replace now are."""
    out.mkdir(parents=True, exist_ok=True)
    kept = next_numbered(out / "earlier")
    # Nothing is moved until all that replaces it has been written.
    with tempfile.TemporaryDirectory(dir=out) as name:
        new = Path(name)
        write_workbook(new / WORKBOOK, _sheets(results, problems, keys), ["Course"])
        shutil.copy(new / WORKBOOK, new / UNEDITED)
        write_gradebook(new / GRADEBOOK, results, keys)
        (new / "feedback").mkdir()
        for student in {each.student for each in results}:
            own = [each for each in results if each.student == student]
            text = feedback_text(student, own)
            (new / f"feedback/{student}.txt").write_text(text, "utf-8")
        for part in (WORKBOOK, UNEDITED, GRADEBOOK, "feedback"):
            if (out / part).exists():
                kept.mkdir(parents=True, exist_ok=True)
                (out / part).rename(kept / part)
            (new / part).rename(out / part)
    return kept if kept.exists() else None
