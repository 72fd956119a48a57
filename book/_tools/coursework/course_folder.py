"""Bring a course's folder up to date, and lose nothing that is in it."""

import hashlib
import json
import shutil
from collections.abc import Collection
from pathlib import Path

from book._tools.coursework.numbered_folders import next_numbered
from book._tools.coursework.problem_sets import KEYS

# The fingerprint of each file as it was written, by which an edit is known.
WRITTEN = "instructor/written.json"
UPDATES = "instructor/updates"
PERSONAL = ("problem-sets", "assignments")


def set_aside(folder: Path) -> Path:
    earlier = folder.with_name("earlier-courses")
    earlier.mkdir(exist_ok=True)
    return folder.rename(next_numbered(earlier))


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def update(folder: Path, fresh: Path, issued: Collection[str]) -> list[str]:
    """Copy in the `fresh` files, and list the edited ones that were kept instead.

    The files of the `issued` students may have been handed out, and stay as they are.
    """
    try:
        written: dict[str, str] = json.loads((folder / WRITTEN).read_bytes())
    except (OSError, ValueError):
        written = {}
    files = (path for path in fresh.rglob("*") if path.is_file())
    made = {path.relative_to(fresh).as_posix(): _digest(path) for path in files}
    kept = []
    for name in sorted(made.keys() | written.keys()):
        target, (top, second, *_) = folder / name, [*name.split("/"), ""]
        now, new = _digest(target), made.get(name, "")
        if now and top in PERSONAL and second in issued:
            continue
        if now not in ("", new, written.get(name)) and name != f"instructor/{KEYS}":
            if new in ("", written.get(name)):
                continue
            kept.append(name)
            target = folder / UPDATES / name
        if new:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(fresh / name, target)
            written[name] = new
        else:
            target.unlink(missing_ok=True)
            del written[name]
            if now and not any(target.parent.iterdir()):
                target.parent.rmdir()
    (folder / WRITTEN).write_text(json.dumps(written))
    return kept
