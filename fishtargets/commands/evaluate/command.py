"""`evaluate`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.random import Generator

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Value
from fishtargets.base.errors import InputError, bad_input, problem, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.commands.docstrings import documented
from fishtargets.commands.evaluate.result import Evaluation, describe_evaluation
from fishtargets.commands.operating_model import FisherySettings, build_fishery
from fishtargets.evaluation.closed_loop import Error, FisherySpec, Loop, Rule
from fishtargets.evaluation.harvest_rules import ConstantCatch, HockeyStick
from fishtargets.evaluation.replicates import ReplicateRunner
from fishtargets.evaluation.study import Strategy, Study, read_strategies
from fishtargets.model.noise import lognormal
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.reports.saving import check_out, made_by, name_of, save_result, save_table
from fishtargets.studies.skipjack.study import build_skipjack
from fishtargets.tables.formats.files import FilePath, check_writable
from fishtargets.tables.formats.toml import read_toml
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.sets import Tables


@documented()
def evaluate(
    study: Source | Tables | Mapping[str, object],
    *,
    fleets: Source | None = None,
    history: Source | None = None,
    rules: Mapping[str, Rule] | None = None,
    observation: Error = lognormal,
    implementation: Error = lognormal,
    replicates: int | None = None,
    years: int | None = None,
    lag: int | None = None,
    seed: int | None = None,
    as_published: bool | None = None,
    model: str | None = None,
    limit: float | str | None = None,
    optimum_cost_share: Value = None,
    current_cost_share: Value = None,
    stock_elasticity: Value = None,
    price_flexibility: Value = None,
    out: FilePath | None = None,
    table: FilePath | None = None,
    scores: FilePath | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Evaluation:
    """
    Test harvest strategies by simulation: a management strategy evaluation (MSE).

    Options that are given override the study's own.

    Parameters
    ----------
    study : path, mapping or table
        A TOML study; `fishtargets starter skipjack` writes one. Or a sheet for `advise`, or the
        tables of `solve`, to test their recommended targets against 1.2 B_MSY.
    fleets : table, optional
        With a sheet: each fleet's catches, revenues and cost share, as for `advise`.
    rules : mapping, optional
        Python only. Your own harvest control rules, by name. Each takes an `Assessment` once a
        year, and returns an order such as `{"effort": 0.8}`.
    observation : callable
        Python only. The observation error: a function of values, a CV and a NumPy generator.
    implementation : callable
        Python only. The implementation error, likewise.
    replicates : int, optional
        How many to simulate; 500 by default.
    years : int, optional
        The length of each; 30 by default.
    lag : int, optional
        The years from the biomass that is assessed to the advice, up to 5. By default it follows
        from a sheet's years, or else is 0.
    seed : int, optional
        For random draws; 0 by default.
    as_published : bool, optional
        Keep the quirks of the skipjack report's own program.
    model : one of "fox", "schaefer", optional
        The growth model; fox by default.
    limit : float or str, optional
        The lowest biomass allowed, as B/B0; 0.2 by default.
    table : path, optional
        Write every year of every replicate, as .parquet or .csv, for `viability`.
    scores : path, optional
        Write scores from 0 to 1, as .csv, for `tradeoff`.

    Returns
    -------
    Evaluation
        Each strategy's performance statistics.

    Examples
    --------
    >>> from fishtargets import example
    >>> evaluate(example("north-sea"), replicates=20, years=8).strategies["strategy"].tolist()
    ['recommended targets', '1.2 B_MSY', "today's effort"]
    """
    given, place, folder = _study_settings(study)
    overrides = _stated(
        replicates=replicates, years=years, lag=lag, seed=seed, as_published=as_published
    )
    plan = Study.read(given | overrides, place)
    tables = _stated(fleets=fleets, history=history)
    of_model = _stated(
        model=model,
        limit=limit,
        optimum_cost_share=optimum_cost_share,
        current_cost_share=current_cost_share,
        worksheet=worksheet,
        stock_elasticity=stock_elasticity,
        price_flexibility=price_flexibility,
        **{
            name: Path(own).absolute()
            if folder != Path() and isinstance(own, str | PathLike)
            else own
            for name, own in tables.items()
        },
    )
    try:
        strategies = read_strategies(plan.strategies)
    except InputError as error:
        raise error.at(place) from None
    if plan.observation_persistence and observation is not lognormal:
        raise bad_input(
            "conflict", "observation_persistence goes with the usual error, not with your own"
        )
    check_out(out, table=table, scores=scores)
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding)

    with Workers(workers, scheduler) as pool:
        mapper = pool.mapper(progress)
        if not isinstance(plan.model, Mapping) or "kind" in plan.model:
            refuse(
                problem("does_not_apply", f"{name} does not apply to the skipjack model", name=name)
                for name in of_model
            )
            built = build_skipjack(plan, place, folder, reading, mapper)
        else:
            if plan.as_published:
                text = "as_published applies to the skipjack model only"
                raise bad_input("does_not_apply", text, name="as_published")
            settings = FisherySettings.from_mapping({**plan.model, **of_model}, f"{place}, [model]")
            built = build_fishery(settings, folder, reading, plan.seed)
        with_tacs = isinstance(plan.model, Mapping) and "fleets" in {**plan.model, **of_model}
        keep = (study, *built.inputs)
        for file in (out, table, scores):
            if file is not None:
                check_writable(file, keep=keep)
        spec = built.model.spec
        if plan.lag is None:
            plan = replace(plan, lag=spec.lag)
            if spec.lag:
                built.notes.append(notice("lag_from_years", lag=spec.lag))
        strategies = strategies or _usual_strategies(spec, bool(rules), with_tacs)
        seen = partial(_biased, observation, plan.observation_bias)
        loop = Loop(
            built.model,
            plan.years,
            plan.seed,
            seen,
            implementation,
            plan.implementation_cv,
            plan.observation_persistence,
            plan.lag or 0,
        )
        runner = ReplicateRunner(loop, plan.replicates, mapper)
        tested, tuned = _rules(runner, strategies, rules or {})
        runs = runner.run(tested)

    targets = {
        name: rule.depletions(spec)
        for name, rule in tested.items()
        if isinstance(rule, HockeyStick)
    }
    warnings = built.warnings + (built.target_warnings if targets else [])
    if plan.as_published:
        warnings.append(notice("as_published"))
    warnings += [
        notice("catch_not_taken", strategy=name, share=taken / rule.catch)
        for name, rule in tested.items()
        if isinstance(rule, ConstantCatch)
        and (taken := runs[name][1]["catch"].mean()) < 0.9 * rule.catch
    ]
    used = {name: v for name, v in vars(plan).items() if name not in ("model", "strategies")}
    of_model |= {name: name_of(own) for name, own in tables.items()}
    made = made_by(study=name_of(study), **used, **of_model)
    result = describe_evaluation(built, runs, targets, tuned, warnings, made)
    save_result(out, result, keep=keep)
    save_table(table, result.table)
    save_table(scores, result.scores)
    return result


def _stated(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _study_settings(study: Any) -> tuple[dict[str, Any], str, Path]:
    """The settings, what to call them, and the folder that their paths count from."""
    if isinstance(study, str | PathLike):
        if Path(study).suffix.lower() != ".toml" and Path(study, "study.toml").is_file():
            study = Path(study, "study.toml")
        if Path(study).suffix.lower() == ".toml":
            return read_toml("study", study), str(study), Path(study).parent
    if isinstance(study, Mapping) and isinstance(study.get("model"), Mapping):
        return dict(study), "the study", Path()
    return {"model": {"source": study}}, "the study", Path()


def _usual_strategies(spec: FisherySpec, has_rules: bool, with_tacs: bool) -> list[Strategy]:
    steady = Strategy("today's effort", "constant_effort", {})
    if spec.growth is None:
        return [] if has_rules else [steady]
    names = {
        "recommended": "recommended targets",
        "default": "1.2 B_MSY",
        "proposed": "proposed targets",
    }
    pursued = [Strategy(names[key], "hockey_stick", {"targets": key}) for key in spec.targets]
    if with_tacs:
        pursued += [
            Strategy("advised TACs and shares", "tac", {"shares": "advice"}),
            Strategy("advised TACs, today's shares", "tac", {}),
            Strategy("TACs at F_MSY", "tac", {"basis": "f_msy"}),
        ]
    return [*pursued, steady] if spec.knows_today else pursued


def _biased(error: Error, bias: float, values: Floats, cv: float, random: Generator) -> Floats:
    return error(values, cv, random) * (1 + bias)


def _rules(
    runner: ReplicateRunner, strategies: list[Strategy], own: Mapping[str, Rule]
) -> tuple[dict[str, Rule], list[dict[str, Any]]]:
    """Every rule by name, and what was tuned."""
    rules = {
        each.name: each.rule(
            **({each.tuning.setting: each.tuning.between[0]} if each.tuning else {})
        )
        for each in strategies
    }
    refuse(
        problem("repeated", f"two strategies are named {quote(name)}", value=name)
        for name in own
        if name in rules
    )
    refuse(
        problem("not_allowed", f"rule {quote(name)} must be a function", name=name)
        for name, rule in own.items()
        if not callable(rule)
    )
    runner.try_out({**rules, **own})
    tuned = []
    for each in strategies:
        if goal := each.tuning:
            value = runner.tune(each)
            rules[each.name] = each.rule(**{goal.setting: value})
            aim = {"statistic": goal.statistic, "target": goal.target}
            tuned.append({"strategy": each.name, "setting": goal.setting, "value": value, **aim})
    return {**rules, **own}, tuned
