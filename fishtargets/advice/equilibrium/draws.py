"""Fisheries that are consistent with a sheet, each solved exactly."""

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
from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Floats, normalised
from fishtargets.base.cells import bounds
from fishtargets.base.vocabulary import TODAY
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import GrowthModel
from fishtargets.model.optimise.each_draw import confirmed_efforts
from fishtargets.model.optimise.one_effort import Draws
from fishtargets.model.profit import stock_values, total_profit
from fishtargets.surrogates.bundle import Bundle

# No draw counts for more than this many median ones, or a few wild draws would be the mean.
_MOST_INFLUENCE = 4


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
