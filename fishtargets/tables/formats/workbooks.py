"""What xlsx, xls and ods workbooks share: their worksheets, and the cells as text."""

import io
import itertools
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module

from fishtargets.base.errors import InputError, bad_file
from fishtargets.tables.formats.grid import HEADER_SEARCH_ROWS, as_text

MOST_UNPACKED_BYTES = 100_000_000
MOST_PARTS = 2000
MOST_WORKSHEET_ROWS = 2**20
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass
class Cells:
    """`merged` maps a row, from 1, to the columns merged down from it, with their last rows."""

    rows: Iterable[list[str]]
    merged: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    hides_some: bool = False


@dataclass(frozen=True)
class Worksheet:
    title: str
    visible: bool
    cells: Callable[[], Cells]

    def top(self, count: int = HEADER_SEARCH_ROWS + 2) -> list[list[str]]:
        return list(itertools.islice(as_shown(self.cells()), count))


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


@contextmanager
def open_workbook(content: bytes, source: str) -> Iterator[list[Worksheet]]:
    """The worksheets can be read only within the block."""
    kind = "xls" if content.startswith(_COMPOUND_FILE) else "xlsx"
    try:
        if kind == "xlsx":
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                kind = _kind_of_archive(archive, source)
        reader = import_module(f"fishtargets.tables.formats.{kind}_reading")
        with reader.worksheets(content) as sheets:
            yield sheets
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in zip, XML or its library.
        cause = "It may have a password" if kind == "xls" else "It may be damaged"
        raise bad_file(
            "damaged",
            source,
            f"is not a readable {kind} workbook ({error}). {cause}. Save it again, as an ordinary "
            "Excel workbook or as CSV",
        ) from error


def _kind_of_archive(archive: zipfile.ZipFile, source: str) -> str:
    parts, names = archive.infolist(), archive.namelist()
    # zipfile stops at a part's stated size, so the stated sizes can be trusted.
    if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
        raise bad_file(
            "too_large",
            source,
            f"unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB or "
            f"{MOST_PARTS:,} parts. Copy the table to a new workbook, or save it as CSV",
        )
    if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
        return "ods"
    if "xl/workbook.bin" in names:
        raise bad_file(
            "wrong_format", source, "is a binary workbook (xlsb). Save it as xlsx or CSV"
        )
    if "[Content_Types].xml" not in names:
        raise bad_file("wrong_format", source, "is a zip file, not a workbook. Unpack it first")
    return "xlsx"


def as_shown(cells: Cells) -> Iterator[list[str]]:
    """A cell merged down a column holds for all its rows. Empty rows at the end are dropped."""
    carried: dict[int, tuple[str, int]] = {}
    blank_rows = 0
    for number, row in enumerate(cells.rows, 1):
        while row and not row[-1]:
            row.pop()
        if not row:
            blank_rows += 1
            if blank_rows > MOST_WORKSHEET_ROWS:
                return
            continue
        carried = {column: held for column, held in carried.items() if held[1] >= number}
        for column, (text, _) in carried.items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        starting = cells.merged.get(number, ())
        carried |= {at: (row[at], last) for at, last in starting if at < len(row)}
        yield from itertools.repeat([], blank_rows)
        yield row
        blank_rows = 0


def number_text(value: float, number_format: str) -> str:
    if "%" not in number_format:
        return as_text(value)
    # A quoted or escaped sign is only a label, and does not multiply by 100.
    scales = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    return f"{value * (100 if scales else 1):.15g}%"


def date_text(value: object) -> str:
    return f"(a date or time; Excel makes these of 5-10, so write 5..10) {value}"


def raised(text: str) -> str:
    """Digits set as a superscript, so that a footnote mark stays one."""
    return text.translate(_RAISED)
