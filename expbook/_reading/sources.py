"""The rows of a text file or a workbook, as stripped text."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

MAX_BYTES = 100_000_000
MAX_ROWS = 5_000_000
MAX_UNPACKED_BYTES = 400_000_000

# A row's number as its owner would count it, and its cells.
Row = tuple[int, list[str]]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
# Byte-order marks, zero-width characters, and the old end-of-file mark.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")


def load(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's path, not {type(path).__name__}")
    with open(os.path.expanduser(path), "rb") as file:
        size = os.fstat(file.fileno()).st_size
        # A pipe has no size, so it is read up to the limit.
        data = b"" if size > MAX_BYTES else file.read(-1 if size else MAX_BYTES + 1)
    if max(size, len(data)) > MAX_BYTES:
        raise ValueError(f"the file is over the limit of {MAX_BYTES // 10**6} MB")
    return data


def decode(data: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its code page had to be assumed."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "this is an .xls or encrypted workbook; save it as xlsx or CSV"
        )
    marked = encoding or _marked_encoding(data)
    try:
        text, assumed = data.decode(marked or "utf-8"), False
    except LookupError:
        raise ValueError(
            f"encoding {encoding!r} is not one that Python knows"
        ) from None
    except UnicodeDecodeError as error:
        if marked:
            raise ValueError(f"the file is not valid {marked}: {error}") from None
        text, assumed = data.decode("cp1252", errors="replace"), True
    if "\0" in text:
        raise ValueError("the file is not text, nor an xlsx workbook")
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise ValueError(f"the file is over the limit of {MAX_ROWS:,} rows")
    return _INVISIBLE.sub("", text), assumed


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows itself by a zero in every other byte.
    for name, others in (("utf-16-le", data[1:80:2]), ("utf-16-be", data[0:80:2])):
        if others.count(0) > len(others) / 2:
            return name
    return None


def text_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not empty."""
    lines = io.StringIO(text, newline=None)
    source: Iterable[str] = map(str.strip, lines) if delimiter == " " else lines
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    unbalanced, previous = text.count('"') % 2, 0
    try:
        for cells in reader:
            if unbalanced and reader.line_num > previous + 1:
                raise csv.Error("a quotation mark is never closed")
            if row := _trimmed([cell.strip() for cell in cells]):
                yield previous + 1, row
            previous = reader.line_num
    except csv.Error as error:
        raise ValueError(f"row {previous + 1}: {error}") from None


def workbook_rows(data: bytes, sheet: str | None) -> list[Row]:
    """The rows of one sheet that are not empty."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // 10**6
                raise _RefusalError(
                    f"the workbook unpacks to over the limit of {limit} MB"
                )
            warnings.simplefilter(
                "ignore"
            )  # about styles and charts, which hold no data
            values, formulas = (
                openpyxl.load_workbook(
                    io.BytesIO(data), read_only=True, data_only=cached
                )
                for cached in (True, False)
            )
            name = _sheet_name(formulas, sheet)
            rows = list(_sheet_rows(values[name]))
            parts = (part for part in archive.namelist() if "worksheets/" in part)
            if any(re.search(rb"<(\w+:)?f[ >]", archive.read(part)) for part in parts):
                _require_results(rows, _sheet_rows(formulas[name]))
            return rows
    except _RefusalError:
        raise
    except Exception as error:  # a damaged archive can make openpyxl raise anything
        raise ValueError(
            f"the file is not a readable xlsx workbook ({error})"
        ) from None


class _RefusalError(ValueError):
    """Our own message, which must not be reported as damage."""


def _sheet_name(workbook: Any, sheet: str | None) -> str:
    names = [
        each.title for each in workbook.worksheets if next(_sheet_rows(each), None)
    ]
    if sheet is None and len(names) == 1:
        return str(names[0])
    if not names:
        raise _RefusalError("the workbook is empty")
    if sheet not in names:
        raise _RefusalError(f"the sheets with data are {names}; choose one with sheet=")
    return str(sheet)


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs record them wrongly, which would cut rows
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > MAX_ROWS:
            raise _RefusalError(f"the sheet is over the limit of {MAX_ROWS:,} rows")
        texts = (
            "" if cell is None else _INVISIBLE.sub("", str(cell)) for cell in cells
        )
        if row := _trimmed([text.strip() for text in texts]):
            yield number, row


def _require_results(rows: list[Row], formulas: Iterator[Row]) -> None:
    """A row of formulas that were never calculated would otherwise pass for empty."""
    present = {number for number, _ in rows}
    for number, _ in formulas:
        if number not in present:
            raise _RefusalError(
                f"row {number}: its formulas have no stored result; open the workbook "
                "and save it again, or delete the row"
            )


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
