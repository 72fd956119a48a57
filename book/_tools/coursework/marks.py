"""Mark the numerical answers in a folder of problem sets. No student's code is run."""

import argparse
from pathlib import Path
from typing import Any

from book._tools.coursework.earlier_marks import WORKBOOK, read_history
from book._tools.coursework.gradebook import GRADEBOOK, heading_for
from book._tools.coursework.mark_reports import write_marks
from book._tools.coursework.marking import Result, mark
from book._tools.coursework.problem_sets import read_keys
from book._tools.coursework.senders import sender_of
from book._tools.coursework.spreadsheets import printable
from book._tools.coursework.submissions import Problem, read_submissions, unpacked
from book._tools.paths import BUILD

MOST_PRINTED = 20


def _print_problems(problems: list[Problem]) -> None:
    for each in problems[:MOST_PRINTED]:
        where = each.file or f"{each.student} {each.set_name}".strip()
        print(printable(f"  {where}: {each.message}"))
    if len(problems) > MOST_PRINTED:
        print(f"  There are {len(problems) - MOST_PRINTED} more problems.")


def _print_sets(results: list[Result], keys: dict[str, Any]) -> None:
    for name in sorted({each.set_name for each in results}):
        done = [each for each in results if each.set_name == name and each.file]
        waiting = sum(not {"By hand", "Total"} & set(each.typed) for each in done)
        print(
            f"Set {name}: marked {len(done)} of {len(keys['students'])}, "
            f"for the gradebook's column {heading_for(name, keys)!r}."
            + f" {waiting} still lack your marks by hand."
            * (waiting > 0)
        )
    senders = (sender_of(each.file, keys) for each in results if each.file)
    if any(each.shown and not each.checked for each in senders):
        print(
            "The roster has no names, so the senders of these files were not checked. "
            "Run make course with your system's export as the ROSTER, and mark again."
        )


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "submissions",
        type=Path,
        nargs="?",
        help="the folder or zip handed in; without one, marks are only added up",
    )
    parser.add_argument(
        "--keys",
        type=Path,
        default=BUILD / "course/instructor",
        help="the instructor folder that was written with the sets",
    )
    parser.add_argument(
        "--out", type=Path, default=BUILD / "marks", help="the folder to write in"
    )
    options = parser.parse_args(arguments)
    given, out = options.submissions, options.out.expanduser()
    if not given and not (out / WORKBOOK).exists():
        parser.error("name what was handed in: make marks SUBMISSIONS=folder")
    try:
        keys = read_keys(options.keys.expanduser())
        history, unread = read_history(out, keys)
        with unpacked(given and given.expanduser()) as folder:
            found = read_submissions(folder, keys) if folder else ([], [])
        # Earlier marks would hide that nothing in this folder could be marked.
        fresh, problems = mark(*found, keys)
        results, all_problems = mark(*found, keys, history)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    students = keys["students"]
    print(
        f"The keys have the salt {keys['salt']!r}, and a roster of {len(students)} "
        f"that starts with {students[0]}."
    )
    if not (fresh if given else results):
        _print_problems(problems)
        raise SystemExit(
            f"Nothing in {given or out} could be marked, so nothing was written. If "
            "you handed out the sets with another SALT or ROSTER, give their KEYS."
        )
    problems = all_problems + unread
    try:
        kept = write_marks(results, problems, keys, out)
    except OSError as error:
        raise SystemExit(f"{error}. Close {WORKBOOK} if it is open.") from None
    _print_sets(results, keys)
    _print_problems(problems)
    print(f"Wrote {WORKBOOK}, {GRADEBOOK} and feedback in {out}.")
    if kept:
        print(
            f"The last run is now in {kept}. The marks, comments and columns that you "
            "typed in Totals, and your marks in Answers, are carried over."
        )


if __name__ == "__main__":
    main()
