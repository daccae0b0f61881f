"""The skipjack model that a study describes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.errors import Problem, must_be, problem, refuse
from fishtargets.base.notices import notice
from fishtargets.base.settings import Checked, setting, unknown_keys
from fishtargets.evaluation.replicates import Mapper
from fishtargets.evaluation.study import Study
from fishtargets.reports.operating_model import DescribedModel
from fishtargets.reports.result import Part, lazy_plot
from fishtargets.studies.skipjack.biology import FISHERIES, PARAMETERS, with_changes
from fishtargets.studies.skipjack.conditioning import Criterion, History, condition
from fishtargets.studies.skipjack.model import AfterHistory, AtDepletion, SkipjackModel
from fishtargets.studies.skipjack.population import msy_point, target_point
from fishtargets.studies.skipjack.reading import Observed, read_catches, read_cpue, read_repository
from fishtargets.tables.bundles import DATA
from fishtargets.tables.examples import example_notes
from fishtargets.tables.formats.files import beside
from fishtargets.tables.formats.toml import read_toml
from fishtargets.tables.reading.numbers import remarks
from fishtargets.tables.reading.reader import Reading

_FEW_ACCEPTED = 100
_SHOWN = 200
_PLOTS = "fishtargets.studies.skipjack.plots"


@dataclass(frozen=True, kw_only=True)
class SkipjackSettings(Checked):
    kind: str = setting(choices=("skipjack",))
    parameters: Any = field(default_factory=dict)
    start_depletion: float | None = setting(None, 0.05, 0.95)
    first_year: int | None = setting(None, 0, 9999, whole=True)
    vary: Sequence[str] | None = None
    catches: Any = None
    repository: Any = None
    criteria: Any = None
    cpue: Any = field(default_factory=dict)
    trials: int = setting(10_000, 100, 1_000_000, whole=True)
    deviations_from: int = setting(1985, 0, 9999, whole=True)

    def _conflicts(self) -> Iterable[Problem]:
        history = self.catches is not None or self.repository is not None
        if self.catches is not None and self.repository is not None:
            yield problem("conflict", "give either catches or repository, which has its own")
        elif history == (self.start_depletion is not None):
            yield problem(
                "conflict",
                "give either catches or start_depletion, or else the authors' repository",
            )
        elif not history and (self.criteria is not None or self.cpue):
            yield problem("needed", "criteria and cpue need catches")
        elif history and (self.vary is not None or self.first_year is not None):
            yield problem(
                "conflict", "with catches, leave out vary and first_year: the history sets both"
            )
        if not isinstance(self.vary or [], list | tuple) or not isinstance(self.cpue, Mapping):
            yield problem(
                "not_allowed",
                "vary must be a list of parameters, and cpue a table of files by fishery",
            )
        else:
            yield from unknown_keys(self.vary or [], PARAMETERS, "parameter")
            yield from unknown_keys(self.cpue, FISHERIES, "fishery")


def read_criteria(given: Any) -> list[Criterion]:
    """From a list of tables or a TOML file of them; those of the report if None."""
    place: Any = "criteria"
    if not isinstance(given, list | tuple):
        place = DATA / "skipjack" / "criteria.toml" if given is None else given
        whole = read_toml("criteria", place)
        refuse(each.at(place) for each in unknown_keys(whole, ["criteria"]))
        if not isinstance(given := whole.get("criteria"), list):
            raise must_be("criteria", "tables, each headed [[criteria]]", given).at(place)
    return [
        Criterion.from_mapping(each, f"{place}, criterion {n}") for n, each in enumerate(given, 1)
    ]


def build_skipjack(
    study: Study, place: str, folder: Path, reading: Reading, mapper: Mapper
) -> DescribedModel:
    settings = SkipjackSettings.from_mapping(study.model, f"{place}, [model]")
    parameters = with_changes(settings.parameters)
    if settings.start_depletion is not None:
        varied = [*(settings.vary or ()), *settings.parameters]
        origin = AtDepletion(parameters, varied, settings.start_depletion, settings.first_year or 1)
        model = SkipjackModel(origin, study.as_published)
        return _described(model, Observed(), study.seed, notes=example_notes(folder))
    catches, stated = beside(folder, settings.catches), beside(folder, settings.criteria)
    files = {name: beside(folder, file) for name, file in settings.cpue.items()}
    with reading.together() as shared:
        if settings.repository is None:
            first, catch, rows = read_catches(catches, replace(shared, role="catches"))
            observed, (warnings, notes) = Observed(), remarks([rows])
        else:
            held = read_repository(beside(folder, settings.repository))
            first, catch = held.first_year, held.as_run if study.as_published else held.catch
            observed, warnings = held.observed, []
            notes = [notice("repository_as_run" if study.as_published else "repository_corrected")]
        for name, file in files.items():
            observed.cpue[name] = read_cpue(file, replace(shared, role=name))
    history = History(first, catch, settings.deviations_from)
    criteria, trials = read_criteria(stated), settings.trials
    found = condition(parameters, history, criteria, trials, study.seed, study.as_published, mapper)
    model = SkipjackModel(AfterHistory(history, found), study.as_published)
    if found.accepted.size < _FEW_ACCEPTED:
        warnings.append(notice("few_feasible_trials", trials=found.accepted.size))
    inputs = (catches, stated, *files.values())
    return _described(model, observed, study.seed, warnings=warnings, notes=notes, inputs=inputs)


def _described(model: SkipjackModel, observed: Observed, seed: int, **rest: Any) -> DescribedModel:
    """With the model's own sections of a report: reference points and conditioning."""
    random, origin = np.random.default_rng(np.random.SeedSequence(seed)), model.origin
    population = origin.start(_SHOWN, random, model.as_published).population
    rows = [
        {
            "point": name,
            "exploitation_rate": np.median(point.rate),
            "depletion": np.median(point.spawners / population.unfished),
            "catch": 4 * np.median(point.catch),
        }
        for name, point in (("target", target_point(population)), ("MSY", msy_point(population)))
    ]
    tables = {"reference_points": pd.DataFrame(rows)}
    plots = {"yield curve": lazy_plot(_PLOTS, "yield_figure", population)}
    remark = "Medians at mean recruitment. The rate is quarterly, and the catch yearly."
    parts = [Part("Reference points", tables["reference_points"], plots=plots, remark=remark)]
    if isinstance(origin, AfterHistory):
        found = origin.conditioned
        shares = {**found.rejected, "accepted": 1 - sum(found.rejected.values())}
        tables["conditioning"] = pd.DataFrame(list(shares.items()), columns=["criterion", "trials"])
        fits = ["fit", "regions"]
        fits += ["tagging"] if observed.tagging is not None else []
        fits += ["mean lengths", "sizes"] if observed.sizes is not None else []
        shown = origin, observed, model.as_published
        plots = {fit: lazy_plot(_PLOTS, f"{fit.replace(' ', '_')}_figure", *shown) for fit in fits}
        plots["priors"] = lazy_plot(_PLOTS, "priors_figure", origin)
        remark = "Each trial counts under the first criterion that it failed."
        parts.append(Part("Conditioning", tables["conditioning"], plots=plots, remark=remark))
    return DescribedModel(model, tables, parts, **rest)
