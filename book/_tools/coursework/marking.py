"""Each student's result in each set, from the one submission that counts."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from book._tools.coursework.arithmetic import as_number
from book._tools.coursework.earlier_marks import Earlier, History
from book._tools.coursework.feedback import Verdict, judge
from book._tools.coursework.problem_sets import Key
from book._tools.coursework.senders import is_late, upload_number
from book._tools.coursework.spreadsheets import printable
from book._tools.coursework.submissions import Problem, Submission


@dataclass(frozen=True)
class Result:
    """One student's work on one set. It has no verdicts if nothing was marked."""

    student: str
    set_name: str
    copy: str
    key: Key
    set_marks: int
    file: str | None
    verdicts: dict[str, Verdict]
    # What the instructor typed: by heading in Totals, and by answer in Answers.
    typed: dict[str, Any] = field(default_factory=dict)
    regraded: dict[str, Any] = field(default_factory=dict)

    def marks_for(self, answer: str) -> Any:
        return self.regraded.get(answer, self.verdicts[answer].marks)

    @property
    def marks(self) -> float:
        return sum(_mark(self.marks_for(each)) for each in self.verdicts)

    @property
    def out_of(self) -> float:
        return sum(entry["marks"] for entry in self.key.values())

    @property
    def total(self) -> float | None:
        """None if there is no mark at all, and NaN if a typed mark is no number."""
        if "Total" in self.typed:
            return _mark(self.typed["Total"])
        numerical = self.typed.get("Numerical", self.marks if self.file else None)
        parts = [x for x in (numerical, self.typed.get("By hand")) if x is not None]
        return sum(map(_mark, parts)) if parts else None

    @property
    def filled(self) -> int:
        return sum(bool(each.typed) for each in self.verdicts.values())


def _mark(typed: object) -> float:
    """Text is no mark, though it may look like one: "7/10" does not mean 0.7."""
    text = str(typed).strip()
    number = None if "/" in text or "%" in text else as_number(text)
    return math.nan if number is None else number


def mark(
    submissions: list[Submission],
    unmarked: list[Problem],
    keys: dict[str, Any],
    history: History | None = None,
) -> tuple[list[Result], list[Problem]]:
    """A result for every student, in each set of which a copy has ever been marked."""
    handed_in, problems = defaultdict(list), [*unmarked]
    for each in submissions:
        handed_in[each.student, each.set_name].append(each)
    results = []
    for name, problem_set in sorted(keys["sets"].items()):
        own = []
        for student, copy in problem_set["copies"].items():
            earlier = (history or {}).get((student, name, copy["data"]), Earlier())
            result, doubts = _result(student, name, handed_in[student, name], keys)
            result, doubts = _with_earlier(result, doubts, earlier)
            own.append(result)
            problems += doubts
        if any(each.file or each.typed for each in own):
            results += own
            absent = [x.student for x in own if not x.file and x.total is None]
            if missing := [x for x in absent if x not in keys.get("left", ())]:
                message = f"Nothing to mark from: {', '.join(missing)}."
                problems.append(Problem("", name, "", message))
    return results, list(dict.fromkeys(problems))


def _result(
    student: str, name: str, submissions: list[Submission], keys: dict[str, Any]
) -> tuple[Result, list[Problem]]:
    issued = keys["sets"][name]["copies"][student]
    key = issued["key"]

    def marked(submission: Submission | None) -> Result:
        answers = submission.answers if submission else {}
        verdicts = {each: judge(answers[each], key[each]) for each in answers}
        file = submission.file if submission else None
        total = keys["sets"][name]["marks"]
        return Result(student, name, issued["data"], key, total, file, verdicts)

    def preference(each: Submission) -> tuple[bool, bool, int, int, float]:
        # Unpacking can reset a file's time, so it only settles ties.
        filled = marked(each).filled
        return filled > 0, each.named, upload_number(each.file), filled, each.modified

    senders = sorted({each.sender for each in submissions if each.sender})
    if len(senders) > 1 and not any(each.named for each in submissions):
        reason = (
            f"Not marked: {' and '.join(senders)} each handed in {student}'s copy. "
            f"Rename the right one to {student}.ipynb, outside the system's folder."
        )
        return marked(None), [
            Problem(student, name, x.file, reason) for x in submissions
        ]
    ranked = [marked(each) for each in sorted(submissions, key=preference)]
    *others, best = ranked or [marked(None)]
    doubts = []
    for other in others:
        how = f"differs, and would get {other.marks:g} in place of {best.marks:g}"
        how += "; check who handed in each"
        if other.verdicts == best.verdicts:
            how = "has the same answers"
        reason = f"Not counted: {best.file} is the same student's copy. This one {how}."
        doubts.append((other.file, reason))
    if unread := [each for each, verdict in best.verdicts.items() if verdict.doubtful]:
        doubts.append((best.file, f"Not given as one number: {', '.join(unread)}."))
    if best.file and not best.filled:
        doubts.append(
            (best.file, "No answer is filled in. It may not have been saved.")
        )
    if is_late(best.file or ""):
        doubts.append((best.file, "It was handed in late. No penalty was applied."))
    return best, [Problem(student, name, file or "", why) for file, why in doubts]


def _with_earlier(
    new: Result, doubts: list[Problem], earlier: Earlier
) -> tuple[Result, list[Problem]]:
    """A mark stands until a later copy replaces it, and a typed one for good."""
    verdicts = {at: x for at, x in earlier.verdicts.items() if at in new.key}
    old = replace(new, file=earlier.file, verdicts=verdicts, regraded=earlier.regraded)
    changed = [
        at
        for at, verdict in new.verdicts.items()
        if at in verdicts and printable(verdict.typed) != verdicts[at].typed
    ]
    is_older = 0 < upload_number(new.file or "") < upload_number(old.file or "")
    notes = []
    if old.file and (not new.file or is_older or (old.filled and not new.filled)):
        reason = f"Not counted: it is blank, or older than {old.file}."
        doubts = [x for x in doubts if x.file != new.file] + earlier.problems
        doubts += (
            [Problem(new.student, new.set_name, new.file, reason)] if new.file else []
        )
        new = old
    else:
        kept = {at: x for at, x in earlier.regraded.items() if at not in changed}
        new = replace(new, regraded=kept)
        if changed:
            notes.append(f"It replaces {old.file}, which had {old.marks:g} marks.")
            notes += [
                f"{at} has a new answer, so your mark of {x} for it no longer counts."
                for at, x in earlier.regraded.items()
                if at in changed
            ]
            if {"Numerical", "Total", "By hand"} & set(earlier.typed):
                notes.append("The marks that you typed in Totals still count.")
    new = replace(new, typed=earlier.typed)
    if math.isnan(new.total or 0):
        notes.append("A typed mark is not a number, so the gradebook has no mark.")
    elif not 0 <= (new.total or 0) <= new.set_marks:
        notes.append(f"The total of {new.total:g} is not from 0 to {new.set_marks}.")
    if notes:
        doubts.append(Problem(new.student, new.set_name, "", " ".join(notes)))
    return new, doubts
