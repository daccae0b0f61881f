"""A result that the terminal, a workbook and the report all show from one description."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from fishtargets.base.frames import records
from fishtargets.base.notices import as_json
from fishtargets.reports.headings import cell_text, heading, is_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS_SHOWN = 200


class Shown(NamedTuple):
    """A table as text. `numeric` marks the columns that are aligned to the right."""

    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    left_out: int


@dataclass(frozen=True)
class Part:
    """
    One section for people to read: a table, plots, or both.

    Of `columns`, those that the table lacks or leaves empty are not shown. A column followed by
    its `_lower` and `_upper` is shown with that interval. `verbatim` headings are the user's own.
    """

    title: str
    table: pd.DataFrame | Shown | None = None
    columns: Sequence[str] = ()
    plots: Mapping[str, Callable[[], "Figure"]] = field(default_factory=dict)
    remark: str = ""
    report_only: bool = False
    verbatim: bool = False

    def shown(self) -> Shown | None:
        table = self.table
        if table is None or isinstance(table, Shown):
            return table
        if table.empty:
            return None
        keys = [k for k in self.columns or table.columns if k in table and table[k].notna().any()]
        ranged = {k for k in keys if f"{k}_lower" in table and not self.verbatim}
        keys = [k for k in keys if not (k[-6:] in ("_lower", "_upper") and k[:-6] in ranged)]

        def text(row: Mapping[str, Any], key: str) -> str:
            if key not in ranged:
                return cell_text("" if self.verbatim else key, row[key])
            ends = [cell_text(key, row[f"{key}_{end}"]) or "?" for end in ("lower", "upper")]
            between = " to " if "-" in "".join(ends) else "-"
            return f"{cell_text(key, row[key])} ({between.join(ends)})"

        return Shown(
            [k if self.verbatim else heading(k) + "\n(90% interval)" * (k in ranged) for k in keys],
            [not is_text(table[key]) for key in keys],
            [[text(row, key) for key in keys] for row in records(table.head(MOST_ROWS_SHOWN))],
            max(len(table) - MOST_ROWS_SHOWN, 0),
        )


class Outline(NamedTuple):
    """`main` names the table that CSV holds; `bulky` ones are left out of JSON and workbooks."""

    title: str
    main: str
    parts: Sequence[Part]
    assumptions: Sequence[str] = ()
    bulky: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """`summary` says the result in words, and `provenance` holds what reproduces it."""

    summary: dict[str, str]
    warnings: list[str]
    notes: list[str]
    provenance: dict[str, Any]
    _outline: Outline = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        own = [each.name for each in fields(self)][len(fields(Result)) :]
        values = {n: getattr(self, n) for n in own if n not in self._outline.bulky}
        values |= {
            "summary": self.summary,
            **as_json(self.warnings, self.notes),
            "provenance": self.provenance,
        }
        return {k: records(v) if isinstance(v, pd.DataFrame) else v for k, v in values.items()}

    def plots(self) -> dict[str, "Figure"]:
        """The report's plots as matplotlib figures, by name."""
        return {name: draw() for part in self._outline.parts for name, draw in part.plots.items()}


def outline(result: Result) -> Outline:
    return result._outline


def main_rows(result: Result) -> list[dict[str, Any]]:
    return records(getattr(result, result._outline.main))


def drawn_parts(parts: Sequence[Part]) -> list[tuple[Part, Shown | None, dict[str, str]]]:
    """Each with its table as text, and its plots as images."""
    from fishtargets.reports.html import as_image

    return [
        (part, part.shown(), {name: as_image(draw()) for name, draw in part.plots.items()})
        for part in parts
    ]


def result_html(result: Result) -> str:
    from fishtargets.reports.html import render

    parts = drawn_parts(result._outline.parts)
    return render(
        "result.html", result=result, outline=result._outline, parts=parts, made=result.provenance
    )
