"""A large file's cells, left as bytes so that whole columns can be read by numpy.

Making a Python string of every cell takes longer than all the rest of reading.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._ground.checks import Counts, Floats

SMALLEST = 200_000  # characters, below which there is nothing to gain
_LONGEST = 64
# Up to this many digits make a whole number that a double holds exactly.
_DIGITS = 15
# To be set in the bytes of a word that lie past a cell's end. UTF-8 never has 0xFF.
_BEYOND = np.array([2**64 - 256**size for size in range(9)], dtype="u8")


@dataclass(frozen=True, eq=False)
class Spans(Sequence[str]):
    """Cell i is `data[first[i]:end[i]]`."""

    data: bytes
    first: Counts
    end: Counts

    @classmethod
    def of(cls, text: str, delimiter: str) -> "Spans | None":
        """The cells between delimiters and newlines, if none needs stripping."""
        if len(text) < SMALLEST or not (text.isascii() or _no_wide_spaces(text)):
            return None
        data = text.encode() + b"\n" * _LONGEST
        codes = np.frombuffer(data, np.uint8)[: 1 - _LONGEST]
        ends = (codes == ord("\n")) | (codes == ord(delimiter))
        spaces = np.flatnonzero((codes <= ord(" ")) > ends)
        if ends[spaces - 1].any() or ends[spaces + 1].any():
            return None
        end = np.flatnonzero(ends)
        first = np.zeros_like(end)
        np.add(end[:-1], 1, out=first[1:])
        return cls(data, first, end)

    def __len__(self) -> int:
        return self.first.size

    def __getitem__(self, which: Any) -> Any:
        if isinstance(which, int | np.integer):
            return self.data[self.first[which] : self.end[which]].decode()
        return Spans(self.data, self.first[which], self.end[which])

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), 4096):
            part = self[start : start + 4096]
            stops = np.cumsum(sizes := part.end - part.first + 1)
            places = np.repeat(part.end + 1 - stops, sizes) + np.arange(stops[-1])
            codes = np.frombuffer(self.data, np.uint8)[places]
            codes[stops - 1] = ord("\n")
            yield from codes[:-1].tobytes().decode().split("\n")

    def places(self) -> tuple[list[str], Counts] | None:
        """The different cells in order of appearance, and each cell's place there."""
        from pandas import factorize

        sizes, index = self.end - self.first, np.zeros(0, int)
        if sizes.max() > _LONGEST - 8:
            return None
        width = 1 if sizes.max() < 2 else 8  # a status is often one character
        words = np.ndarray(len(self.data) - 7, f"<u{width}", self.data, strides=1)
        beyond = _BEYOND.astype(words.dtype)
        for offset in range(0, max(sizes.max(), 1), 8):
            word = words[offset:][self.first]
            word |= beyond.take(sizes - offset, mode="clip")
            part = factorize(word, size_hint=1)[0]  # a small table stays in the cache
            index = factorize(index + 1j * part)[0] if offset else part
        highest = np.maximum.accumulate(index)
        new = highest.searchsorted(np.arange(highest[-1] + 1))
        return list(self[new]), np.asarray(index)

    def decimals(self) -> tuple[Floats, NDArray[np.uint8]] | None:
        """The values and their digits after the point, if all are plain decimals."""
        codes, sizes = np.frombuffer(self.data, np.uint8), self.end - self.first
        if (width := sizes.max()) > _DIGITS:
            return None
        values, at, sizes = np.zeros(len(self)), self.first.copy(), sizes.astype("u1")
        digits, points, after = np.zeros((3, len(self)), np.uint8)
        for place in range(width):
            inside, code = place < sizes, codes[at] - ord("0")
            digit = inside & (code < 10)
            values *= 1 + 9 * digit.view("u1")
            values += code * digit
            digits += digit
            after += digit & (points > 0)
            points += inside & (code == 254)  # the point, two before the digit 0
            at += 1
        if not (digits.all() and points.max() < 2 and (digits + points == sizes).all()):
            return None
        return values / (10.0 ** np.arange(_DIGITS))[after], after


def _no_wide_spaces(text: str) -> bool:
    return not re.search(r"[^\S\0-\x7f]", text)
