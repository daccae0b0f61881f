import openpyxl
import pandas as pd
import pytest
from helpers import one_stock, random_tables, says

import fishtargets
from fishtargets import InputError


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
    ("table", "change", "message"),
    [
        (
            "catchability",
            {"stock": "codd"},
            "'codd' is not in the stocks table. Did you mean 'cod'",
        ),
        ("catchability", {"metier": "seine"}, "'trawl' has no row in the catchability table"),
        ("catchability", {"catchability": None, "catch": 5}, "needs the stock's biomass"),
        ("catchability", {"catchability": None}, "give catchability or catch"),
        ("stocks", {"growth": "high"}, "row 1, column growth"),
        ("stocks", {"price": None}, "column price: a value is needed"),
        ("stocks", {"current_depletion": 0.9}, "disagree"),
        ("stocks", {"catch_limit": 9}, "catch limits need today's effort"),
        ("metiers", {"min_effort": 9, "max_effort": 3}, "impossible bounds"),
        ("metiers", {"min_effort": 90}, "limit of 0.2 B0 cannot be met.*'cod'.*'trawl'"),
        ("metiers", {"fixed": "yes"}, "today's effort is needed"),
        ("metiers", {"fixed": "maybe"}, "write yes or no"),
        ("metiers", {"fuel_cost": 1}, "this is the sum of"),
        ("metiers", {"crew_share": 0.7, "marketing_share": 0.3}, "less than all the revenue"),
        ("metiers", {"other_rate": 1}, "need both"),
        ("metiers", {"fixed costs": 1}, "running_cost or vessel_cost"),
    ],
)
def test_faults_name_their_place(table, change, message):
    tables = one_stock()
    tables[table][0] |= change
    with pytest.raises(InputError, match=message):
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
