"""The operating model for a user's fishery: a sheet, the tables of `solve`, or tables at age."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from fishtargets.advice.routing import catch_contradicts_equilibrium, choose_methods
from fishtargets.advice.status.draws import read_assessed_case
from fishtargets.advice.whole_fisheries import equilibrium_case, ratios_as_depletions
from fishtargets.assessment.case import fishery_rows
from fishtargets.assessment.settings import AssessmentOptions, Settings
from fishtargets.base.errors import InputError, must_be, refuse
from fishtargets.base.notices import notice
from fishtargets.base.settings import Checked, depletion_limit, setting
from fishtargets.base.vocabulary import DEFAULT_LIMIT, DEFAULT_SPREAD
from fishtargets.commands.advise.costs import check_no_other_costs, with_survey
from fishtargets.evaluation.production_model import ProductionModel, from_fishery
from fishtargets.evaluation.sheet_model import from_case, from_status
from fishtargets.model.growth import growth_model
from fishtargets.model.noise import IndependentYears
from fishtargets.model.optimise.metiers import solve_static
from fishtargets.model.optimise.targets import require_profit
from fishtargets.model.optimise.uncertainty import DEFAULT_NOISE
from fishtargets.reports.operating_model import DescribedModel
from fishtargets.tables import age_tables as cohorts
from fishtargets.tables import metiers
from fishtargets.tables.bundles import report_bundle
from fishtargets.tables.examples import example_notes
from fishtargets.tables.formats.files import beside
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.reading.sets import files_of, tables_in

_PROCESS_CV = 0.05
_SURPLUS = ("model", "limit", "process_cv", "tie_up")
_APPLIES = {
    "a sheet": (
        *_SURPLUS,
        "optimum_cost_share",
        "current_cost_share",
        "safety",
        "bundle",
        "worksheet",
        "fleets",
        "spread",
    ),
    "the tables of solve": (*_SURPLUS, "noise"),
    "tables at age": ("first_year",),
}


@dataclass(frozen=True, kw_only=True)
class FisherySettings(Checked):
    """None leaves a setting at its default, so that one that does not apply can be refused."""

    source: Any
    model: Any = None
    limit: Any = None
    safety: Any = None
    optimum_cost_share: Any = None
    current_cost_share: Any = None
    bundle: Any = None
    worksheet: Any = None
    fleets: Any = None
    spread: Any = None
    tie_up: Any = None
    noise: float | None = setting(None, 0, 0.3)
    process_cv: float | None = setting(None, 0, 1)
    first_year: int | None = setting(None, 0, 9999, whole=True)

    def value(self, name: str, default: Any) -> Any:
        return default if getattr(self, name) is None else getattr(self, name)


def build_fishery(
    given: FisherySettings, folder: Path, reading: Reading, seed: int
) -> DescribedModel:
    source = beside(folder, given.source)
    present = tables_in(source, ("ages", "fishing", "metiers"))
    kind = (
        "the tables of solve" if "metiers" in present else "tables at age" if present else "a sheet"
    )
    refuse(
        f"{name} does not apply to {kind}"
        for name, value in vars(given).items()
        if value is not None and name not in ("source", *_APPLIES[kind])
    )
    if kind == "tables at age":
        model, warnings, notes = cohorts.read_cohorts(source, reading, given.value("first_year", 1))
        inputs = source, *files_of(source, cohorts.LAYOUTS)
        return DescribedModel(
            model, warnings=warnings, notes=notes + example_notes(source), inputs=inputs
        )
    build = _from_sheet if kind == "a sheet" else _from_tables
    built = build(given, source, folder, reading, seed)
    if given.tie_up not in (None, True, False):
        raise must_be("tie_up", "true or false", given.tie_up)
    if given.tie_up:
        built = replace(built, model=replace(cast("ProductionModel", built.model), tie_up=True))
    built.notes.append(notice("process_error", cv=given.value("process_cv", _PROCESS_CV)))
    return built


def _from_tables(
    given: FisherySettings, source: Any, _: Path, reading: Reading, seed: int
) -> DescribedModel:
    curve, limit = growth_model(given.value("model", "fox")), given.value("limit", DEFAULT_LIMIT)
    read = metiers.read_fishery(source, reading, curve, depletion_limit(limit))
    fishery, notes = read.fishery, read.notes + example_notes(source)
    optimum = solve_static(fishery, seed)
    require_profit(fishery, optimum)
    if not (fishery.max_effort > fishery.min_effort).any():
        raise InputError("every métier is fixed, so there is nothing for a strategy to change")
    if not fishery.knows_today:
        notes.append(notice("today_from_optimum"))
    if np.isfinite(fishery.max_effort).any() or fishery.min_effort.any():
        notes.append(notice("bounds_do_not_hold_strategies"))
    noise, process = given.value("noise", DEFAULT_NOISE), given.value("process_cv", _PROCESS_CV)
    model = from_fishery(
        fishery, optimum.effort, read.proposed, noise, IndependentYears(cv=process), seed
    )
    inputs = source, *files_of(source, metiers.LAYOUTS)
    closed = np.array(fishery.metiers)[(optimum.effort == 0) & (fishery.effort[:, 0] != 0)].tolist()
    mix = notice("optimum_closes_metiers", metiers=closed)
    return DescribedModel(
        model,
        warnings=read.warnings,
        target_warnings=[mix] if closed else [],
        notes=notes,
        inputs=inputs,
    )


def _from_sheet(
    given: FisherySettings, source: Any, folder: Path, reading: Reading, seed: int
) -> DescribedModel:
    names = ("model", "limit", "safety", "optimum_cost_share", "current_cost_share")
    stated = {name: getattr(given, name) for name in names if getattr(given, name) is not None}
    if given.spread is not None and given.fleets is None:
        raise InputError("spread goes with a table of fleets")
    options = AssessmentOptions.of(spread=given.value("spread", DEFAULT_SPREAD))
    settings = Settings.of(**stated, seed=seed, assessment=options)
    fleets = beside(folder, given.fleets)
    bundle = report_bundle(beside(folder, given.bundle))
    reading = replace(reading, worksheet=given.worksheet)
    gathered = gather([source], reading, settings.model, fleets=fleets)
    sheet = gathered.sheet
    if gathered.survey is not None:
        check_no_other_costs(settings, gathered.survey)
        sheet = with_survey(sheet, gathered.survey, fixed=True)
    [(name, rows), *others] = fishery_rows(sheet).items()
    if others:
        raise InputError(f"{sheet.source} has several fisheries. Give the rows of one")
    process_cv = given.value("process_cv", _PROCESS_CV)
    if choose_methods(sheet, "auto", settings)[0] == "assessment":
        case = read_assessed_case(sheet, rows, name, settings)
        model = from_status(bundle, case, settings, IndependentYears(cv=process_cv))
    else:
        steady = ratios_as_depletions(sheet, settings.model)
        contradicts = catch_contradicts_equilibrium(steady, settings.model)
        case = equilibrium_case(bundle, steady, rows, name, settings, contradicts)
        model = from_case(bundle, case, settings, IndependentYears(cv=process_cv))
    warnings, notes = [*sheet.warnings, *case.warnings], [*sheet.notes, *case.notes]
    return DescribedModel(model, warnings=warnings, notes=notes, inputs=(source, fleets))
