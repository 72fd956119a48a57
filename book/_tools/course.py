"""Write student copies, slides and assignments from the built book."""

import argparse
import shutil
from pathlib import Path

from assignments import read_roster, write_assignments
from slides import write_slides
from student_copies import write_student_copies

BUILD = Path(__file__).parents[2] / "_build"
EXAMPLE_ROSTER = ["student-1", "student-2", "student-3"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--roster", type=Path, help="a file with one identifier a line")
    parser.add_argument("--salt", default="", help="any word; a new one gives new data")
    options = parser.parse_args()
    if not (BUILD / "html/book").is_dir():
        parser.error("the slides are cut from the site, so build the book first")
    try:
        students = read_roster(options.roster) if options.roster else EXAMPLE_ROSTER
    except (OSError, ValueError) as error:
        parser.error(str(error))
    folder = BUILD / "course"
    shutil.rmtree(folder, ignore_errors=True)
    write_student_copies(folder / "chapters")
    write_slides(BUILD / "html", folder / "slides")
    write_assignments(
        students, options.salt, folder / "assignments", folder / "instructor"
    )
    print(f"Wrote {folder}. Keep the instructor folder to yourself.")


if __name__ == "__main__":
    main()
