"""What `advise` returns, and how it is shown."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from fishtargets.advice.network_method import Share
from fishtargets.advice.results import AssessedAdvice, FisheryAdvice, FleetAdvice, SheetAdvice
from fishtargets.base.errors import bad_input, facts_of
from fishtargets.base.frames import records
from fishtargets.base.notices import as_json
from fishtargets.base.sentences.advising import TARGET_ASSUMPTIONS
from fishtargets.base.sheet import Sheet
from fishtargets.base.wording import long_date
from fishtargets.commands.advise import summary as words
from fishtargets.commands.advise import target_parts
from fishtargets.commands.advise.costs import cost_parts
from fishtargets.commands.advise.fleet_parts import fleet_parts, fleet_summary
from fishtargets.commands.advise.front_page import MOST_CAVEATS, front_page
from fishtargets.commands.advise.status_parts import assessed_parts
from fishtargets.reports.result import Outline, Part, Result, Row, as_read_parts
from fishtargets.reports.saving import FOR_READING, KINDS, REPORTS, kind_of
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.revenues import landed_values

OUTLINE = Outline("Biomass targets", "stocks", ())
MOST_STOCKS_REPORTED, MOST_FISHERIES_REPORTED = 1000, 50
_OWN_MIX = "Each fleet catches its own mix of stocks, which it cannot change."
_AT_THE_OPTIMUM = (
    "Revenue shares are taken to be those at the optimum. The stated safety holds when effort is "
    "adjusted until the stocks are on target on average, weighted by revenue."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Advice(SheetAdvice, Result):
    """
    Targets for a sheet of stocks.

    Attributes
    ----------
    method : str
        "network", "fishery", "assessment", or "mixed" if the sheet's fisheries needed several.
    stocks : pandas.DataFrame
        A row a stock, in input order, with the figures of an `Answer` and those of its method.
    probabilities : numpy.ndarray
        Row i is stock i's full distribution, over the bins between `ratio_edges`.
    fisheries : list
        An entry for each fishery that was advised on as a whole.
    paths : pandas.DataFrame
        A row a stock and year, from the assessment method.
    fleets, quotas : pandas.DataFrame
        With fleets: a row a fleet, and a row for each fleet and stock that it catches.
    costs : dict or None
        With a survey: its lines, and the advice with and without fixed and capital costs.
    provenance : dict
        The version, bundle and settings that reproduce the advice.
    """

    costs: dict[str, Any] | None = None
    summary: dict[str, str] = field(default_factory=dict)
    provenance: dict[str, Any] = field(default_factory=dict)
    _outline: Outline = field(default=OUTLINE, repr=False)
    _sheet: Sheet | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        stocks = records(self.stocks)
        for stock, probabilities in zip(stocks, self.probabilities.tolist(), strict=True):
            stock["probabilities"] = probabilities
        return {
            "method": self.method,
            "model": self.model,
            "stocks": stocks,
            "fisheries": [asdict(fishery) for fishery in self.fisheries],
            "paths": records(self.paths),
            "fleets": records(self.fleets),
            "quotas": records(self.quotas),
            "costs": self.costs,
            "ratio_edges": list(self.ratio_edges),
            "summary": self.summary,
            **as_json(self.warnings, self.notes),
            "provenance": self.provenance,
        }

    def _describe(self) -> Outline:
        # A long sheet's outline takes longer than its advice, so it is made only when shown.
        return advice_outline(self)


def advice_summary(advice: SheetAdvice) -> dict[str, str]:
    """Each topic is led by its fishery's name, if the sheet has any."""
    if not advice.fisheries:
        return {"Targets": target_parts.overview(advice.stocks)}
    groups = _by_fishery(records(advice.stocks)) if not advice.paths.empty else {}
    return {
        topic if advised.fishery is None else f"{advised.fishery}: {topic}": text
        for advised in advice.fisheries
        for topic, text in _topics(advised, groups.get(advised.fishery, []), advice.fleets).items()
    }


def advice_outline(
    advice: Advice,
    sheet: Sheet | None = None,
    share_out: Callable[[Sheet], Sequence[Share]] | None = None,
) -> Outline:
    """With the `sheet` it has all that a workbook holds, and with `share_out` a report."""
    groups, parts = _by_fishery(stock_rows(advice)), list[Part]()
    by_name = {advised.fishery: advised for advised in advice.fisheries}
    path_rows = advice.paths.groupby("fishery").indices if "fishery" in advice.paths else {}
    for name, rows in groups.items():
        advised, own = by_name.get(name), list[Part]()
        if isinstance(advised, AssessedAdvice):
            paths = advice.paths if name is None else advice.paths.iloc[path_rows[name]]
            brief = _topics(advised, rows, advice.fleets, in_detail=False)
            own += target_parts.topic_parts(brief, _topics(advised, rows, advice.fleets))
            own += assessed_parts(advised, rows, paths)
        else:
            own += target_parts.target_parts(advice.model, rows, advised)
        own += target_parts.plot_parts(advice.model, rows, advised)
        own += fleet_parts(advised, rows, advice.fleets) if isinstance(advised, FleetAdvice) else ()
        if advised is not None:
            own.append(target_parts.measurement_part(advised))
        elif sheet is not None and share_out is not None:
            mine = sheet
            if sheet.fisheries is not None:
                mine = sheet.only((sheet.fisheries == name).to_numpy(dtype=bool))
            own.append(target_parts.sensitivity_part(share_out(mine)))
        front = front_page(advice, advised, rows)
        opening = Part(heading=name or "", new_page=bool(parts))
        parts += [opening, *(_named(part, name) for part in (*front, *own))]
    if advice.costs is not None:
        parts += cost_parts(advice.costs)
    if sheet is None:
        return OUTLINE._replace(parts=parts)
    if len(advice.warnings) >= MOST_CAVEATS or len(groups) > 1:
        parts.append(Part("All warnings", bullets=advice.warnings))
    inputs = sheet.as_read()
    parts += as_read_parts("Inputs, as read", pd.DataFrame(inputs), len(sheet.names()))
    from_levels = any(advised.effort_unit != "today" for advised in advice.fisheries)
    assumed = (_OWN_MIX, *TARGET_ASSUMPTIONS[1:]) if len(advice.fleets) else TARGET_ASSUMPTIONS
    return OUTLINE._replace(
        parts=parts,
        placed_warnings=True,
        assumptions=(_AT_THE_OPTIMUM, *assumed) if from_levels else assumed,
        worksheets=_worksheets(advice, groups, inputs),
    )


def saved_outline(
    advice: Advice,
    sheet: Sheet,
    out: FilePath,
    share_out: Callable[[Sheet], Sequence[Share]],
    title: str | None,
    author: str | None,
) -> Outline:
    """As much as a file of the kind of `out` holds."""
    kind = kind_of(out, *KINDS)
    fisheries = 1 if sheet.fisheries is None else sheet.fisheries.nunique()
    if kind in REPORTS and (
        len(sheet) > MOST_STOCKS_REPORTED or fisheries > MOST_FISHERIES_REPORTED
    ):
        raise bad_input(
            "too_large",
            f"a report can hold {MOST_STOCKS_REPORTED:,} stocks and {MOST_FISHERIES_REPORTED} "
            f"fisheries. Split {sheet.source}, or write CSV or xlsx",
            file=sheet.source,
        )
    shares = share_out if kind in REPORTS else None
    outline = OUTLINE if kind == "csv" else advice_outline(advice, sheet, shares)
    return outline._replace(
        title=f"{named}: advice" if (named := title or _title(sheet)) else "Advice",
        byline=", ".join(filter(None, [author, long_date(date.today())])),
    )


def _title(stocks: Sheet) -> str:
    if stocks.fisheries is not None and stocks.fisheries.nunique() == 1:
        return str(stocks.fisheries.iloc[0])
    file = Path(facts_of(stocks.source).get("file", ""))
    name = re.sub("[_ ]+", " ", file.stem) if file.suffix else ""
    return "" if name.lower() in ("", "stocks") else words.sentence(name)


def stock_rows(advice: Advice) -> list[dict[str, Any]]:
    """With what only people are shown: the distribution to plot, and what each stock earns."""
    stocks = records(advice.stocks)
    sheet = None if advice.paths.empty else advice._sheet
    values, currency = landed_values(sheet) if sheet else ([None] * len(stocks), "")
    for stock, bins, value in zip(stocks, advice.depletion_bins, values, strict=True):
        stock |= {"depletion_bins": bins, "landed_value": value, "currency": currency}
    if advice._effort_weights is not None:
        for stock, weight in zip(stocks, advice._effort_weights.tolist(), strict=True):
            stock["effort_weight"] = weight
    return stocks


def first_pages(advice: Advice) -> dict[str | None, list[Part]]:
    """Each fishery's."""
    by_name = {advised.fishery: advised for advised in advice.fisheries}
    groups = _by_fishery(stock_rows(advice))
    return {name: front_page(advice, by_name.get(name), rows) for name, rows in groups.items()}


def _by_fishery(stocks: Sequence[Row]) -> dict[str | None, list[Row]]:
    groups: dict[str | None, list[Row]] = {}
    for stock in stocks:
        groups.setdefault(stock.get("fishery"), []).append(stock)
    return groups


def _topics(
    advised: FisheryAdvice, stocks: Sequence[Row], fleets: pd.DataFrame, *, in_detail: bool = True
) -> dict[str, str]:
    if not isinstance(advised, FleetAdvice):
        return words.summary(advised, stocks, in_detail=in_detail)
    # The details are those of one effort for all.
    return words.summary(advised, stocks, in_detail=False) | fleet_summary(advised, stocks, fleets)


def _named(part: Part, fishery: str | None) -> Part:
    """Plots are known by name, so each fishery's need their own."""
    if fishery is None or not part.plots:
        return part
    return replace(part, plots={f"{fishery}: {name}": draw for name, draw in part.plots.items()})


def _worksheets(
    advice: Advice, groups: Mapping[str | None, Sequence[Row]], inputs: Sequence[Row]
) -> dict[str, Sequence[Row]]:
    def listed(field_name: str) -> Iterator[Row]:
        for advised in advice.fisheries:
            for item in getattr(advised, field_name, ()):
                yield name_of(advised) | {k: v for k, v in vars(item).items() if k != "catches"}

    def name_of(advised: FisheryAdvice) -> dict[str, Any]:
        return {} if advised.fishery is None else {"fishery": advised.fishery}

    return {
        "targets": records(advice.stocks),
        "paths": records(advice.paths),
        "fleets": records(advice.fleets),
        "quotas": records(advice.quotas),
        "effort and profit": list(listed("path")),
        "other efforts": list(listed("options")),
        "summary": [
            name_of(advised) | {"topic": topic, "advice": text}
            for advised in advice.fisheries
            for topic, text in _topics(advised, groups[advised.fishery], advice.fleets).items()
        ],
        "doubts": list(listed("doubts")),
        "measure next": list(listed("measure_next")),
        "survey lines": advice.costs["lines"] if advice.costs else [],
        "costs compared": advice.costs["advice"] if advice.costs else [],
        "inputs": inputs,
        FOR_READING: [
            ({} if name is None else {"Fishery": name})
            | {
                words.sentence(h.replace("\n", " ")): cell
                for h, cell in zip(table.headings, row, strict=True)
            }
            for name, parts in first_pages(advice).items()
            for table in filter(None, (part.shown() for part in parts))
            for row in table.rows
        ],
    }
