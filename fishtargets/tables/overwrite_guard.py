"""Results can be made again; a table that someone filled in cannot."""

import re
from collections.abc import Iterable
from pathlib import Path

from fishtargets.base.errors import InputError
from fishtargets.tables.formats.files import FilePath, as_path, cannot
from fishtargets.tables.formats.workbooks import open_workbook
from fishtargets.tables.reading.headers import plain_header
from fishtargets.tables.reading.reader import load, read_table
from fishtargets.tables.stocks import STOCK_SCHEMA

# Between them, every kind of input table has one of these.
_INPUT_COLUMNS = (
    *("cost", "fuel_cost", "vessel_cost", "catchability", "price", "catch", "cpue", "biomass"),
    *("catch_limit", "age", "recruits", "recruit_share", "vessels", "sector", "group", "option"),
    *("replicate", "amount", "variable_code", "FishStock", "StockKeyLabel"),
)
_TOP_ROWS = 5


def refuse_to_replace_input(out: FilePath, ours: Iterable[str] = ()) -> None:
    """`ours` are the columns about to be written, which an earlier result would have too."""
    path, written = as_path("out", out), set(ours)
    if path.suffix.lower() not in (".csv", ".xlsx") or not path.is_file():
        return
    try:
        words = _top_words(path)
    except (InputError, OSError):
        return
    if words is None or ("rule_of_thumb" in written and plain_header("rule_of_thumb") in words):
        return
    if "rule_of_thumb" in written:
        # Advice repeats its input's columns, so those do not show that a file is a result.
        written = set()
    try:
        known = set(read_table(path, STOCK_SCHEMA).columns)
    except InputError:
        known = set()
    if known - {"stock", "fishery"} - (written if "stock" in written else set()):
        raise cannot("write", out, "it is a sheet of stocks. Choose another name")
    if any(plain_header(name) in words for name in _INPUT_COLUMNS if name not in written):
        raise cannot("write", out, "it looks like an input table. Choose another name")


def _top_words(path: Path) -> set[str] | None:
    """The cells of the first rows, or None for one of our own workbooks."""
    if path.suffix.lower() == ".xlsx":
        with open_workbook(load(path).content, str(path)) as sheets:
            tops = {sheet.title: sheet.top(_TOP_ROWS) for sheet in sheets}
        if tops.get("notes", [])[:1] == [["item", "text"]] and "sources" not in tops:
            return None
        return {plain_header(cell) for rows in tops.values() for row in rows for cell in row}
    with path.open("rb") as file:
        lines = file.read(100_000).replace(b"\0", b"").decode("ascii", "ignore").splitlines()
    return {plain_header(cell) for line in lines[:_TOP_ROWS] for cell in re.split("[,;\t]", line)}
