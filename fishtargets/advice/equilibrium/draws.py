"""Fisheries that are consistent with a sheet, each solved exactly."""

import numpy as np

from fishtargets.advice.equilibrium.feasibility import (
    profitable_draws,
    require_enough,
    warn_if_ambiguous,
)
from fishtargets.advice.equilibrium.profit_curves import profit_curves
from fishtargets.advice.equilibrium.sample import Sample, draw_sample
from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.cells import bounds
from fishtargets.base.vocabulary import TODAY
from fishtargets.generator.optimum import best_effort, profit_at
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import GrowthModel
from fishtargets.model.optimise.one_effort import Draws
from fishtargets.surrogates.bundle import Bundle

# No draw counts for more than this many median ones, or a few wild draws would be the mean.
_MOST_INFLUENCE = 4


def draw_fisheries(bundle: Bundle, model: GrowthModel, case: Case, seed: int) -> Draws:
    random = np.random.default_rng(np.random.SeedSequence(seed))
    sample = draw_sample(bundle, model, case, random)
    # Draws that cannot hold give infinities, and are dropped below.
    with np.errstate(all="ignore"):
        curves, at_optimum = profit_curves(model, case, sample, random)
        total = curves.earning.sum(axis=0) + curves.vulnerability.sum(axis=0) + curves.cost
    kept = np.isfinite(total) & (curves.earning.sum(axis=0) > 0)
    require_enough(
        case, kept, "today's state leaves some of the stocks that earn revenue at or near zero"
    )
    varied = any(
        np.ptp(v[..., kept], axis=-1).any()
        for v in (curves.earning, curves.vulnerability, curves.cost, sample.values["bycatch_cost"])
    )
    columns = np.flatnonzero(kept)[: None if varied else 1]
    earning, vulnerability = curves.earning[:, columns], curves.vulnerability[:, columns]
    cost, listed = curves.cost[columns], len(case.stocks)

    optimum = best_effort(model, earning, vulnerability, cost)
    kept = np.ones(columns.size, dtype=bool)
    if at_optimum is not None:
        kept = np.isclose(optimum, at_optimum[columns], rtol=1e-3, atol=0)
        fault = "with these shares and this cost share, another effort would be more profitable"
        require_enough(case, kept, f"{fault}, so they cannot be those of the optimum")
        if not varied and (case.knows_today or not sample.has_share.any()):
            warn_if_ambiguous(model, case, earning, vulnerability, float(sample.cost[0]))
    weights = _weights(model, earning, vulnerability, optimum, kept)[:listed]
    if sample.values["bycatch_cost"].any():
        earning[:listed] -= np.nan_to_num(_bycatch_rate(case, sample) * curves.tonnes)[:, columns]
        optimum = best_effort(model, earning, vulnerability, cost)
    kept &= profitable_draws(case, optimum, kept)

    columns, weights = columns[kept], weights / weights.sum()
    best = profit_at(model, earning, vulnerability, cost, optimum)[kept]
    damping = np.minimum(_MOST_INFLUENCE * np.median(best) / np.maximum(best, 1e-300), 1)
    scale = np.ones(columns.size)
    unit = 1.0
    if not case.knows_today:
        scale = weights @ vulnerability[:listed, kept] / model.msy_pressure
        unit = 1 / float(np.mean(scale / curves.effort_scale[columns]))
    growth = sample.values["growth"][:, columns] if varied else sample.values["growth"]
    ensemble = Ensemble.one_fleet(
        model,
        vulnerability[:, kept] / scale,
        earning=earning[:, kept] * damping / scale,
        cost=(cost[kept] * damping / scale)[None],
        # Other species grow at the listed stocks' mean rate.
        growth=np.vstack([growth, *[growth.mean(axis=0)] * (len(earning) - listed)]),
        # Where today's effort is unknown, the optimum's is used.
        effort=np.ones((1, 1)) if case.knows_today else (optimum[kept] * scale)[None],
    )
    stateless = np.flatnonzero(~case.given(*TODAY) & case.knows_today).tolist()
    states: dict[tuple[int | None, str], Floats] = {
        (row, "status"): curves.vulnerability[row] for row in stateless
    }
    return Draws(
        ensemble=ensemble,
        listed=listed,
        optimum=optimum[kept] * scale,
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


def _weights(
    model: GrowthModel, earning: Floats, vulnerability: Floats, optimum: Floats, kept: Flags
) -> Floats:
    rates = (earning * model.depletion(vulnerability * optimum))[:, kept]
    weights: Floats = (rates / rates.sum(axis=0)).mean(axis=1)
    return weights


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
