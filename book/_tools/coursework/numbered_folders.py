"""Folders 0001, 0002 and so on, in which what has been replaced is kept."""

from pathlib import Path


def numbered(parent: Path) -> list[Path]:
    return sorted(parent.glob("[0-9][0-9][0-9][0-9]"))


def next_numbered(parent: Path) -> Path:
    last = max((int(each.name) for each in numbered(parent)), default=0)
    return parent / f"{last + 1:04}"
