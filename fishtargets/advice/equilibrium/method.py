"""The advice for one fishery at equilibrium, from fisheries that are consistent with its sheet."""

from dataclasses import replace

import numpy as np

from fishtargets.advice.equilibrium.calibration import (
    calibrate,
    own_optimum,
    profitable_draws,
    proportional_optimum,
    require_enough,
    warn_if_ambiguous,
)
from fishtargets.advice.equilibrium.sample import Sample, draw_sample
from fishtargets.advice.indicator_stocks import NONE_MANAGED, stocks_to_manage
from fishtargets.advice.outcome import Outcome, binned, fishery_figures
from fishtargets.advice.results import FisheryAdvice
from fishtargets.advice.value_of_information import value_of_information
from fishtargets.assessment.case import Case
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Floats, interval, normalised
from fishtargets.base.cells import bounds
from fishtargets.base.errors import bad_input
from fishtargets.base.vocabulary import TODAY
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import GrowthModel
from fishtargets.model.optimise.each_draw import confirmed_efforts
from fishtargets.model.optimise.one_effort import Decision, Draws, decide
from fishtargets.model.profit import stock_values, total_profit
from fishtargets.rules.lookup import figures
from fishtargets.surrogates.bundle import Bundle

# No draw counts for more than this many median ones, or a few wild draws would be the mean.
_MOST_INFLUENCE = 4


def recommend(
    bundle: Bundle, case: Case, settings: Settings
) -> tuple[Draws, Decision, Floats, Floats]:
    """The draws, the effort chosen, and each stock's limit and target."""
    stated = case.bounds("limit")[0]
    limits = np.where(np.isnan(stated), settings.limit, stated)
    draws = draw_fisheries(bundle, settings.model, case, settings.seed)
    decision = decide(draws, limits[:, None], settings.safety)
    if decision.profit <= 0:
        raise bad_input("no_profit", "no effort is expected to be profitable", case.place())
    # Only rounding can put a target below its limit.
    return (
        draws,
        decision,
        limits,
        np.maximum(draws.depletion(decision.effort).mean(axis=1), limits),
    )


def advise_fishery(bundle: Bundle, case: Case, settings: Settings) -> Outcome:
    model = settings.model
    draws, decision, limits, targets = recommend(bundle, case, settings)

    from_levels = not case.knows_today and not case.numeric("growth", "catchability")
    if model.can_collapse and from_levels and decision.binding is not None:
        case.remark("schaefer_safety_overstated")

    optima, expected = draws.optimum_depletion, draws.depletion(decision.effort)
    invented = _revenue_is_invented(case)
    managed = NONE_MANAGED if invented else stocks_to_manage(draws, decision, targets)
    rows = np.arange(draws.listed)
    lower, upper = interval(optima)
    below = (optima < limits[:, None]).mean(axis=1)
    raised = np.full(draws.listed, decision.binding is not None)
    stocks = figures(
        model, optima.mean(axis=1), optima.std(axis=1), lower, upper, below, limits, targets, raised
    )
    stocks["target_depletion_lower"], stocks["target_depletion_upper"] = interval(expected)
    stocks["p_below_limit_at_target"] = (expected < limits[:, None] - 1e-9).mean(axis=1)
    stocks["current_depletion"] = draws.depletion(1.0).mean(axis=1) if case.knows_today else np.nan
    stocks["binds"], stocks["managed"] = rows == decision.binding, np.isin(rows, managed.rows)
    source = np.where(case.given("current_depletion"), "given", "inferred").astype(object)
    stocks["state_source"] = source if case.knows_today else np.full(draws.listed, None)
    assumes = "equilibrium today; exact numbers" if case.knows_today else "exact numbers"
    stocks["assumes"] = np.full(draws.listed, assumes, dtype=object)
    warn_of_inferences(case)
    case.remark("assumes_exact", model=model.name.title())

    own_unit = "catchability" if case.numeric("catchability") else "generic"
    advice = FisheryAdvice(
        **fishery_figures(case, draws, decision, managed, settings.safety),
        effort_unit="today" if case.knows_today else own_unit,
        profit=decision.profit if case.all_numbers else None,
        below_limit_today=[
            case.stocks[row] for row in rows[stocks["current_depletion"] < limits - 1e-9]
        ],
        measure_next=value_of_information(
            draws, decision, case.stocks, settings.safety, settings.seed
        ),
    )
    return Outcome(advice, stocks, binned(optima))


def _revenue_is_invented(case: Case) -> bool:
    return len(case.stocks) > 1 and not case.given("revenue_share", "price", "capacity").any()


def warn_of_inferences(case: Case) -> None:
    if _revenue_is_invented(case):
        case.warn("revenue_invented")
    case.warn("biomass_from_f", case.given("current_f_fmsy") & ~case.given("current_depletion"))
    if case.knows_today:
        case.remark("assumes_equilibrium")


def draw_fisheries(bundle: Bundle, model: GrowthModel, case: Case, seed: int) -> Draws:
    random = np.random.default_rng(np.random.SeedSequence(seed))
    sample = draw_sample(bundle, model, case, random)
    # Draws that cannot hold give infinities, and are dropped below.
    with np.errstate(all="ignore"):
        drawn, tonnes, effort_scale, at_optimum = calibrate(model, case, sample, random)
        total = drawn.earning.sum(axis=0) + drawn.vulnerability.sum(axis=0) + drawn.cost[0]
    kept = np.isfinite(total) & (drawn.earning.sum(axis=0) > 0)
    require_enough(
        case, kept, "today's state leaves some of the stocks that earn revenue at or near zero"
    )
    varied = any(
        np.ptp(v[..., kept], axis=-1).any()
        for v in (drawn.earning, drawn.vulnerability, drawn.cost[0], sample.values["bycatch_cost"])
    )
    columns = np.flatnonzero(kept)[: None if varied else 1]
    curves, listed = drawn.take_draws(columns), len(case.stocks)

    optimum = proportional_optimum(curves)
    kept = np.ones(columns.size, dtype=bool)
    if at_optimum is not None:
        kept = np.isclose(optimum, at_optimum[columns], rtol=1e-3, atol=0)
        fault = "with these shares and this cost share, another effort would be more profitable"
        require_enough(case, kept, f"{fault}, so they cannot be those of the optimum")
        if not varied and (case.knows_today or not sample.has_share.any()):
            warn_if_ambiguous(case, curves, float(sample.cost[0]))
    optimum = confirmed_efforts(curves, optimum)
    weights = normalised(stock_values(curves, optimum)[:, kept]).mean(axis=1)[:listed]
    if sample.values["bycatch_cost"].any():
        earning = curves.earning.copy()
        earning[:listed] -= np.nan_to_num(_bycatch_rate(case, sample) * tonnes)[:, columns]
        curves = replace(curves, earning=earning)
        optimum = own_optimum(curves)
    kept &= profitable_draws(case, optimum, kept)

    columns, weights = columns[kept], weights / weights.sum()
    curves, optimum = curves.take_draws(np.flatnonzero(kept)), optimum[kept]
    best = total_profit(curves, optimum)
    damping = np.minimum(_MOST_INFLUENCE * np.median(best) / np.maximum(best, 1e-300), 1)
    scale = np.ones(columns.size)
    unit = 1.0
    if not case.knows_today:
        scale = weights @ curves.vulnerability[:listed] / model.msy_pressure
        unit = 1 / float(np.mean(scale / effort_scale[columns]))
    growth = sample.values["growth"][:, columns] if varied else sample.values["growth"]
    ensemble = Ensemble.one_fleet(
        model,
        curves.vulnerability / scale,
        earning=curves.earning * damping / scale,
        cost=curves.cost * damping / scale,
        # Other species grow at the listed stocks' mean rate.
        growth=np.vstack([growth, *[growth.mean(axis=0)] * (len(curves.earning) - listed)]),
        # Where today's effort is unknown, the optimum's is used.
        effort=np.ones((1, 1)) if case.knows_today else (optimum * scale)[None],
    )
    stateless = np.flatnonzero(~case.given(*TODAY) & case.knows_today).tolist()
    states: dict[tuple[int | None, str], Floats] = {
        (row, "status"): drawn.vulnerability[row] for row in stateless
    }
    return Draws(
        ensemble=ensemble,
        listed=listed,
        optimum=optimum * scale,
        weights=weights,
        unit=unit,
        uncertain={
            key: values[columns]
            for key, values in (_cells_that_matter(case, sample) | states).items()
            if np.ptp(values[columns]) > 0
        },
    )


def _bycatch_rate(case: Case, sample: Sample) -> Floats:
    """The cost of each tonne killed. It falls on the discards, or with none stated on all."""
    unwanted = np.where(case.given("discard_share")[:, None], sample.values["discard_share"], 1)
    return sample.values["bycatch_cost"] * unwanted


def _cells_that_matter(case: Case, sample: Sample) -> dict[tuple[int | None, str], Floats]:
    stateless, shareless = ~case.given(*TODAY), ~sample.has_share
    in_money = shareless | (case.cost_from == "cost")
    rows = {
        "growth": stateless | shareless,
        "catchability": stateless,
        "capacity": in_money,
        "price": in_money | case.given("catch"),
    }
    cells: dict[tuple[int | None, str], Floats] = {(None, case.cost_from): sample.cost}
    for name, values in sample.values.items():
        for row in np.flatnonzero(rows[name] if name in rows else case.given(name)).tolist():
            low, high = bounds(case.cells[name][row])
            if low != high:
                cells[row, name] = values[row]
    return cells
