import openpyxl
import pandas as pd
import pytest
from helpers import one_stock, random_tables, refused, says

import fishtargets


def test_a_folder_a_workbook_and_a_mapping_agree(tmp_path, run_json):
    tables = random_tables(0)
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name.replace("met", "mét").title(), index=False)
            table.to_csv(tmp_path / f"{name}.csv", sep=";", decimal=",", index=False)
    profit = fishtargets.solve(tables).profit
    assert run_json("solve", ".")["profit"] == pytest.approx(profit)
    assert run_json("solve", "book.xlsx")["profit"] == pytest.approx(profit)


def test_cost_parts_and_catches_give_the_same_fishery_as_totals():
    parts = {"fuel_cost": 2, "vessel_cost": 2.5, "running_cost": 0.5, "crew_share": "30%"}
    detailed = one_stock(cost=None, marketing_share=0.1, effort=10, **parts)
    detailed["catchability"] = [{"stock": "COD", "metier": "Trawl", "catch": 50}]
    plain = fishtargets.solve(one_stock(revenue_cost_share=0.4))
    assert fishtargets.solve(detailed).profit == pytest.approx(plain.profit)


@pytest.mark.parametrize(
    ("table", "change", "refusal"),
    [
        (
            "catchability",
            {"stock": "codd"},
            refused("not_listed", "'codd'", "'cod'", rows=[1], column="stock"),
        ),
        (
            "catchability",
            {"metier": "seine"},
            refused("not_listed", "'trawl'", rows=[1], column="metier"),
        ),
        (
            "catchability",
            {"catchability": None, "catch": 5},
            refused("needed", rows=[1], column="catch"),
        ),
        ("catchability", {"catchability": None}, refused("needed", rows=[1])),
        ("stocks", {"growth": "high"}, refused("not_allowed", rows=[1], column="growth")),
        ("stocks", {"price": None}, refused("needed", rows=[1], column="price")),
        ("stocks", {"current_depletion": 0.9}, refused("contradiction")),
        ("stocks", {"catch_limit": 9}, refused("needed", rows=[1], column="effort")),
        ("metiers", {"min_effort": 9, "max_effort": 3}, refused("impossible_bounds")),
        ("metiers", {"min_effort": 90}, refused("limit_out_of_reach", "0.2", "'cod'", "'trawl'")),
        ("metiers", {"fixed": "yes"}, refused("needed", rows=[1], column="effort")),
        ("metiers", {"fixed": "maybe"}, refused("not_yes_or_no", column="fixed")),
        ("metiers", {"fuel_cost": 1}, refused("conflict", "this is the sum of", column="cost")),
        (
            "metiers",
            {"crew_share": 0.7, "marketing_share": 0.3},
            refused("out_of_range", "less than all the revenue"),
        ),
        ("metiers", {"other_rate": 1}, refused("needed", rows=[1])),
        ("metiers", {"fixed costs": 1}, refused("vague_column", "running_cost", "vessel_cost")),
    ],
)
def test_faults_name_their_place(table, change, refusal):
    tables = one_stock()
    tables[table][0] |= change
    with refusal:
        fishtargets.solve(tables)


@pytest.mark.long
def test_results_are_saved_but_never_over_an_input(run, tmp_path):
    tables = random_tables(1)
    for name, table in tables.items():
        table.replace("s0", "=<b>$x$").to_csv(tmp_path / f"{name}.csv", index=False)
    for out in ("r.csv", "r.csv", "r.xlsx", "r.html"):
        run("solve", ".", "--draws=20", "--horizon=5", "--proxies", "--out", out)
    assert "\n'=<b>$x$," in (tmp_path / "r.csv").read_text()
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["stocks"]["A2"].data_type == "s"
    page = (tmp_path / "r.html").read_text()
    assert (page.count("<img"), "<b>" in page, "=&lt;b&gt;" in page) == (9, False, True)
    assert "also an input" in run("solve", ".", "--out", "metiers.csv", code=2).stderr


def test_a_blank_among_other_metiers_costs_is_warned_of():
    tables = random_tables(0)
    tables["metiers"].loc[1, "revenue_cost_share"] = None
    assert says(
        fishtargets.solve(tables).warnings[0], "blank_as_zero", "row 2", "revenue_cost_share"
    )
