"""`advise` and `evaluate` simulate one fishery, so they must agree on its risk."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fishtargets
from fishtargets.commands.operating_model import FisherySettings, build_fishery
from fishtargets.model.noise import RunsOfYears
from fishtargets.tables.reading.reader import Reading

# The advice's paths follow 500 draws. Three standard errors of the difference are allowed.
PATHS, REPLICATES, YEARS = 500, 1500, 30
GUESSED = pd.DataFrame(
    {
        "stock": ["ling", "cod", "dab"],
        "current_ratio": [0.6, 1.0, None],
        "current_f_fmsy": [1.5, 1.1, None],
        "f_msy": [0.15, 0.3, None],
        "limit_ratio": [0.7, 0.8, None],
        "catch": [400, 900, 200],
        "price": [3.0, 2.5, 1.2],
        "current_cost_share": 0.6,
    }
)


def held_at(sheet, effort, years=YEARS, replicates=REPLICATES, **model):
    strategy = {"procedure": "constant_effort", "effort": effort}
    study = {"model": {"source": sheet, **model}, "strategies": [strategy], "implementation_cv": 0}
    return fishtargets.evaluate(study, years=years + 1, replicates=replicates, seed=1)


@pytest.mark.parametrize("sheet", [fishtargets.example("north-sea"), GUESSED], ids=["ices", "poor"])
def test_each_stock_has_the_same_chance_of_being_below_its_limit(sheet):
    advice = fishtargets.advise(sheet, effort=fishtargets.advise(sheet).fisheries[0].effort)
    table = held_at(sheet, advice.fisheries[0].effort).table
    risks = []
    for stock, limit in zip(advice.stocks.stock, advice.stocks.limit, strict=True):
        advised = 1 - advice.paths[advice.paths.stock == stock].p_above_limit.to_numpy()
        tested = (table[f"depletion_{stock}"] < limit).groupby(table.year).mean().to_numpy()
        for years in (slice(1, 4), slice(20, None)):
            one, other = advised[years].mean(), tested[years].mean()
            risks.append(pooled := (one + other) / 2)
            error = np.sqrt(pooled * (1 - pooled) * (1 / PATHS + 1 / REPLICATES))
            assert abs(one - other) <= 3 * error, (stock, years, one, other)
    assert max(risks[1::2]) > 0.1


def test_the_advice_that_is_tested_is_the_one_for_the_discount_rate():
    sheet = GUESSED.assign(limit_ratio=0.1)
    long_run, discounted = (advise_effort(sheet, rate) for rate in (None, 0.2))
    model = {"source": sheet, "discount_rate": 0.2}
    built = build_fishery(FisherySettings(**model), Path(), Reading(), 0)
    assert built.model.recommended[0] == pytest.approx(discounted)
    assert discounted > 1.1 * long_run


def advise_effort(sheet, rate):
    return fishtargets.advise(sheet, discount_rate=rate, years=1).fisheries[0].effort


def log_changes(**model):
    table = held_at(GUESSED, 0.7, years=150, replicates=60, **model).table
    return np.diff(np.log(table.depletion_ling.to_numpy().reshape(60, -1)))[:, 60:]


def test_good_and_bad_years_go_on_coming_in_runs_unless_a_process_cv_is_stated():
    def persistence(changes):
        return np.corrcoef(changes[:, 1:].ravel(), changes[:, :-1].ravel())[0, 1]

    usual, stated = log_changes(), log_changes(process_cv=0.05)
    # Log biomass keeps a share of last year's gap, and its errors keep a share of the last one.
    kept, runs = np.exp(-0.15), RunsOfYears.persistence
    sd = RunsOfYears.log_sd * np.sqrt(
        0.15 / 0.2 * 2 * (1 - runs) / ((1 + kept) * (1 - kept * runs))
    )
    correlation = (kept + runs + kept * runs - 1) / 2
    assert (usual.std(), persistence(usual)) == pytest.approx((sd, correlation), rel=0.1)
    assert persistence(stated) == pytest.approx(0, abs=0.06)
    assert stated.std() == pytest.approx(0.05, rel=0.1)
    # With no noise, only what is left of the drift can turn a path, and then only once.
    turns = np.count_nonzero(np.diff(np.sign(log_changes(process_cv=0))), axis=1)
    assert turns.max() <= 1
