"""Sheets like advisers' own, on which an equilibrium gives the wrong answer."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import refused, shared_data

import fishtargets
from fishtargets import advise

TRAWL = """Species,B/B0,F/FMSY,B0 (t),FMSY,Catch (t),Price ($/kg),Max age,Protected
Alfonsino,0.14,0.35,18000,0.10,88,3.2,30,no
Morwong,0.65,1.2,24000,0.16,3000,4.5,22,no
Dory,,,,,280,8.5,12,no
<b>Skate</b>,,,,,50,0,30,yes
"""


def codes(advice):
    return {item["code"]: item["facts"].get("stocks") for item in advice.to_dict()["notices"]}


def test_a_catch_that_contradicts_equilibrium_sets_f(write):
    path = write("stock,growth,capacity,current_depletion,catch,price\nPout,0.3,6000,0.8,1200,900")
    options = {"model": "schaefer", "current_cost_share": 0.4}
    # F is 0.25. Profit is F (1 - F/0.3) - 0.4 x 0.8 F, which peaks at 0.102.
    assert advise(path, exact=True, **options).stocks["target_f"][0] == pytest.approx(0.102)
    # Too much effort loses more than too little, so doubt takes a little off that 0.408.
    assert 0.9 * 0.408 < advise(path, **options).fisheries[0].effort < 0.408
    steady = advise(path, method="fishery", **options)
    assert codes(steady)["catch_contradicts_equilibrium"] == ["Pout"]


def test_a_state_from_f_alone_is_marked_in_every_format(write, run, run_json):
    path = write("stock,F/Fmsy,revenue_share\nCod,0.02,40%\nHaddock,0.7,60%")
    words = "advise", path, "--current-cost-share", 0.7
    whole = run_json(*words)
    assert [stock["state_source"] for stock in whole["stocks"]] == ["inferred"] * 2
    said = [(each["code"], each["facts"].get("stocks")) for each in whole["notices"]]
    assert ("biomass_from_f", ["Cod", "Haddock"]) in said
    shown = run(*words, "--out", "report.html").stdout
    for text in (shown, (path.parent / "report.html").read_text()):
        assert "~0.98" in text
        assert "taken as exact" in text
        assert "to be an equilibrium" in text
    assert " 100%." not in shown
    assert "equilibrium today; exact numbers" in run(*words, "--format", "csv").stdout


@pytest.mark.parametrize("more", [{}, {"current_f_fmsy": [1.5, 0.6, 0.3]}])
def test_invented_revenue_names_no_stock_to_manage(more):
    sheet = {"stock": ["Cod", "Haddock", "Pollock"], "current_ratio": [0.3, 1.3, 2.1], **more}
    advice = advise(sheet, current_cost_share=0.7)
    assert "revenue_invented" in codes(advice)
    assert advice.fisheries[0].manage == []
    assert not advice.stocks["managed"].any()


@pytest.mark.long
def test_one_sheet_mixes_assessed_unassessed_and_protected_stocks(write, run):
    path = write(TRAWL)
    advice = advise(path, current_cost_share=0.5, out=path.with_name("advice.xlsx"))
    stocks = advice.stocks.set_index("stock")
    assert list(stocks["state_source"]) == ["given", "given", "inferred", "inferred"]
    assert codes(advice)["unassessed"] == ["Dory", "<b>Skate</b>"]
    assert stocks["revenue_share"].iloc[-1] == 0
    assert stocks["rebuild_years"].notna().tolist() == [True, False, False, False]
    assert (stocks.eval("catch_advice_lower < catch_advice < catch_advice_upper < catch")).all()
    assert advice.fisheries[0].manage == ["Morwong"]
    book = openpyxl.load_workbook(path.with_name("advice.xlsx"))
    assert {"paths", "other efforts", "effort and profit"} <= set(book.sheetnames)

    lines = run("advise", path, "--current-cost-share", 0.5, "--out", "r.html").stdout.splitlines()
    [dory] = [line.split() for line in lines if line.startswith("Dory  ")]
    assert [cell[0] for cell in dory[1:4]] == ["~"] * 3
    page = path.with_name("r.html").read_text()
    assert "<b>Skate" not in page
    assert all(cell in page for cell in dory[1:4])


def test_the_north_sea_example_fits_one_screen_and_can_be_evaluated(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    lines = run("advise", "--example", "north-sea").stdout.splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 100
    tested = fishtargets.evaluate(fishtargets.example("north-sea"), replicates=200)
    safety = tested.strategies.set_index("strategy")["late_safety"]
    # All ten stocks at once, through good and bad years.
    assert safety["recommended targets"] == pytest.approx(0.88, abs=0.05)
    assert safety["today's effort"] < safety["recommended targets"] / 2


def test_the_north_sea_example_is_what_ices_published():
    table = pd.read_csv(
        shared_data("assessments") / "ices_sag_north_sea_2022.csv", low_memory=False
    )
    keys = "cod.27.47d20 had.27.46a20 whg.27.47d pok.27.3a46 ple.27.420 ple.27.7d sol.27.4"
    keys += " sol.27.7d tur.27.4 wit.27.3a47d"
    for key, row in zip(
        keys.split(), fishtargets.example("north-sea").to_dict("records"), strict=True
    ):
        before, last = table[table["FishStock"] == key].tail(2).to_dict("records")
        typed = [float(row[name]) for name in ("biomass (t)", "b_lim", "b_trigger", "f_msy", "f")]
        published = [last[name] for name in ("StockSize", "Blim", "MSYBtrigger", "FMSY")]
        assert typed == pytest.approx([*published, before["FishingPressure"]], rel=0.003)


@pytest.mark.parametrize("cost_share", [0.2, 0.4, 0.7, 0.9])
@pytest.mark.parametrize("exact", [True, False])
def test_petrale_soles_optimum_is_near_that_of_its_own_yield_curve(cost_share, exact):
    curve = pd.read_csv(shared_data("assessments") / "petrale" / "yield_curve.csv")
    curve = curve[curve["Tot_Catch"] > 0].sort_values("SSB/Bzero").drop_duplicates("SSB/Bzero")
    depletions = np.linspace(0.2, 0.9, 701)
    f, catch = (np.interp(depletions, curve["SSB/Bzero"], curve[n]) for n in ("Fmult", "Tot_Catch"))
    today, msy = np.searchsorted(depletions, 0.277), catch.argmax()
    profit = catch / catch[today] - cost_share * f / f[today]
    row = {"stock": "Petrale", "B/B0": 0.277, "F/FMSY": f[today] / f[msy], "msy_depletion": 0.265}
    advice = advise([row], current_cost_share=cost_share, exact=exact)
    assert advice.stocks["depletion_mean"][0] == pytest.approx(
        depletions[profit.argmax()], abs=0.02
    )


def test_new_england_protects_its_cod_and_banks_no_windfall():
    table = pd.read_csv(shared_data("assessments") / "noaa_stocksmart_new_england.csv")
    table = table.dropna(subset=["B/Bmsy", "F/Fmsy"]).rename(columns={"Stock Name": "stock"})
    advice = advise(table[["stock", "B/Bmsy", "F/Fmsy"]], current_cost_share=0.7, limit_ratio=0.5)
    [whole], stocks = advice.fisheries, advice.stocks.set_index("stock")
    assert whole.binding_stock == "Atlantic cod - Southern New England"
    assert whole.effort < 1.7 / 8
    assert whole.catchability_cuts[0].cut > 0.7
    eastern = "Atlantic cod - Eastern Gulf of Maine"
    assert stocks["current_ratio"][eastern] == pytest.approx(0.122)
    assert eastern in codes(advice)["held_down"]


def test_advice_replaces_earlier_advice_but_never_a_sheet(write):
    other = write("stock,current_ratio,current_f_fmsy,catch\nCod,0.5,1.2,90", "other.csv")
    with refused("cannot_write", "sheet of stocks"):
        advise(fishtargets.example("north-sea"), out=other)
    for name in ("north-sea", "sessf"):
        advice = advise(fishtargets.example(name), out=other.with_name("advice.csv"))
        assert len(pd.read_csv(other.with_name("advice.csv"))) == len(advice.stocks)
