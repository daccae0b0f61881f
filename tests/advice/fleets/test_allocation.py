"""The fleets' efforts, against the model written out and searched by brute force."""

import numpy as np
import pandas as pd
import pytest
from helpers import long, shared_data

import fishtargets
from fishtargets import advise
from fishtargets.studies.robustness.age_world import score_fleet_advice
from fishtargets.tables.bundles import DATA

NORTH_SEA = {"sheet": DATA / "north-sea/stocks.csv", "fleets": DATA / "north-sea/fleets.csv"}


class Model:
    """Fox stocks, of which a part is caught by fleets that are not listed."""

    def __init__(self, seed, fleets, stocks=4):
        random = np.random.default_rng(seed)
        self.ratio, self.f = random.uniform(0.7, 1.8, stocks), random.uniform(0.4, 1.9, stocks)
        self.shares = random.dirichlet(np.ones(fleets), stocks) * random.uniform(
            0.8, 0.99, (stocks, 1)
        )
        self.revenue = self.shares * random.lognormal(0, 0.6, (stocks, fleets))
        self.cost_shares, self.names = random.uniform(0.3, 0.9, fleets), list("abc")[:fleets]
        self.sheet = pd.DataFrame(
            {"stock": list("wxyz"), "current_ratio": self.ratio, "current_f_fmsy": self.f}
        ).assign(catch=1000, f_msy=0.3)
        self.fleets = pd.DataFrame(
            {
                "stock": np.repeat(list("wxyz"), fleets),
                "fleet": self.names * stocks,
                "catch": 1000 * self.shares.ravel(),
                "revenue": self.revenue.ravel(),
                "current_cost_share": np.tile(self.cost_shares, stocks),
            }
        )

    def settled(self, efforts):
        return np.exp(-self.f * (efforts @ self.shares.T + 1 - self.shares.sum(axis=1)))

    def profits(self, efforts):
        earned = (self.settled(efforts) / (self.ratio / np.e)) @ self.revenue
        return efforts * (earned - self.cost_shares * self.revenue.sum(axis=0))

    def search(self, lower, upper, limit, no_loser=False):
        """A grid, narrowed again and again around its best point."""
        count, today = len(self.names), self.profits(np.ones(len(self.names)))
        low, high, best = np.full(count, lower), np.full(count, upper), None
        for _ in range(14):
            grid = np.stack(np.meshgrid(*np.linspace(low, high, 41).T), -1).reshape(-1, count)
            grid = grid if best is None else np.vstack([grid, best])
            profits = self.profits(grid)
            allowed = (self.settled(grid) >= limit).all(axis=1)
            allowed &= (profits >= today).all(axis=1) | (not no_loser)
            if not allowed.any():
                return None
            best, width = grid[np.where(allowed, profits.sum(axis=1), -np.inf).argmax()], high - low
            low, high = np.maximum(best - width / 4, lower), np.minimum(best + width / 4, upper)
        return best


@pytest.mark.parametrize("fleets", [2, 3])
@pytest.mark.parametrize("seed", [0, 1, *long(*range(2, 8))])
def test_exact_efforts_match_brute_force(seed, fleets):
    model, limit = Model(seed, fleets), (0.2, 0.35)[seed % 2]
    advice = advise(model.sheet, fleets=model.fleets, exact=True, limit=limit, years=1)
    whole, ours = advice.fisheries[0], advice.fleets.effort.to_numpy()
    bounds = whole.effort / 2, whole.effort * 2
    best, total = model.search(*bounds, limit), model.profits(ours).sum()
    assert ours == pytest.approx(best, abs=0.01)
    assert total >= model.profits(best).sum() * (1 - 1e-7)
    assert list(advice.stocks.target_depletion) == pytest.approx(model.settled(ours))
    assert model.settled(ours).min() >= limit - 1e-8
    size = model.revenue.sum(axis=0)
    assert list(advice.fleets.profit) == pytest.approx(model.profits(ours) / size)

    common = np.linspace(0, 4, 40_001)[:, None] * np.ones(fleets)
    one_for_all = model.profits(common).sum(axis=1)[(model.settled(common) >= limit).all(axis=1)]
    assert whole.gain_over_common_effort == pytest.approx(total / one_for_all.max() - 1, abs=2e-4)
    if (fair := model.search(*bounds, limit, no_loser=True)) is not None:
        cost = 1 - model.profits(fair).sum() / total
        assert whole.cost_of_no_loser == pytest.approx(cost, abs=1e-3)
    if whole.cost_of_no_loser is not None:
        gains = model.profits(advice.fleets.effort_with_no_loser.to_numpy()) - model.profits(
            1 + 0 * ours
        )
        assert (gains / size).min() > -1e-5


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"yearly_change": 0.2}, {"effort": 0.8}])
def test_one_fleet_gives_the_answer_without_fleets(options):
    sheet = fishtargets.example("north-sea")
    fleet = sheet.filter(regex="stock|catch|revenue|cost").assign(fleet="all")
    alone, found = advise(sheet, **options), advise(sheet, fleets=fleet, **options)
    assert found.fleets.effort.item() == pytest.approx(alone.fisheries[0].effort)
    for name in ("effort", "next_effort", "p_safe", "profit_change"):
        assert getattr(found.fisheries[0], name) == pytest.approx(getattr(alone.fisheries[0], name))
    pd.testing.assert_frame_equal(found.stocks[alone.stocks.columns], alone.stocks, rtol=1e-4)
    pd.testing.assert_frame_equal(found.paths, alone.paths, rtol=1e-4)
    assert (found.stocks.fleets_stopped == 1).all(), "every quota runs out together"


def test_the_advice_keeps_its_safety_and_bounds_and_gains_with_freedom():
    gains = []
    for spread in (1, 1.3, 3):
        advice = advise(**NORTH_SEA, spread=spread, safety=0.98, years=1)
        whole = advice.fisheries[0]
        assert whole.p_safe >= 0.98
        assert (abs(np.log(advice.fleets.effort / whole.effort)) <= np.log(spread) + 1e-9).all()
        gains.append(whole.gain_over_common_effort)
    assert 0 == gains[0] < gains[1] < gains[2]


def test_a_weak_stock_is_rebuilt_in_time_whichever_fleets_catch_it():
    advice = advise(**NORTH_SEA, history=DATA / "north-sea/history.csv", rebuild_years=4)
    assert advice.stocks.rebuild_years[0] == 4
    assert (advice.fleets.next_effort < advice.fleets.effort).all()
    cod = advice.paths.query("stock == 'Cod'").set_index("year").p_above_limit
    assert cod[3] < 0.5 <= cod[4]


def test_tacs_are_the_fleets_catches_and_chokes_are_those_of_choke():
    advice = advise(**NORTH_SEA, exact=True, years=1)
    quotas, stocks = advice.quotas, advice.stocks.set_index("stock")
    for column in ("catch_advice", "quota"):
        total = quotas.groupby("stock")[column].sum()[stocks.index]
        assert list(total) == pytest.approx(list(stocks.catch_advice))
    # At F_MSY, a quota lasts until effort has been divided by today's F/F_MSY.
    hardest = quotas.stock.map(stocks.current_f_fmsy).groupby(quotas.fleet).max()
    assert list(advice.fleets.f_msy_choke_effort) == pytest.approx(
        list(1 / hardest[advice.fleets.fleet])
    )
    witch = quotas.query("stock == 'Witch'")
    assert stocks.f_msy_fleets_stopped["Witch"] == len(witch)
    assert witch.f_msy_uncaught.sum() == pytest.approx(0, abs=1e-6)


@pytest.mark.long
def test_in_the_age_structured_world_it_loses_little_and_is_safe():
    found = score_fleet_advice(advise, "rebuilding", 25)
    assert found["loss"] < 0.04 < found["loss_with_one_effort"]
    assert found["safe"] >= 0.9


def test_the_north_seas_forty_fleets_get_advice_as_they_are():
    fleets = shared_data("north-sea/northsea_2020_fleet_metier_stock.csv")
    export = shared_data("assessments/ices_sag_north_sea_2022.csv")
    advice = advise(export, fleets=fleets, current_cost_share=0.7, years=1)
    assert len(advice.fleets) == 40
    assert advice.fleets.effort.between(0.1, 2).all()
    assert advice.fisheries[0].p_safe >= 0.9


@pytest.mark.parametrize("fleets", [None, NORTH_SEA["fleets"]])
def test_a_slow_cut_that_overfishes_a_weak_stock_is_warned_of(fleets):
    warnings = advise(NORTH_SEA["sheet"], fleets=fleets, yearly_change=0.1, years=1).warnings
    assert any(each.code == "weak_stock_overfished" and "Cod" in each for each in warnings)
