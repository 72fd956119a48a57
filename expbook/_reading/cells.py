"""Rows of cells, as every source gives them, and splitting a text into such rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._ground.checks import Counts
from . import sources
from .spans import Spans

# Text never holds this character, so it splits nothing.
ONE_COLUMN = "\0"
# Nor does it hold these, which stand in for a cell's own delimiter, newline and quote.
_STAND_INS = "\0\r\x1a"
_ASCII_SPACES = " \t\v\f\x1c\x1d\x1e\x1f"
_LONGEST_CELL = 2**17

# A row's number as its owner would count it, and its cells.
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Cells:
    """Row i is `texts[starts[i]:starts[i + 1]]`, and its owner calls it `labels[i]`."""

    texts: Sequence[str]
    starts: Counts
    labels: NDArray[Any]

    def rows(self) -> Iterator[Row]:
        """The rows that are not empty, without their trailing empty cells."""
        for label, (start, end) in zip(self.labels, pairwise(self.starts), strict=True):
            if row := sources.trimmed([*self.texts[start:end]]):
                yield label, row

    def columns(self, names: list[str], skip: int) -> tuple[Any, list[Sequence[str]]]:
        """The labels and columns of the rows after `skip`, without the empty rows."""
        first, end = self.starts[skip:-1], self.starts[skip + 1 :]
        labels, width = self.labels[skip:], len(names)
        if first.size and (end - first == width).all():
            columns = [self.texts[first[0] + i : end[-1] : width] for i in range(width)]
            if any(map(_full, columns)):
                return labels, columns
        # Some rows are short, wide or empty. The extra text pads the short ones.
        texts = np.array([*self.texts, ""], dtype=object)
        filled = np.cumsum(np.append(False, texts.astype(bool)))
        if (wide := filled[np.minimum(first + width, end)] < filled[end]).any():
            row = wide.argmax()
            size = len(sources.trimmed([*self.texts[first[row] : end[row]]]))
            raise ValueError(
                f"row {labels[row]} has {size} cells, but the header has {width}, "
                f"{str(names)[:200]}; give every column a name, row names and notes "
                "too, and put quotes round a cell that holds the separator"
            )
        kept = filled[first] < filled[end]
        first, end = first[kept], end[kept]
        if first.size * width > sources.MAX_BYTES:
            raise ValueError(f"the table has over {sources.MAX_BYTES:,} cells")
        places = (np.where(first + i < end, first + i, -1) for i in range(width))
        return labels[kept], [texts[each].tolist() for each in places]


def _full(cells: Sequence[str]) -> bool:
    return (
        bool((cells.end > cells.first).all())
        if isinstance(cells, Spans)
        else all(cells)
    )


def split(text: str, delimiter: str) -> Cells:
    """The stripped cells of a text from `decode`. Each row is known by its line."""
    unbalanced = '"' in text and text.count('"') % 2
    text = "\n" + _unquoted(text, delimiter).rstrip("\n") + "\n"
    hidden = any(each in text for each in _STAND_INS)
    if not hidden and (spans := Spans.of(text, delimiter)):
        ends = np.frombuffer(spans.data, np.uint8)[spans.end[:-1]]
        starts: Counts = np.flatnonzero(ends == ord("\n")) + 1
        return Cells(spans, starts, np.arange(1, starts.size))
    starts = _counted(delimiter, text)
    lines = _counted("\r", text) if "\r" in text else np.arange(1, starts.size + 1)
    texts = text.replace("\n", delimiter).split(delimiter)
    for row in np.flatnonzero(np.diff(lines) > 1):
        longest = max(map(len, texts[starts[row] : starts[row + 1]]))
        if unbalanced or longest > _LONGEST_CELL:
            raise ValueError(f"row {lines[row]}: a quotation mark is never closed")
    if hidden:
        shown = str.maketrans(_STAND_INS, f'{delimiter}\n"')
        # A stand-in is not printable, and that is the quicker to ask of every cell.
        texts = [c if c.isprintable() else c.translate(shown) for c in texts]
    spaces = _ASCII_SPACES.replace(delimiter, "")
    if not text.isascii() or any(each in text for each in spaces + _STAND_INS):
        texts = list(map(str.strip, texts))
    return Cells(texts, starts, lines[:-1])


def _unquoted(text: str, delimiter: str) -> str:
    """The text with no quoting left, so that each delimiter and newline ends a cell.

    As in the csv module, only a quotation mark that starts a cell opens a quotation.
    That module makes a list for each row, and takes three times as long.
    """
    ends, hidden = f"\n{delimiter}", str.maketrans(f'{delimiter}\n"', _STAND_INS)
    # Cells that need no stand-in are passed over in runs, which is far the quicker.
    simple = rf'(?:(?: *+"[^"{ends}]*+"|[^"{ends}]*+)[{ends}])*+'
    quoted = r' *+"((?:[^"]|"")*+)"?'

    def hide(match: re.Match[str]) -> str:
        run, inside, rest, end = match.groups("")
        cell = inside.replace('""', '"') + rest
        # The quotes stay until spaces are merged, or an empty cell would be lost.
        return f'{run}"{cell.translate(hidden)}"{end}'

    if delimiter == " ":
        text = "\n".join(map(str.strip, text.split("\n")))
    if '"' in text:
        pattern = rf"({simple})(?:{quoted})?([^{ends}]*+)([{ends}]?)"
        text = re.sub(pattern, hide, text.removesuffix("\n"))
    if delimiter == " ":
        text = re.sub("  +", " ", text)
    return text.replace('"', "") if '"' in text else text


def _counted(mark: str, text: str) -> Counts:
    """At each newline, how many of those and of `mark` there have been."""
    others = bytes(set(range(256)) - {*f"\n{mark}".encode()})
    marks = np.frombuffer(text.encode().translate(None, others), np.uint8)
    return np.flatnonzero(marks == ord("\n")) + 1
