"""The operating model for a user's fishery: a sheet, the tables of `solve`, or tables at age."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fishtargets.advice.costs import with_any_survey
from fishtargets.advice.routing import or_as_older
from fishtargets.assessment.settings import AssessmentOptions, Settings
from fishtargets.base.columns import RESPONSES
from fishtargets.base.errors import bad_input, must_be, problem, refuse
from fishtargets.base.settings import Checked, depletion_limit, setting
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.evaluation.sources import Built, from_own_model, from_sheet
from fishtargets.model.growth import growth_model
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

_SURPLUS = ("model", "limit", "process_cv", "tie_up", *RESPONSES)
_OF_ADVICE = ("model", "limit", "safety", "optimum_cost_share", "current_cost_share")
_OF_STATUS = ("fleets", "spread", "history", "discount_rate")
_APPLIES = {
    "a sheet": (*_SURPLUS, *_OF_ADVICE, *_OF_STATUS, "bundle", "worksheet"),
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
    history: Any = None
    discount_rate: Any = None
    stock_elasticity: Any = None
    price_flexibility: Any = None
    tie_up: Any = None
    noise: float | None = setting(None, 0, 0.3)
    process_cv: float | None = setting(None, 0, 1)
    first_year: int | None = setting(None, 0, 9999, whole=True)

    def value(self, name: str, default: Any) -> Any:
        return default if getattr(self, name) is None else getattr(self, name)

    def stated(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


def build_fishery(
    given: FisherySettings, folder: Path, reading: Reading, seed: int
) -> DescribedModel:
    source = beside(folder, given.source)
    present = tables_in(source, ("ages", "fishing", "metiers"))
    kind = (
        "the tables of solve" if "metiers" in present else "tables at age" if present else "a sheet"
    )
    refuse(
        problem("does_not_apply", f"{name} does not apply to {kind}", name=name)
        for name, value in vars(given).items()
        if value is not None and name not in ("source", *_APPLIES[kind])
    )
    if kind == "tables at age":
        model, warnings, notes = cohorts.read_cohorts(source, reading, given.value("first_year", 1))
        inputs = source, *files_of(source, cohorts.LAYOUTS)
        return DescribedModel(
            model, warnings=warnings, notes=notes + example_notes(source), inputs=inputs
        )
    if given.tie_up not in (None, True, False):
        raise must_be("tie_up", "true or false", given.tie_up)
    if given.spread is not None and given.fleets is None:
        raise bad_input("goes_with", "spread goes with a table of fleets", name="spread")
    options = AssessmentOptions.of(**given.stated("spread", "discount_rate", *RESPONSES))
    if kind == "a sheet":
        inputs = source, beside(folder, given.fleets), beside(folder, given.history)
        settings = Settings.of(**given.stated(*_OF_ADVICE), seed=seed, assessment=options)
        sheet, built = _from_sheet(given, inputs, folder, reading, settings)
        warnings, notes = [*sheet.warnings], [*sheet.notes]
    else:
        curve = growth_model(given.value("model", "fox"))
        limit = depletion_limit(given.value("limit", DEFAULT_LIMIT))
        cells = {name: getattr(options, name) for name in RESPONSES}
        read = metiers.read_fishery(source, reading, curve, limit, options=cells)
        noise = given.value("noise", DEFAULT_NOISE)
        built = from_own_model(
            read.fishery, read.responses, read.proposed, noise, given.process_cv, seed
        )
        warnings, notes = read.warnings, read.notes + example_notes(source)
        inputs = source, *files_of(source, metiers.LAYOUTS)
    return DescribedModel(
        replace(built.model, tie_up=bool(given.tie_up)),
        warnings=warnings + built.warnings,
        target_warnings=built.target_warnings,
        notes=notes + built.notes,
        inputs=inputs,
    )


def _from_sheet(
    given: FisherySettings,
    tables: tuple[Any, ...],
    folder: Path,
    reading: Reading,
    settings: Settings,
) -> tuple[Sheet, Built]:
    source, fleets, history = tables
    bundle = report_bundle(beside(folder, given.bundle))
    reading = replace(reading, worksheet=given.worksheet)
    gathered = gather([source], reading, settings.model, fleets=fleets, history=history)
    sheet = with_any_survey(gathered.sheet, gathered.survey, settings)
    return or_as_older(
        lambda own: (own, from_sheet(bundle, own, settings, given.process_cv)), sheet, "auto"
    )
