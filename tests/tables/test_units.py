"""Units in headers. A file in any units must give the result of the same file in tonnes."""

import numpy as np
import pandas as pd
import pytest
from helpers import for_any, one_stock, refused, says
from hypothesis import strategies as st

import fishtargets
from fishtargets.tables.age_tables import read_cohorts
from fishtargets.tables.bundles import DATA
from fishtargets.tables.reading.measures import measure_of, money_of
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.stocks import read_sheet

# How many of each make a tonne.
IN_A_TONNE = {
    **dict.fromkeys(("t", "tonnes", "mt", "Metric Tons"), 1),
    **dict.fromkeys(("kg", "kilograms"), 1000),
    **dict.fromkeys(("kt", "'000 t", "thousand tonnes", "1,000 t", "10³ t"), 0.001),
    **dict.fromkeys(("lb", "lbs", "pounds"), 2204.62262185),
    **dict.fromkeys(("thousand lb", "1000 lbs", "000s of pounds"), 2.20462262185),
    "million lb": 0.00220462262185,
    "100 kg": 10,
}
UNITS = st.sampled_from(sorted(IN_A_TONNE))


def numbers(sheet, name):
    return list(sheet.columns[name].numbers)


@for_any(UNITS, UNITS, UNITS, UNITS, quick=30)
def test_a_sheet_in_any_units_is_the_sheet_in_tonnes(catch, price, biomass, limit):
    sheet = read_sheet(
        {
            "stock": ["cod"],
            f"catch ({catch})": [600 * IN_A_TONNE[catch]],
            f"price ($ per {price})": [3000 / IN_A_TONNE[price]],
            f"SSB ({biomass})": [4000 * IN_A_TONNE[biomass]],
            f"Blim [{limit}]": [900 * IN_A_TONNE[limit]],
        }
    )
    read = [numbers(sheet, name)[0] for name in ("catch", "price", "biomass", "b_lim")]
    assert read == pytest.approx([600, 3000, 4000, 900])
    converted = {IN_A_TONNE[unit] for unit in (catch, price, biomass, limit)} != {1}
    assert any(says(note, "units_converted") for note in sheet.notes) == converted


@for_any(UNITS, UNITS, quick=12)
def test_a_choke_does_not_depend_on_units(catch, limit):
    table = {
        "fleet": "Otter",
        "stock": ["Cod", "Hake"],
        f"catch ({catch})": np.array([400, 900]) * IN_A_TONNE[catch],
        f"quota ({limit})": np.array([200, 1200]) * IN_A_TONNE[limit],
    }
    stocks = fishtargets.choke(table).stocks
    assert list(stocks["untaken"] / stocks["catch_limit"]) == pytest.approx([0, 0.625], abs=1e-9)


def test_a_column_with_no_unit_follows_its_own_kind():
    sheet = read_sheet(
        {"stock": ["cod"], "SSB (kt)": 4, "Blim": "0.8..1", "catch_kg": 5000, "price": 2.5}
    )
    assert [numbers(sheet, name) for name in ("biomass", "catch", "price")] == [[4000], [5], [2500]]
    assert sheet.as_read()[0]["b_lim"] == "800..1,000"
    with refused("unit_needed", "'Bmsy'"):
        read_sheet({"stock": ["cod"], "SSB (kt)": 4, "Blim (t)": 900, "Bmsy": 2})


def test_f_is_not_taken_from_a_catch_and_a_biomass_that_may_be_in_two_units():
    sheet = {"stock": ["cod"], "catch (lb)": 2000, "B": 10_000, "Bmsy": 9000, "FMSY": 0.3}
    with refused("mixed_units", "the biomass's is unstated", column="catch"):
        fishtargets.advise(sheet, current_cost_share=0.5)
    sheet["B (lb)"] = sheet.pop("B")
    assert fishtargets.advise(sheet, current_cost_share=0.5).stocks.f[0] == pytest.approx(0.2)


def test_each_stock_may_have_its_own_unit_of_biomass():
    sheet = {
        "stock": ["cod", "pout"],
        "biomass": [4, 0.26],
        "b_msy": [5, 0.4],
        "biomass_unit": ["kt", "kg / tow"],
        "f": 0.2,
        "f_msy": 0.3,
    }
    stocks = fishtargets.advise(sheet, current_cost_share=0.5, exact=True).stocks
    assert list(stocks.biomass) == [4000, 0.26]
    assert stocks.catch[0] == pytest.approx(800)
    assert np.isnan(stocks.catch[1])


def test_revenue_in_millions_is_set_beside_a_price_a_kilogram():
    sheet = {
        "stock": ["cod", "ling"],
        "current_ratio": 1,
        "F/FMSY": 1,
        "revenue (€ million)": [3, None],
        "catch (t)": [None, 500],
        "price (€/kg)": [None, 2],
    }
    advice = fishtargets.advise(sheet, current_cost_share=0.5, exact=True)
    assert list(advice.stocks.revenue_share) == pytest.approx([0.75, 0.25])


def test_a_lookup_keeps_a_price_that_meets_no_weight():
    sheet = read_sheet({"stock": ["cod"], "capacity (kt)": 16.0, "price ($/kg)": 1.2})
    assert (numbers(sheet, "capacity"), numbers(sheet, "price")) == ([16_000], [1.2])


def renamed(tables, name, **changes):
    frame = pd.DataFrame(tables[name])
    for column, (header, factor) in changes.items():
        frame[header] = frame.pop(column) * factor
    return tables | {name: frame}


def test_a_fisherys_model_is_converted_only_where_its_units_differ():
    clean = fishtargets.solve(one_stock()).to_dict()
    mixed = renamed(one_stock(), "stocks", capacity=("K (t)", 1), price=("price ($/kg)", 0.001))
    mixed = renamed(mixed, "metiers", cost=("cost ($000)", 0.001))
    assert fishtargets.solve(mixed).to_dict()["stocks"][0] == pytest.approx(clean["stocks"][0])
    assert fishtargets.solve(mixed).summary == clean["summary"]
    in_kg = renamed(one_stock(), "stocks", capacity=("K (kg)", 1), price=("price ($/kg)", 1))
    assert fishtargets.solve(in_kg).to_dict()["stocks"] == clean["stocks"]


def test_limits_are_put_in_the_unit_of_numbers_times_weight():
    names = ("stocks", "ages", "fleets", "fishing")
    tables = {name: pd.read_csv(DATA / "biscay" / f"{name}.csv") for name in names}
    tables = {name: t.rename(columns=lambda c: c.split(" (")[0]) for name, t in tables.items()}
    clean = read_cohorts(tables, Reading())[0].spec.limits
    tables = renamed(tables, "ages", numbers=("numbers (thousands)", 1), weight=("weight (kg)", 1))
    tables = renamed(tables, "stocks", limit_biomass=("limit_biomass (kt)", 0.001))
    assert read_cohorts(tables, Reading())[0].spec.limits == pytest.approx(clean)


@pytest.mark.parametrize("count", ["thousand fish", "numbers", "millions", "No."])
def test_numbers_of_fish_are_refused_against_weights(count):
    both = f"'catch ({count})'"
    limits = {"fleet": "Otter", "stock": ["Cod"], f"catch ({count})": 100, "catch_limit (t)": 200}
    with refused("mixed_units", both, "'catch_limit (t)'"):
        fishtargets.choke(limits)
    tables = renamed(one_stock(effort=5), "stocks", capacity=("capacity (t)", 1))
    tables = renamed(tables, "catchability", catchability=(f"catch ({count})", 1000))
    with refused("mixed_units", both, "'capacity (t)'"):
        fishtargets.solve(tables)
    with refused("mixed_units", both, "'biomass (t)'"):
        fishtargets.fit({"year": range(9), f"catch ({count})": 5, "biomass (t)": 50})
    with refused("mixed_units", both, "'price ($/kg)'"):
        read_sheet({"stock": ["cod"], f"catch ({count})": 5, "price ($/kg)": 2})
    with refused("wrong_unit", "capacity must be by weight"):
        read_sheet({"stock": ["cod"], f"capacity ({count})": 5000})


@pytest.mark.parametrize(
    "money",
    [
        {"price": ["$3000", "€2500"]},
        {"price": ["A$3000", "US$2500"]},
        {"price (€/t)": ["£3000", "2500"]},
        {"price (USD)": [3000, 2500], "bycatch_cost (AUD)": [5, 5]},
        {"price": [3000, 2500], "Currency": ["EUR", "DKK"]},
    ],
)
def test_two_currencies_are_refused(money):
    with refused("mixed_currencies"):
        read_sheet({"stock": ["Cod", "Ling"], "catch": [100, 900], **money})


def test_two_currencies_are_refused_across_tables_and_one_is_not():
    tables = renamed(one_stock(), "stocks", price=("price (AUD/t)", 1))
    with refused("mixed_currencies", "A$", "the metiers table", "€"):
        fishtargets.solve(renamed(tables, "metiers", cost=("cost (euros)", 1)))
    same = fishtargets.solve(renamed(tables, "metiers", cost=("cost ($)", 1)))
    assert same.summary == fishtargets.solve(one_stock()).summary


def test_a_column_of_units_that_differ_is_not_passed_over():
    sheet = read_sheet({"stock": ["Cod", "Ling"], "catch": [100, 900], "unit": ["t", "kg"]})
    assert says(sheet.warnings[0], "unit_column_unused")


@pytest.mark.parametrize("unit", ["kg/tow", "million eggs", "2022", "assumed", "95% CI", ""])
def test_what_is_no_weight_is_not_converted(unit):
    assert measure_of(unit) is None


@pytest.mark.parametrize(
    ("unit", "currency", "multiple"),
    [("$m", "$", 1e6), ("€'000", "€", 1e3), ("kEUR", "€", 1e3), ("pounds per kg", "£", 1)],
)
def test_money_is_read(unit, currency, multiple):
    assert money_of(unit)[:2] == (currency, multiple)


def test_a_unit_in_full_width_brackets_is_read():
    left, right = "\uff08", "\uff09"
    sheet = read_sheet({"stock": ["cod"], f"catch {left}kg{right}": [6000]})
    assert numbers(sheet, "catch") == [6]
    with refused("wrong_unit", "must hold"):
        read_sheet({"stock": ["cod"], f"optimum_cost_share {left}today{right}": [0.5]})
