"""Ordinary slips that would otherwise change an answer, or lose a file, without a word."""

import pandas as pd
import pytest
from helpers import one_stock, random_tables, refused, says

import fishtargets

QUOTAS = "fleet,stock,catch,catch_limit\nOtter,Cod,400,\nOtter,Haddock,900,1200\n"


def test_a_share_above_one_needs_its_percent_sign():
    stock = {"biomass": 1.2e6, "unfished": 2e6, "target_rate": 0.6, "previous_limit": 470_000}
    for slip in (
        lambda: fishtargets.catch_limit(**stock, max_change="10"),
        lambda: fishtargets.solve(one_stock(effort=1), max_increase=10),
        lambda: fishtargets.solve(one_stock(effort=1), dynamic={"yearly_change": 10}),
    ):
        with refused("not_allowed", "10%"):
            slip()
    assert fishtargets.solve(one_stock(effort=1), max_increase="300%").metiers.effort[0] == 4


def test_subtotals_and_means_are_left_out(write):
    chokes = fishtargets.choke(write(QUOTAS + "Otter,Total,1300,1200\n"))
    assert chokes.fleets.choke_stock.tolist() == ["Haddock"]
    weights = {"group": ["x", "y", "Mean"], "a": [1, 0, 0.5], "b": [0, 1, 0.5]}
    agreed = fishtargets.tradeoff({"option": ["o"], "a": [1], "b": [1]}, weights=weights)
    assert agreed.groups.group.tolist() == ["x", "y"]
    assert [result.notes[0].code for result in (chokes, agreed)] == [
        "total_left_out",
        "mean_left_out",
    ]
    runs = {"strategy": "a", "year": 1, "region": ["n", "Total"], "b": [0, 1]}
    with refused("total_row", rows=[2], column="region"):
        fishtargets.viability(runs, require="b>0")


def test_an_amount_headed_as_a_percentage_is_refused(write):
    with refused("wrong_unit", "not a percentage"):
        fishtargets.choke(write(QUOTAS.replace("catch_limit", "catch_limit (%)")))


def test_a_limit_in_the_wrong_unit_is_warned_of(tmp_path):
    stocks = fishtargets.starter("biscay", out=tmp_path / "b") / "stocks.csv"
    stocks.write_text(stocks.read_text().replace("75784", "75.784"))
    result = fishtargets.coviability(stocks.parent, years=1, replicates=10, step=1)
    assert says(result.warnings[0], "tiny_limit_biomass", "1%")


def test_an_unidentified_fit_stays_doubtful():
    tables = one_stock()
    tables["stocks"][0]["identified"] = False
    for result in (fishtargets.solve(tables), fishtargets.advise(tables["stocks"])):
        assert says(result.warnings[0], "fit_not_identified")


def test_a_result_never_replaces_another_commands_input(run, write, tmp_path):
    quotas = write(QUOTAS, "q.csv")
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, table in random_tables(0).items():
            table.to_excel(book, sheet_name=name, index=False)
    texts = ("group,a\nx,1\n", "Métier;Cost\nx;1\n", "year,catch,cpue\n1,1,1\n")
    for file in (tmp_path / "book.xlsx", *(write(t, f"{n}.csv") for n, t in enumerate(texts))):
        before = file.read_bytes()
        assert "Choose another name" in run("choke", quotas, "--out", file, code=2).stderr
        assert file.read_bytes() == before
    for out in ("r.csv", "r.xlsx") * 2:
        run("choke", quotas, "--out", out)


def two_metiers(second_fleet="Seine", **stock):
    tables = one_stock(effort=5, fleet="Trawl", fixed="yes")
    tables["stocks"][0] |= stock
    tables["metiers"].append({"metier": "seine", "cost": 2, "effort": 8, "fleet": second_fleet})
    tables["catchability"].append({"stock": "cod", "metier": "seine", "catchability": 0.01})
    return tables


@pytest.mark.parametrize("fleet", ["Seine", "Trawl"])
def test_a_fixed_metier_counts_in_simulated_profit(fleet):
    model = {"source": two_metiers(fleet), "model": "schaefer", "noise": 0, "process_cv": 0}
    study = {"model": model, "implementation_cv": 0, "years": 200, "replicates": 2}
    found = fishtargets.evaluate(study).strategies.set_index("strategy")
    biomass = 1000 * (1 - 0.01 * 13 / 0.4)
    assert found.late_profit["today's effort"] == pytest.approx(2 * 0.13 * biomass - 5 * 5 - 2 * 8)


def test_evaluate_tests_proposed_targets_and_names_what_its_mix_closes():
    tables = two_metiers(proposed_depletion=0.8)
    tables["metiers"][0]["fixed"] = "no"
    found = fishtargets.evaluate(tables, replicates=50)
    proposed = found.stocks.set_index("strategy").loc["proposed targets"]
    assert proposed.depletion == pytest.approx(0.8, abs=0.05)
    assert says(found.warnings[0], "optimum_closes_metiers", "trawl")
    sheet = {"stock": ["a", "b"], "revenue_share": [0.5, 0.5], "proposed_ratio": [1.5, 2]}
    stocks = fishtargets.evaluate(
        sheet, optimum_cost_share=0.5, model="schaefer", replicates=10
    ).stocks
    assert stocks.query("strategy == 'proposed targets'").target_depletion.tolist() == [0.75, 1]
    with refused("conflict", "proposed_ratio", "proposed_depletion"):
        fishtargets.evaluate(sheet | {"proposed_depletion": [0.8, None]}, optimum_cost_share=0.5)


@pytest.mark.parametrize(
    ("stock", "options", "warning"),
    [
        ({"growth": 40}, {}, ["growth_too_fast"]),
        ({"biomass": 0.5}, {}, ["biomass_far_below_capacity"]),
        ({"limit": 0.3}, {"limit": 0}, ["own_limit_used", "of 0"]),
        ({}, {"noise": 0.2}, ["setting_unused", "noise"]),
        ({}, {"biomass_weight": 0.9}, ["setting_unused", "biomass_weight"]),
        ({}, {"max_decrease": 0.2, "dynamic": {"effort_bounds": False}}, ["path_not_bounded"]),
        ({}, {"dynamic": {"horizon": 10}}, ["path_mines_stocks"]),
    ],
)
def test_solve_warns_of_slips(stock, options, warning):
    [without_slips] = fishtargets.solve(two_metiers(), dynamic=True).warnings
    assert says(without_slips, "optimum_multiplies", "seine by 3")
    assert any(
        says(each, *warning) for each in fishtargets.solve(two_metiers(**stock), **options).warnings
    )


def test_a_limit_that_binds_only_on_the_path_is_named():
    tables = one_stock(growth=0.05, cost=0.1, catchability=0.001)
    said = fishtargets.solve(tables, dynamic={"discount_rate": 0.2}).summary
    assert said["Limit"].startswith("No stock's limit")
    assert "limit on cod holds the path" in said["Dynamic"]


def test_the_other_commands_warn_of_slips(write):
    scores, weights = {"option": ["a", "b"], "p": [3, 4]}, {"group": ["x"], "p": [1]}
    shape = {"shape": "hockey_stick", "zero_at": 0, "one_at": 4e6}
    runs = {"strategy": "A", "replicate": [1, 2], "year": [1, 1], "b": [3, 1]}
    for result, warning in (
        (
            fishtargets.tradeoff(scores, weights=weights, shapes={"p": shape}),
            ["objective_decides_nothing"],
        ),
        (fishtargets.choke(write(QUOTAS + "Beam,Sole,90,45000\n")), ["limit_far_from_catch"]),
        (fishtargets.choke(write(QUOTAS + "Otters,Sole,9,4\n")), ["similar_names", "fleet"]),
        (fishtargets.viability(runs, require="b>2", space="min"), ["no_regions"]),
        (fishtargets.advise(fishtargets.example(), safety=0.95), ["columns_not_used", "safety"]),
        (fishtargets.advise({"stock": ["a"], "growth": [20.0]}), ["growth_too_fast"]),
    ):
        assert any(says(each, *warning) for each in result.warnings)
