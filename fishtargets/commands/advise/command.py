"""`advise`, and the example to try it on."""

from dataclasses import replace
from pathlib import Path

from fishtargets._version import __version__
from fishtargets.advice.methods import METHODS, advise_sheet
from fishtargets.advice.sheet_advice import Advice
from fishtargets.assessment.settings import AssessmentOptions, Settings
from fishtargets.base.cells import Value, describe, read_cell
from fishtargets.base.errors import InputError, must_be, one_of, seed_number
from fishtargets.base.vocabulary import DEFAULT_LIMIT, DEFAULT_SAFETY, DEFAULT_YEARS, QUANTITIES
from fishtargets.dynamics.growth import growth_model
from fishtargets.reports.saving import kind_of, save_advice
from fishtargets.rules.targets import fraction
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.files import FilePath, replacing
from fishtargets.tables.overwrite_guard import refuse_to_replace_input
from fishtargets.tables.reader import Reading, Source
from fishtargets.tables.stocks import read_sheet


def advise(
    sheet: Source,
    *,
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
    out: FilePath | None = None,
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Advice:
    """
    Set targets for a sheet of stocks.

    With a cost share, the stocks are advised on together. With biomass and F as well, the advice
    has next year's catches and the way to the targets.

    Parameters
    ----------
    sheet : table
        A row a stock, with a `stock` column: an xlsx or CSV file, or - for standard input. In
        Python, also a DataFrame, a list of rows or a mapping of columns.
    method : {"auto", "network", "fishery", "assessment"}
        Each stock alone (network), all at equilibrium (fishery), all from their status
        (assessment), or the best that the sheet supports.
    model : {"fox", "schaefer"}
        The growth model.
    bundle : path, optional
        A bundle to use in place of the shipped one.
    limit : float or str
        The lowest biomass allowed, as B/B0.
    safety : float or str
        The chance that every stock settles above its limit, from 0.5 to 0.99.
    optimum_cost_share : str, float or mapping, optional
        Effort costs over net revenue at the optimum, in place of that column.
    current_cost_share : str, float or mapping, optional
        The same today. The sheet must give today's state.
    seed : int
        For random draws. The same seed gives the same result.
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
    out : path, optional
        Also write the result as a .csv, an .xlsx or an .html report.
    worksheet : str, optional
        Which worksheet to read, if a workbook has several.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the file leaves it unclear.
    encoding : str, optional
        The text encoding, if it is not UTF-8.

    Returns
    -------
    Advice
        Each stock's targets, and each fishery's effort.

    Examples
    --------
    >>> advise(example()).stocks[["stock", "target_depletion"]].head(2).round(1)
              stock  target_depletion
    0  Blue warehou               0.8
    1      Flathead               0.6
    """
    settings = read_settings(model, limit, safety, optimum_cost_share, current_cost_share, seed)
    options = AssessmentOptions(
        exact=exact,
        effort=effort,  # type: ignore[arg-type]
        years=years,
        rebuild_years=rebuild_years,
        yearly_change=yearly_change,  # type: ignore[arg-type]
        limit_ratio=limit_ratio,  # type: ignore[arg-type]
    )
    settings = settings._replace(assessment=options)
    if limit_ratio is not None and settings.limit != DEFAULT_LIMIT:
        raise InputError("give limit (B/B0) or limit_ratio (B/B_MSY), not both")
    chosen, opened = one_of("method", method, METHODS), open_bundle(bundle)
    kind = "" if out is None else kind_of(out, "csv", "xlsx", "html")
    reading = Reading(decimal=decimal, encoding=encoding, worksheet=worksheet)
    stocks = read_sheet(sheet, reading, settings.model)
    provenance = {
        "version": __version__,
        "bundle": f"{Path(opened.name).name}, SHA-256 {opened.digest}",
        "sheet": stocks.source,
        "method": chosen,
        "model": settings.model.name,
        "limit": settings.limit,
        "safety": settings.safety,
        **{name: describe(QUANTITIES[name], cell) for name, cell in settings.cost_shares.items()},
        **options.changed,
        "seed": settings.seed,
        "decimal": decimal,
        "encoding": encoding,
    }
    advice = replace(advise_sheet(opened, stocks, chosen, settings), provenance=provenance)
    if out is not None:
        with replacing(out, keep=(sheet, bundle)) as partial:
            refuse_to_replace_input(out, advice.stocks.columns)
            save_advice(partial, kind, advice, stocks, opened.surrogate(model))
    return advice


def read_settings(
    model: str, limit: object, safety: object, optimum_share: Value, current_share: Value, seed: int
) -> Settings:
    settings = Settings(
        model=growth_model(model),
        limit=fraction("limit", limit),
        safety=fraction("safety", safety),
        optimum_cost_share=read_cell(QUANTITIES["optimum_cost_share"], optimum_share),
        current_cost_share=read_cell(QUANTITIES["current_cost_share"], current_share),
        seed=seed_number(seed),
    )
    if not 0.5 <= settings.safety <= 0.99:
        raise must_be("safety", "a chance from 0.5 to 0.99", safety)
    return settings
