import numpy as np
import pandas as pd
import pytest
from helpers import random_tables, shared_data

import fishtargets

TABLE = """fleet,stock,catch,catch_limit,effort
otter,cod,10,5,100
otter,hake,20,30,100
otter,squid,5,,100
beam,cod,0,0,50
beam,hake,10,15,50
pots,squid,3,,10
"""


def test_the_first_limit_reached_stops_a_fleet(run_json, write):
    result = run_json("choke", write(TABLE))
    assert [tuple(row.values()) for row in result["fleets"]] == [
        ("otter", "cod", 0.5, 50, "cod"),
        ("beam", "hake", 1.5, 75, "hake"),
        ("pots", None, 1, 10, None),
    ]
    assert [(row["taken"], row["untaken"]) for row in result["stocks"]] == [
        (5, 0),
        (25, 20),
        (5.5, None),
    ]


def test_solve_shares_a_limit_as_todays_catch_is():
    tables = random_tables(0, stocks=2, metiers=2)
    tables["catchability"] = pd.DataFrame(
        {"stock": ["s0", "s0", "s1"], "metier": ["m0", "m1", "m1"], "catch": [30, 10, 8]}
    )
    tables["stocks"]["catch_limit"] = [32, 4]
    solved = fishtargets.solve(tables)
    assert solved.choked_fleets.choke_stock.tolist() == ["s0", "s1"]
    assert solved.choked_fleets.effort.tolist() == pytest.approx([16, 10])
    assert solved.choked_stocks.untaken.tolist() == pytest.approx([3, 0])


def test_north_sea_min_effort_for_all_forty_fleets():
    folder = shared_data("north-sea")
    rows = pd.read_csv(folder / "northsea_2022_fleet_stock_scenarios.csv").query(
        "scenario == 'sq_E'"
    )
    efforts = pd.read_csv(folder / "northsea_fleet_scenarios.csv").query("year == 2022")
    efforts = efforts.pivot(index="fleet", columns="scenario", values="effort")
    table = rows[["fleet", "stock", "catch"]].assign(
        catch_limit=rows.quota.where(~rows.stock.str.startswith("NEP")),
        effort=rows.fleet.map(efforts.sq_E),
    )
    fleets = fishtargets.choke(table).fleets.set_index("fleet")
    assert len(fleets) == 40
    np.testing.assert_allclose(fleets.effort, efforts["min"][fleets.index], rtol=1e-3)
    assert (fleets.choke_stock == "COD-NS").sum() == 37
