"""Columns that sort rows into groups, systems or modes of failure."""

import re
from collections.abc import Sequence

import numpy as np

from .._ground.checks import Counts
from .names import composed, folded
from .roles import Roles
from .values import Column, Warn

MAX_GROUPS = 10_000


def labels(columns: Sequence[Column], warn: Warn) -> tuple[list[str], Counts]:
    """The names in order of appearance, and each row's place among them.

    Names that differ only in case or spacing are one, known by its first spelling.
    """
    for column in columns:  # an empty cell, or a formula with no result, is refused
        for gap in filter(column.distinct.__contains__, ("", "=")):
            column.refuse(column.cells.index(gap), "is no name")
    column, *others = columns
    if others:
        across = zip(*(each.cells for each in columns), strict=True)
        column = Column("", list(map(", ".join, across)), ())
    if "".join(column.distinct).isdecimal():
        return column.distinct, column.places
    # A fleet can have very many names, so they are tidied as one text.
    text = re.sub(r"\s+", " ", "\0".join(column.distinct))
    spelt, keys = text.split("\0"), folded(text).split("\0")
    if len(set(keys)) == len(keys):
        return spelt, column.places
    first = dict(zip(keys[::-1], spelt[::-1], strict=True))
    order = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    pairs = zip(keys, spelt, strict=True)
    if cased := {first[k] for k, name in pairs if composed(name) != composed(first[k])}:
        warn(f"{sorted(cased)[:10]} include names that differ only in letter case")
    return [first[k] for k in order], np.array([order[k] for k in keys])[column.places]


def groups(roles: Roles, size: int) -> tuple[list[str], Counts]:
    """The same for the groups. With no such column there is one, called "all"."""
    if not (columns := roles.found.get("group")):
        return ["all"], np.zeros(size, dtype=int)
    names, index = labels(columns, roles.warn)
    one_each = len(names) == size > 2 and "failures" not in roles
    if one_each or len(names) > MAX_GROUPS:
        raise ValueError(
            f"column {columns[0]} makes {len(names):,} groups of "
            f"{size:,} rows; if it only identifies units, leave it out with ignore="
        )
    return names, index


def rows_of(names: list[str], index: Counts) -> dict[str, Counts]:
    if len(names) == 1:
        return {names[0]: np.arange(index.size)}
    ends = np.bincount(index, minlength=len(names)).cumsum()[:-1]
    parts = np.split(np.argsort(index, kind="stable"), ends)
    return dict(zip(names, parts, strict=True))


def varies(column: Column, index: Counts) -> bool:
    """Whether two rows with the same `index` differ in this column."""
    last = np.zeros(index.max() + 1, dtype=int)
    last[index] = column.places
    return bool((last[index] != column.places).any())
