"""Discards, a métier's own prices, stocks with no dynamics, and one fleet's own profit."""

import numpy as np
import pandas as pd
import pytest
from helpers import refused

import fishtargets
from fishtargets import solve
from fishtargets.tables.bundles import DATA

STOCKS = pd.DataFrame(
    {"stock": ["Bream", "Dab"], "growth": [0.3, 0.5], "capacity": [1e4, 8e3], "price": [3e3, 1.5e3]}
).assign(current_depletion=0.5)
METIERS = pd.DataFrame({"metier": ["Otter", "Net"], "cost": [1200, 500], "effort": [1000, 800]})
PAIRS = pd.DataFrame(
    {"stock": ["Bream", "Dab", "Bream"], "metier": ["Otter", "Otter", "Net"]}
).assign(catchability=[1.5e-4, 3e-4, 1e-4])
GRID = np.meshgrid(np.arange(0, 3000.0, 2), np.arange(0, 3000.0, 2))


def tables(stocks=STOCKS, metiers=METIERS, pairs=PAIRS):
    return {"stocks": stocks, "metiers": metiers, "catchability": pairs}


def profits(otter, net, values=(3000, 1500, 3000), squid=0):
    bream, dab = (
        1e4 * np.exp(-(1.5e-4 * otter + 1e-4 * net) / 0.3),
        8e3 * np.exp(-3e-4 * otter / 0.5),
    )
    earned = values[0] * 1.5e-4 * bream + values[1] * 3e-4 * dab + squid
    return otter * (earned - 1200), net * (values[2] * 1e-4 * bream - 500)


@pytest.mark.parametrize(
    ("changed", "written_out"),
    [
        ({"stocks": STOCKS.assign(discard_share=[0, 0.6])}, {"values": (3000, 600, 3000)}),
        (
            {"pairs": PAIRS.assign(price=[None, None, 4000], discard_share=[0.2, None, None])},
            {"values": (2400, 1500, 4000)},
        ),
        (
            {
                "stocks": pd.concat([STOCKS, pd.DataFrame([{"stock": "Squid", "price": 4000}])]),
                "pairs": pd.concat(
                    [PAIRS, pd.DataFrame([{"stock": "Squid", "metier": "Otter", "catch": 150}])]
                ),
            },
            {"squid": 600},
        ),
    ],
    ids=["discards", "by métier", "no dynamics"],
)
@pytest.mark.long
def test_the_optimum_matches_brute_force(changed, written_out):
    found = solve(tables(**changed), limit=0)
    total = sum(profits(*GRID, **written_out))
    assert found.profit == pytest.approx(total.max(), rel=1e-5)
    assert list(found.metiers.effort) == pytest.approx(
        [each.flat[total.argmax()] for each in GRID], abs=8
    )
    # With no discounting and a long horizon, the best path ends up at the same efforts.
    path = solve(tables(**changed), limit=0, discount_rate=0.0001, horizon=300).effort_paths
    assert list(path.query("year == 300").effort) == pytest.approx(
        list(found.metiers.effort), abs=60
    )


def test_a_fleet_can_be_given_its_own_profit():
    found, otter = solve(tables(), profit_of="Otter", limit=0), np.arange(3000.0)
    own, _ = profits(otter, 800)
    assert list(found.metiers.effort) == pytest.approx([own.argmax(), 800], abs=1)
    assert found.profit == pytest.approx(own.max())
    assert list(found.metiers.profit) == pytest.approx(profits(*found.metiers.effort))
    with refused("unknown_name", "Otter", value="Oter"):
        solve(tables(), profit_of="Oter")


def test_the_files_of_advise_give_its_exact_answer_within_its_bounds():
    files = {"fleets": DATA / "north-sea/fleets.csv"}
    sheet = DATA / "north-sea/stocks.csv"
    advice = fishtargets.advise(sheet, **files, exact=True, years=1)
    whole = advice.fisheries[0]
    bounds = {"max_decrease": 1 - whole.lowest_effort, "max_increase": whole.highest_effort - 1}
    found = solve(sheet, **files, **bounds)
    assert list(found.metiers.effort) == pytest.approx(list(advice.fleets.effort), abs=0.01)
    assert list(found.stocks.ratio) == pytest.approx(list(advice.stocks.target_ratio), abs=0.01)
    absurd = {"optimum_closes", "optimum_multiplies"}
    assert not absurd & {each.code for each in found.warnings}
    assert absurd < {each.code for each in solve(sheet, **files).warnings}


@pytest.mark.parametrize("step", [1, -1])
def test_tied_limits_are_all_credited(step):
    rows = pd.DataFrame(
        {"fleet": list("aaabb"), "stock": ["cod", "ling", "hake", "ling", "cod"], "catch": 10}
    ).assign(catch_limit=[0, 0, 12, 5, 5])
    found = fishtargets.choke(rows[::step])
    stopped = found.stocks.set_index("stock").fleets_stopped.to_dict()
    assert stopped == {"cod": 2, "ling": 2, "hake": 0}
    assert set(found.fleets.choke_stocks) == {"cod, ling"}
