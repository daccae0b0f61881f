"""What the app shows of a case, from the same calls and outlines as the command line."""

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fishtargets.advice.costs import with_survey
from fishtargets.advice.results import AssessedAdvice
from fishtargets.base.cells import read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError, bad_input, problem, refuse
from fishtargets.base.frames import records
from fishtargets.base.notices import code_of
from fishtargets.base.sheet import Column
from fishtargets.commands.advise.command import advise
from fishtargets.commands.advise.costs import cost_parts
from fishtargets.commands.advise.money_parts import doubt_parts
from fishtargets.commands.advise.result import Advice, advice_outline, first_pages
from fishtargets.commands.advise.status_parts import options_table
from fishtargets.commands.evaluate.command import evaluate
from fishtargets.commands.evaluate.result import Evaluation
from fishtargets.commands.sheet import sheet
from fishtargets.evaluation.study import Strategy
from fishtargets.reports.html import parts_html
from fishtargets.reports.result import Part, outline
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.survey import read_survey
from fishtargets.web.case import AdviceCase
from fishtargets.web.faults import for_the_page

MOST_STOCKS_PLOTTED, REPLICATES = 60, 200
_FIRST_WARNINGS = 4
_TWO_WAYS = (
    "The advice can be followed by adjusting effort to meet the recommended targets, or by setting "
    "TACs each year. The other strategies are for comparison."
)


def advised(case: AdviceCase, bundle: FilePath | None, **more: Any) -> Advice:
    return advise(case.sheet(), **case.advice_options(), bundle=bundle, **more)


def headline(case: AdviceCase, bundle: FilePath | None) -> dict[str, Any]:
    """What follows a slider, so nothing is drawn."""
    advice = advised(case, bundle)
    lead, compared = list[Part](), list[dict[str, Any]]()
    for name, parts in first_pages(advice).items():
        words, tabled, *_ = parts
        lead += [Part(heading=name or ""), words, tabled]
        if table := tabled.shown():
            headings, chosen = (
                [each.replace("\n", " ") for each in own] for own in (table.headings, table.advised)
            )
            shown = {"headings": headings, "advised": chosen, "rows": table.rows}
            compared.append({"fishery": name, "said": words.callout, **shown})
    assessed = [each for each in advice.fisheries if isinstance(each, AssessedAdvice)]
    one = assessed[0] if len(assessed) == 1 == len(compared) else None
    said = list(map(for_the_page, advice.warnings))
    lead.append(Part("Warnings", bullets=said[:_FIRST_WARNINGS]))
    rest = [Part("More warnings", bullets=said[_FIRST_WARNINGS:])]
    if one is not None:
        rest.append(Part("Catch options", options_table(one, records(advice.stocks))))
        rest += map(_in_the_page, doubt_parts(one))
    if advice.costs:
        # At an effort that was asked for, costs change nothing that their table compares.
        parts = [p for p in cost_parts(advice.costs) if case.effort is None or p.table is None]
        rest += map(_in_the_page, parts)
    rest.append(Part("Notes", bullets=list(map(for_the_page, advice.notes))))
    return {
        "lead": parts_html(lead),
        "rest": parts_html(rest),
        "compared": compared,
        "method": advice.method,
        "warnings": len(advice.warnings),
        "advised_effort": one and one.recommended_effort,
    }


def _in_the_page(part: Part) -> Part:
    return replace(part, topics={name: for_the_page(text) for name, text in part.topics.items()})


def details(case: AdviceCase, bundle: FilePath | None) -> dict[str, Any]:
    advice = advised(case, bundle)
    if len(advice.stocks) > MOST_STOCKS_PLOTTED:
        said = f"Past {MOST_STOCKS_PLOTTED} stocks, the plots are in the report alone."
        return {"plot": parts_html([Part(text=[said])]), "detail": ""}
    parts = advice_outline(advice).parts
    plotted = [part for part in parts if part.plots]
    first = [part for part in plotted if part.code == "status"] or plotted[:1]
    wanted = ("detail", "years_ahead", "measurements", "fleets")
    rest = [_in_the_page(part) for part in parts if part.heading or part.code in wanted]
    return {"plot": parts_html(first), "detail": parts_html(rest)}


def tested(case: AdviceCase, bundle: FilePath | None, **more: Any) -> Evaluation:
    stocks, survey = case.sheet(), case.survey_file()
    if len(stocks) > MOST_STOCKS_PLOTTED:
        raise bad_input("too_many", f"The app simulates at most {MOST_STOCKS_PLOTTED} stocks")
    if survey is not None:
        stocks = with_survey(
            stocks, read_survey(survey, case.reading()), not case.variable_costs_only
        )
    rules = {}
    if case.fleets is None and advised(case, bundle).method == "assessment":
        rules["TACs at the advised F"] = Strategy("", "tac", {}).rule()
    if case.effort is not None:
        held = Strategy("", "constant_effort", {"effort": case.effort})
        rules[f"{case.effort:.0%} of today's effort"] = held.rule()
    model = {"source": stocks, "bundle": bundle, **case.model_options()}
    return evaluate({"model": model}, rules=rules, replicates=REPLICATES, **more)


def simulation(case: AdviceCase, bundle: FilePath | None) -> dict[str, Any]:
    result = tested(case, bundle)
    parts: Iterable[Part] = (part for part in outline(result).parts if not part.report_only)
    scale = [note for note in result.notes if code_of(note) == "profit_in_percent"]
    left_out = "The cap on yearly change and the years allowed to rebuild are not simulated."
    caveats = [left_out] if case.yearly_change.strip() or case.rebuild_years else []
    return {"simulation": parts_html([Part(bullets=[_TWO_WAYS, *caveats, *scale]), *parts])}


def download(case: AdviceCase, bundle: FilePath | None, name: str) -> bytes:
    """`name` is one of `DOWNLOADS`."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, name)
        try:
            DOWNLOADS[name](case, bundle, out)
        except InputError as error:
            # The temporary folder means nothing to the user.
            refuse(problem(e.code, e.replace(str(out), name)) for e in error.problems)
        return out.read_bytes()


def _report(case: AdviceCase, bundle: FilePath | None, out: Path) -> None:
    advised(case, bundle, out=out, title=case.title or None, author=case.author or None)


def _sheet(case: AdviceCase, _: FilePath | None, out: Path) -> None:
    """With the cost share, so that the sheet alone gives the same advice."""
    stocks, share = case.sheet(), case.model_options().get("current_cost_share")
    if share is not None:
        cell = read_cell(QUANTITIES["current_cost_share"], share)
        columns = {
            "current_cost_share": Column.of([cell] * len(stocks)),
            "optimum_cost_share": Column.blank(len(stocks)),
        }
        stocks = replace(stocks, columns={**stocks.columns, **columns})
    sheet(stocks, costs=case.survey_file(), decimal=case.decimal or None, out=out)


DOWNLOADS: dict[str, Callable[[AdviceCase, FilePath | None, Path], object]] = {
    **dict.fromkeys(("advice.html", "advice.docx", "advice.xlsx"), _report),
    "stocks.xlsx": _sheet,
    "simulation.html": lambda case, bundle, out: tested(case, bundle, out=out),
}
