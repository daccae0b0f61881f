"""The figures of an answer or of a written file, in few enough numbers to pin."""

import json
import re
import tomllib
import zlib

import docx
import pandas as pd

import fishtargets

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
# Wording, and what varies with the processor.
UNPINNED = ("notices", "provenance", "convergence", "measure_next")


def of_data(value, path=""):
    """Each number by its path. A table is given as its length and the sum of each column."""
    if isinstance(value, list) and all(isinstance(row, dict) for row in value):
        value = pd.DataFrame(value)
    if isinstance(value, pd.DataFrame):
        sums = value.select_dtypes("number").sum(min_count=1).dropna().to_dict()
        return of_data({"rows": len(value), **sums}, path) if len(value) else {}
    if isinstance(value, dict):
        parts = (of_data(v, f"{path}/{k}") for k, v in value.items() if k not in UNPINNED)
        return {name: figure for part in parts for name, figure in part.items()}
    if isinstance(value, int | float) and not isinstance(value, bool):
        return {path: float(f"{value:.7g}")}
    return {}


def _of_text(text):
    numbers = [float(each) for each in NUMBER.findall(text.replace(",", ""))]
    return {"numbers": len(numbers), "squares": sum(each**2 for each in numbers)}


def _of_page(path):
    """The lookup page's data, or a report's first table."""
    text = path.read_text("utf-8")
    if data := re.search(r'id="data">(.*?)</script>', text, re.S):
        return json.loads(data[1])
    return _of_text(re.sub("<.*?>", " ", re.search("<tbody>.*?</tbody>", text, re.S)[0]))


def _of_document(path):
    rows = docx.Document(path).tables[0].rows[1:]
    return _of_text(" ".join(cell.text for row in rows for cell in row.cells))


def _of_network(path):
    return _of_text(path.read_text("utf-8").replace(",", " "))


_READERS = {
    ".csv": lambda path: pd.read_csv(path, comment="#"),
    ".xlsx": pd.read_excel,
    ".parquet": pd.read_parquet,
    ".toml": lambda path: tomllib.loads(path.read_text("utf-8")),
    ".bundle": lambda path: fishtargets.lookup(bundle=path).ratio_mean,
    ".html": _of_page,
    ".docx": _of_document,
    ".xdsl": _of_network,
    ".dne": _of_network,
    ".txt": lambda path: None,
}


def of_file(path):
    """A table's words count too, as levels are written in words."""
    content = _READERS[path.suffix](path)
    if isinstance(content, pd.DataFrame):
        for name in content.select_dtypes(exclude="number"):
            words = " ".join(map(str, content[name].dropna()))
            content[name] = zlib.crc32(words.encode())
    return of_data(content, path.as_posix())
