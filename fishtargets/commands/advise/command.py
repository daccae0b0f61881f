"""The function `advise`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fishtargets.advice.costs import advise_with_survey, check_no_other_costs, with_survey
from fishtargets.advice.methods import advise_sheet
from fishtargets.advice.network_method import share_out
from fishtargets.advice.routing import METHODS
from fishtargets.assessment.settings import AssessmentOptions, Settings
from fishtargets.base.cells import Value, describe
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import bad_input, one_of
from fishtargets.base.notices import code_of
from fishtargets.base.sentences.advising import INFERRED_BY_NETWORK
from fishtargets.base.settings import whole_number
from fishtargets.base.vocabulary import DEFAULT_LIMIT, DEFAULT_SAFETY, DEFAULT_SPREAD, DEFAULT_YEARS
from fishtargets.commands.advise.costs import cost_sentence
from fishtargets.commands.advise.money_parts import in_currency
from fishtargets.commands.advise.result import Advice, advice_summary, saved_outline
from fishtargets.commands.docstrings import documented
from fishtargets.commands.example import EXAMPLE_TITLES, EXAMPLES, example_history
from fishtargets.commands.example import example as example_sheet
from fishtargets.networks.structure import REPORT
from fishtargets.reports.saving import check_out, made_by, name_of, save_result
from fishtargets.tables.bundles import open_networks, report_bundle
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.gathering import MOST_AVERAGED, as_sources, gather
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.selection import as_texts


@documented()
def advise(
    sheet: Source | None = None,
    *more: Source,
    revenue: Source | None = None,
    costs: Source | None = None,
    fleets: Source | None = None,
    history: Source | None = None,
    spread: float | str = DEFAULT_SPREAD,
    keep_metiers: bool = False,
    variable_costs_only: bool = False,
    average_years: int = 1,
    example: bool = False,
    method: str = "auto",
    model: str = "fox",
    bundle: FilePath | None = None,
    limit: float | str = DEFAULT_LIMIT,
    safety: float | str = DEFAULT_SAFETY,
    optimum_cost_share: Value = None,
    current_cost_share: Value = None,
    seed: int = 0,
    exact: bool = False,
    effort: float | str | None = None,
    years: int = DEFAULT_YEARS,
    rebuild_years: int | None = None,
    yearly_change: float | str | None = None,
    limit_ratio: float | str | None = None,
    discount_rate: float | str | None = None,
    stock_elasticity: Value = None,
    price_flexibility: Value = None,
    out: FilePath | None = None,
    title: str | None = None,
    author: str | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Advice:
    """
    Set targets for a sheet of stocks.

    With a cost share, the stocks are advised on together. With their status as well, in figures
    or in words, the advice has next year's catches and the way to the targets.

    Parameters
    ----------
    sheet : table, optional
        A row a stock, with a `stock` column: a workbook or CSV file, or - for standard input. Or
        an ICES or NOAA Stock SMART export, or Stock Synthesis output. In Python, also a DataFrame,
        a list of rows or a mapping of columns.
    *more : table
        Further files of any of those kinds, for the same fishery.
    revenue : table, optional
        A row a stock, with its `revenue` or `price`.
    costs : table, optional
        An economic survey, as `item` and `amount`, in place of a cost share.
    fleets : table, optional
        A row a fleet and stock, with its `catch`, its `price` or `revenue`, and the fleet's
        `current_cost_share`. Each fleet then gets its own effort.
    history : table, optional
        The stocks' past: a row a stock and `year`, with the sheet's own columns for biomass, F and
        catch. With no assessment, catches alone show how effort has changed.
    spread : float or str
        Keep each fleet's effort within this factor of the one effort for all.
    keep_metiers : bool
        Give each of a fleet's métiers its own effort. By default they are summed.
    variable_costs_only : bool
        Leave the survey's fixed and capital costs out of the cost share.
    average_years : int
        From an export or Stock Synthesis, take the mean of this many of the latest years.
    example : bool
        Use a shipped sheet, named in place of the file: sessf (the default) or north-sea.
    method : {"auto", "network", "fishery", "assessment"}
        Each stock alone (network), all at equilibrium (fishery), all from their status
        (assessment), or the best that the sheet supports.
    bundle : path, optional
        A bundle to use in place of the shipped one.
    safety : float or str
        The chance that every stock settles above its limit, from 0.5 to 0.99. A stock whose
        chance of being above it in any one year is less gets a warning.
    exact : bool
        Leave out assessment, shape and model error.
    effort : float or str, optional
        Show what this multiple of today's effort would do, in place of the advice.
    years : int
        The length of the paths.
    rebuild_years : int, optional
        The years allowed to rebuild a stock to its limit.
    yearly_change : float or str, optional
        A cap on effort's change from year to year, such as 20%.
    limit_ratio : float or str, optional
        The lowest biomass allowed as B/B_MSY, in place of `limit`.
    discount_rate : float or str, optional
        Choose effort for its present value at this rate, such as 5%, and not for long-run profit.
    title : str, optional
        The fishery's name, to head the report. By default, that of the file.
    author : str, optional
        Who the report is from.

    Returns
    -------
    Advice
        Each stock's targets, and each fishery's effort.

    Examples
    --------
    >>> advise(example=True).stocks[["stock", "target_depletion"]].head(2).round(1)
              stock  target_depletion
    0  Blue warehou               0.8
    1      Flathead               0.6
    """
    options = AssessmentOptions.of(
        exact=exact,
        effort=effort,
        years=years,
        rebuild_years=rebuild_years,
        yearly_change=yearly_change,
        limit_ratio=limit_ratio,
        spread=spread,
        discount_rate=discount_rate,
        stock_elasticity=stock_elasticity,
        price_flexibility=price_flexibility,
    )
    if fleets is None and "spread" in options.changed:
        raise bad_input("goes_with", "spread goes with a table of fleets", name="spread")
    settings = Settings.of(
        model=model,
        limit=limit,
        safety=safety,
        optimum_cost_share=optimum_cost_share,
        current_cost_share=current_cost_share,
        seed=seed,
        assessment=options,
    )
    chosen, networks = one_of("method", method, METHODS), open_networks(bundle)
    opened = networks.named
    shipped = ""
    if example and (sheet is None or str(sheet).lower() in EXAMPLES):
        sheet = example_sheet(shipped := str(sheet or "sessf").lower())
        history = example_history(shipped) if history is None else history
    elif example or sheet is None:
        text = "give either a sheet of stocks or --example, which may name sessf or north-sea"
        raise bad_input("needed", text)
    check_out(out)
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding, worksheet=worksheet)
    sources = as_sources([sheet, *more])
    gathered = gather(
        sources,
        reading,
        settings.model,
        revenue=revenue,
        costs=costs,
        fleets=fleets,
        history=history,
        keep_metiers=keep_metiers,
        average_years=whole_number("average_years", average_years, 1, MOST_AVERAGED),
    )
    stocks, survey = gathered.sheet, gathered.survey
    if survey is not None:
        check_no_other_costs(settings, survey, stocks.fleets)
    elif variable_costs_only:
        text = "variable_costs_only goes with an economic survey, given as costs"
        raise bad_input("goes_with", text, name="variable_costs_only")
    selected = {"column": as_texts("column", column), "where": as_texts("where", where)}
    provenance = made_by(
        bundle=f"{Path(opened.name).name}, SHA-256 {opened.digest}",
        sheet=stocks.source,
        method=chosen,
        model=settings.model.name,
        limit=settings.limit,
        safety=settings.safety,
        **{name: describe(QUANTITIES[name], cell) for name, cell in settings.cost_shares.items()},
        **options.changed,
        **({"revenue": name_of(revenue)} if revenue is not None else {}),
        **({"history": name_of(history)} if history is not None else {}),
        **({"fleets": name_of(fleets), "keep_metiers": keep_metiers} if stocks.fleets else {}),
        **({"costs": survey.source, "variable_costs_only": variable_costs_only} if survey else {}),
        **({"average_years": average_years} if average_years > 1 else {}),
        **{name: texts for name, texts in selected.items() if texts},
        seed=settings.seed,
        decimal=decimal,
        encoding=encoding,
    )
    run = partial(
        advise_sheet, report_bundle(bundle), method=chosen, settings=settings, networks=networks
    )
    if survey is None:
        found, surveyed = run(stocks), None
    else:
        found, surveyed = advise_with_survey(run, stocks, survey, not variable_costs_only)
        stocks = with_survey(stocks, survey, not variable_costs_only)
    found = in_currency(found, stocks, survey)
    summary = advice_summary(found) | ({"Costs": cost_sentence(surveyed)} if surveyed else {})
    looked_up = "network" in found.stocks and (found.stocks["network"] == "realistic").any()
    inferred = INFERRED_BY_NETWORK & set(map(code_of, found.warnings))
    if opened.structure is REPORT and (looked_up or inferred):
        realistic = networks.realistic()
        provenance["realistic_bundle"] = f"{realistic.name}, SHA-256 {realistic.digest}"
    advice = Advice(
        **vars(found), costs=surveyed, summary=summary, provenance=provenance, _sheet=stocks
    )
    if out is not None:
        name = title or EXAMPLE_TITLES.get(shipped)
        outline = saved_outline(
            advice, stocks, out, lambda own: share_out(networks, own, settings)[0], name, author
        )
        save_result(out, advice, (*sources, revenue, costs, fleets, history, bundle), outline)
    return advice
