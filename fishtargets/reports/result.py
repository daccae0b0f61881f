"""A result that the terminal, a workbook and the report all show from one description."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from fishtargets.base.frames import records
from fishtargets.base.notices import as_json
from fishtargets.reports.headings import cell_text, heading

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MOST_ROWS_SHOWN, _COLUMNS_A_PAGE = 200, 7
Row = Mapping[str, Any]


class TextTable(NamedTuple):
    """A table as text. `numeric` marks the columns that are aligned to the right.

    A report sets the `main_column` in bold. `advised` are the headings of what is advised, as
    against what was given.
    """

    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    left_out: int = 0
    main_column: int | None = None
    advised: Sequence[str] = ()

    @classmethod
    def of(
        cls, headings: Sequence[str], rows: Iterable[Sequence[str]], right: str = ""
    ) -> "TextTable":
        """`right` has an `r` in the place of each column that is aligned to the right."""
        numeric = [side == "r" for side in right.ljust(len(headings))]
        return cls(list(headings), numeric, list(map(list, rows)))

    @classmethod
    def filled(cls, columns: Mapping[str, Sequence[str]], words: Sequence[str]) -> "TextTable":
        """Without its empty columns. All but those of `words` are aligned to the right."""
        kept = {heading: column for heading, column in columns.items() if any(column)}
        rows = [list(row) for row in zip(*kept.values(), strict=True)]
        return cls(list(kept), [heading not in words for heading in kept], rows)


@dataclass(frozen=True)
class Part:
    """
    One section for people to read: any of paragraphs, topics, plots and a table.

    Of `columns`, those that the table lacks or leaves empty are not shown. A column followed by
    its `_lower` and `_upper` is shown with that interval. `verbatim` headings and text
    are shown as they are. A `heading` starts a group of parts, such as a fishery's. A report
    always has a part that is `on_request`, and a terminal only under --details. A `callout` is set
    apart, and a `new_page` starts one in print. A program picks out a part by its `code`.
    """

    title: str = ""
    table: "pd.DataFrame | TextTable | None" = None
    columns: Sequence[str] = ()
    plots: Mapping[str, Callable[[], "Figure"]] = field(default_factory=dict)
    remark: str = ""
    report_only: bool = False
    terminal_only: bool = False
    verbatim: bool = False
    heading: str = ""
    text: Sequence[str] = ()
    topics: Mapping[str, str] = field(default_factory=dict)
    bullets: Sequence[str] = ()
    callout: str = ""
    on_request: bool = False
    new_page: bool = False
    code: str = ""

    @property
    def has_words(self) -> bool:
        return bool(self.heading or self.text or self.topics or self.bullets or self.callout)

    def shown(self) -> TextTable | None:
        table = self.table
        if table is None or isinstance(table, TextTable):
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

        return TextTable(
            [k if self.verbatim else heading(k, k in ranged) for k in keys],
            [table[key].dtype.kind in "iuf" for key in keys],
            [[text(row, key) for key in keys] for row in records(table.head(MOST_ROWS_SHOWN))],
            max(len(table) - MOST_ROWS_SHOWN, 0),
        )


class Outline(NamedTuple):
    """
    `main` names the table that CSV holds; `bulky` ones are left out of JSON and workbooks. A
    workbook has the result's tables and summary, unless `worksheets` gives others. A report
    opens with the warnings, unless its parts have `placed_warnings`.
    """

    title: str
    main: str
    parts: Sequence[Part]
    assumptions: Sequence[str] = ()
    bulky: Sequence[str] = ()
    worksheets: Mapping[str, Sequence[Row]] | None = None
    byline: str = ""
    placed_warnings: bool = False


class Display(NamedTuple):
    """What a command prints: `data` as JSON, `rows` as CSV, or `parts` for a person."""

    data: Row
    rows: Sequence[Row]
    parts: Iterable[Part]
    failed: bool = False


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
        return {k: records(v) if hasattr(v, "columns") else v for k, v in values.items()}

    def plots(self) -> dict[str, "Figure"]:
        """The report's plots as matplotlib figures, by name."""
        parts = self._describe().parts
        return {name: draw() for part in parts for name, draw in part.plots.items()}

    def _describe(self) -> Outline:
        return self._outline._replace(parts=[Part(topics=self.summary), *self._outline.parts])


def outline(result: Result) -> Outline:
    return result._describe()


def display(result: Result) -> Display:
    def parts() -> Iterator[Part]:
        yield from result._describe().parts

    data = result.to_dict()
    return Display(data, data[result._outline.main], parts())


def display_sentence(data: Row, sentence: str) -> Display:
    """For a command whose result is one row, such as the path of a file that it wrote."""
    return Display(data, [data], [Part(text=[sentence])])


def lazy_plot(module: str, name: str, *arguments: Any) -> Callable[[], "Figure"]:
    """So that matplotlib is imported only if the plot is drawn."""
    return lambda: getattr(import_module(module), name)(*arguments)


def as_read_parts(title: str, table: "pd.DataFrame", names: int = 1) -> list[Part]:
    """A table of inputs in pieces that fit across a page, each led by the columns of `names`."""
    keys, rest = list(table.columns[:names]), list(table.columns[names:])
    return [
        Part(
            "" if at else title,
            table[[*keys, *rest[at : at + _COLUMNS_A_PAGE]]],
            report_only=True,
            verbatim=True,
        )
        for at in range(0, max(len(rest), 1), _COLUMNS_A_PAGE)
    ]
