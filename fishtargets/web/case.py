"""A case: all that an adviser has put into the app. The browser keeps it, and sends it whole."""

import csv
import io
from base64 import b64decode, b64encode
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from fishtargets.base.errors import bad_file, bad_input, quote
from fishtargets.base.notices import Notice, code_of
from fishtargets.base.sheet import Sheet
from fishtargets.model.growth import growth_model
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Loaded, Reading, read_table
from fishtargets.tables.stocks import STOCK_SCHEMA, as_sheet, lacks_catch
from fishtargets.web.schemas import MOST_FISHERIES, MOST_STOCKS

MOST_COLUMNS, LONGEST_CELL = 80, 500
# What messages call the two tables that are typed into the page.
GRID, SURVEY = "The sheet", "The survey"
Text = Annotated[str, StringConstraints(max_length=LONGEST_CELL)]
Rows = Annotated[
    list[Annotated[list[Text], Field(max_length=MOST_COLUMNS)]], Field(max_length=MOST_STOCKS + 1)
]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Upload(Strict):
    """`content` is in base64. The name is a label, and is never opened."""

    name: Text
    content: str

    @classmethod
    def of(cls, name: str, content: bytes) -> "Upload":
        return cls(name=name, content=b64encode(content).decode())

    def loaded(self) -> Any:
        try:
            return Loaded(self.name, b64decode(self.content, validate=True))
        except ValueError:
            raise bad_input(
                "damaged", f"{quote(self.name)} did not arrive whole. Open it again"
            ) from None


class Remark(Strict):
    """A warning or note from reading the files, which the sheet made from them cannot give."""

    level: Literal["warning", "note"]
    code: Text = ""
    text: str = Field(max_length=20_000)

    def notice(self) -> str:
        said = Notice(self.text)
        said.code, said.facts = self.code, {}
        return said


class AdviceCase(Strict):
    """The first row of the `grid` has its headers. A blank setting is left at its default."""

    grid: Rows
    decimal: Text = ""
    remarks: list[Remark] = Field([], max_length=500)
    title: Text = ""
    author: Text = ""
    costs_from: Literal["share", "survey"] = "share"
    current_cost_share: Text = ""
    survey: dict[Text, Text] = Field({}, max_length=20)
    survey_remarks: list[Remark] = Field([], max_length=100)
    variable_costs_only: bool = False
    fleets: Upload | None = None
    history: Upload | None = None
    safety: float | None = None
    effort: float | None = None
    limit: Text = ""
    rebuild_years: int | None = None
    yearly_change: Text = ""
    model: Text = "fox"

    def reading(self) -> Reading:
        return Reading(decimal=self.decimal or None)

    def sheet(self, joined: bool = False) -> Any:
        if not any(cell.strip() for row in self.grid[1:] for cell in row):
            raise bad_input(
                "no_rows", "There are no stocks yet. Open a file, paste from Excel, or type them"
            )
        table = read_table(_as_file(GRID, self.grid), STOCK_SCHEMA, self.reading())
        joined = joined or bool(self.fleets or (self.history and lacks_catch(table)))
        sheet: Sheet = as_sheet(table, growth_model(self.model), joined)
        if sheet.fisheries is not None and sheet.fisheries.nunique() > MOST_FISHERIES:
            raise bad_input("too_many", f"The app takes at most {MOST_FISHERIES} fisheries at once")
        if self.history:
            sheet = _with_history(sheet, self.history)
        said = self.remarks + (self.survey_remarks if self.costs_from == "survey" else [])
        warnings = [each.notice() for each in said if each.level == "warning"]
        notes = [each.notice() for each in said if each.level == "note"]
        return replace(sheet, warnings=(*warnings, *sheet.warnings), notes=(*notes, *sheet.notes))

    def survey_file(self) -> Any:
        if self.costs_from != "survey":
            return None
        if not any(amount.strip() for amount in self.survey.values()):
            raise bad_file("no_rows", SURVEY, "is blank so far. Enter its revenue and costs")
        return _as_file(SURVEY, [["item", "amount"], *map(list, self.survey.items())])

    def model_options(self) -> dict[str, Any]:
        """Those that `advise` and `evaluate` share."""
        options = {
            "model": self.model,
            "limit": self.limit.strip(),
            "safety": self.safety,
            "current_cost_share": self.current_cost_share.strip()
            if self.costs_from == "share"
            else "",
            "fleets": self.fleets and self.fleets.loaded(),
        }
        return {name: value for name, value in options.items() if value not in ("", None)}

    def advice_options(self) -> dict[str, Any]:
        return self.model_options() | {
            "costs": self.survey_file(),
            "variable_costs_only": self.variable_costs_only and self.costs_from == "survey",
            "effort": self.effort,
            "rebuild_years": self.rebuild_years,
            "yearly_change": self.yearly_change.strip() or None,
            "decimal": self.decimal or None,
        }


def _with_history(sheet: Sheet, history: Upload) -> Sheet:
    """Stocks are removed from the page as a matter of course, so their past is no cause to warn."""
    sheet = gather([sheet], Reading(), history=history.loaded()).sheet
    removed = [said for said in sheet.warnings if code_of(said) == "history_not_matched"]
    warnings = tuple(said for said in sheet.warnings if said not in removed)
    return replace(sheet, warnings=warnings, notes=(*sheet.notes, *removed))


def _as_file(name: str, rows: list[list[str]]) -> Loaded:
    """With semicolons, the reader asks about a number such as 1,500, and does not guess."""
    text = io.StringIO()
    csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL).writerows(rows)
    return Loaded(name, f"sep=;\n{text.getvalue()}".encode("utf-8-sig", errors="replace"))
