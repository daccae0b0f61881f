"""Several files as one fishery: assessments, sheets, revenues and a survey."""

import csv
import io

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from helpers import for_any, refused, says
from hypothesis import strategies as st

import fishtargets

EXPORT = """\
FishStock,StockDescription,AssessmentYear,Year,SSB,F,Catches,FMSY,Blim,MSYBtrigger
cod.x,Cod (Gadus morhua),2022,2021,42000.5,0.4,16000,0.25,60000,84000
cod.x,Cod (Gadus morhua),2022,2022,40000.5,,,0.25,60000,84000
églefin,Haddock,2022,2021,90000.5,0.2,8000,0.24,30000,42000
"""
REVENUE = "stock,revenue\ncod.x,3000000.5\néglefin,1000000.5\n"
COSTS = """\
item,amount
Revenue,1000000.5
Crew,300000.5
Fuel,140000
Repairs,70000
Other variable,35000
Fixed,70000
Depreciation,105000
"""
FILES = {"export.csv": EXPORT, "revenue.csv": REVENUE, "costs.csv": COSTS}


def frame(text):
    return pd.read_csv(io.StringIO(text))


def advice(export=None, revenue=None, costs=None, **options):
    given = [
        frame(t) if f is None else f
        for f, t in zip((export, revenue, costs), FILES.values(), strict=True)
    ]
    return fishtargets.advise(
        given[0], revenue=given[1], costs=given[2], exact=True, years=2, **options
    )


@pytest.fixture(scope="module")
def clean():
    return advice()


def as_workbook(text):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"strings_to_numbers": True}) as book:
        book.add_worksheet("About").write("A1", "Made for a test")
        sheet = book.add_worksheet("Data")
        for number, row in enumerate(csv.reader(io.StringIO(text))):
            sheet.write_row(number + 2, 1, row)
    return stream.getvalue()


SAVED = {
    **{e: lambda text, e=e: text.encode(e) for e in ("utf-8-sig", "utf-16", "cp1252")},
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace("0.", "0,"),
    "titles and notes": lambda text: f"Review, 2026\n\n{text}\nSource: the agency\n",
    "repeated header": lambda text: text + text.split("\n")[0],
    "row names": lambda text: "\n".join(
        f"{n or ''},{row}" for n, row in enumerate(text.split("\n")[:-1])
    ),
    "upper case": lambda text: text.split("\n", 1)[0].upper() + "\n" + text.split("\n", 1)[1],
    "workbook": as_workbook,
}


@pytest.mark.parametrize("kind", SAVED)
@pytest.mark.long
def test_the_new_files_give_the_clean_result_however_they_are_saved(write, clean, kind):
    files = [write(SAVED[kind](text), name) for name, text in FILES.items()]
    assert advice(*files).to_dict()["stocks"] == clean.to_dict()["stocks"]


def test_the_cost_share_is_shown_with_the_advice_under_both_choices(run, write, clean):
    both = clean.costs["advice"]
    assert [row["current_cost_share"] for row in both] == pytest.approx([0.6, 0.35])
    for row in both:
        alone = fishtargets.advise(
            frame(EXPORT),
            revenue=frame(REVENUE),
            current_cost_share=row["current_cost_share"],
            exact=True,
        )
        assert row["effort"] == alone.fisheries[0].effort
    assert both[0]["effort"] < both[1]["effort"]
    assert clean.to_dict()["fisheries"][0]["current_cost_share"] == pytest.approx(0.6)
    assert advice(variable_costs_only=True).fisheries[0].effort == both[1]["effort"]
    export, revenue, costs = (write(text, name) for name, text in FILES.items())
    printed = " ".join(run("advise", export, "--revenue", revenue, "--costs", costs).stdout.split())
    assert "is 60%: (fuel 140,000 + repairs 70,000 + other variable 35,000 + fixed" in printed
    assert "counted, as above 60%" in printed
    assert "left out 35%" in printed
    assert "also an input" in run("advise", export, "--costs", costs, "--out", costs, code=2).stderr


def test_the_fishery_method_takes_a_survey_too():
    sheet = {"stock": ["a", "b"], "current_depletion": [0.3, 0.5], "revenue_share": [0.5, 0.5]}
    surveyed = fishtargets.advise(sheet, costs=frame(COSTS))
    assert (surveyed.method, surveyed.fisheries[0].current_cost_share) == ("fishery", 0.6)
    assert surveyed.stocks.equals(fishtargets.advise(sheet, current_cost_share=0.6).stocks)
    with refused("costs_given_twice"):
        fishtargets.advise(sheet, costs=frame(COSTS), current_cost_share=0.5)


CODES = {"totlandginc": 1000, "totcrewwage": 250, "totunpaidlab": 50, "totenercost": 140}
CODES |= {"totrepcost": 70, "totvarcost": 35, "totnovarcost": 70, "totdepcost": 105}
CODES |= {"tototherinc": 80, "totrightscost": 40, "totves": 12}
AER = pd.DataFrame({"variable_name": "x", "variable_code": list(CODES), "value": CODES.values()})


def lines(**changes):
    amounts = dict(frame(COSTS).to_numpy()) | changes
    return [{"item": item, "amount": amount} for item, amount in amounts.items() if amount]


@pytest.mark.parametrize(
    "costs",
    [
        AER,
        {"item": list(CODES), "amount": list(CODES.values())},
        [{"country": "DNK", "year": 2021, **CODES}],
        [{"Revenue": 1000, "Crew costs": 300, "Fuel costs": 245, "Fixed costs": 175}],
        lines(Revenue=None, **{"Total revenue": 1000000.5, "Total costs": 9, "Net profit": -5}),
        {
            "item": ["Revenue (€ million)", "Crew (€)", "Fuel (€000)", "Fixed (€)"],
            "amount": [1, 300_000, 140, 280_000],
        },
        lines(Insurance=30_000, Licences=40_000),
        lines(Fixed=None, Insurance=30_000, Administration=40_000, **{"Total fixed costs": 70_000}),
    ],
)
def test_a_survey_in_any_layout_gives_its_cost_share(costs):
    assert advice(costs=costs).costs["cost_share_with_fixed_costs"] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("costs", "refusal"),
    [
        (
            lines(Fuel=None, Fuell=5),
            refused("not_listed", "'Fuell'", "'fuel'", rows=[7], column="item"),
        ),
        (lines(**{"Fishing income": 900_000}), refused("several_revenues")),
        (lines(Observers=5), refused("not_listed", "'Observers'", rows=[8], column="item")),
        (lines(Revenue=None), refused("no_revenue")),
        (lines(Revenue=1000), refused("no_net_revenue")),
        (lines(Fuel=-5), refused("not_allowed", rows=[3], column="amount")),
        (lines(Fuel="14%"), refused("not_allowed", "not a percentage", column="amount")),
        (lines(Fuel="$140000", Crew="€300000"), refused("mixed_currencies")),
        (lines(Fuel=None, **{"Fuel (thousands)": 140}), refused("unit_needed", column="amount")),
        (
            lines(Fuel=None, **{"Fuel (€ per day)": 140}),
            refused("wrong_unit", "a sum of money", column="amount"),
        ),
        (
            pd.concat([AER.assign(year=2020), AER.assign(year=2021)]),
            refused("repeated", '--where "costs: year=2021"'),
        ),
        (
            [CODES | {"year": 2020}, CODES | {"year": 2021}],
            refused("repeated", '--where "costs: year=2021"'),
        ),
    ],
)
def test_a_survey_that_could_be_misread_is_refused(costs, refusal):
    with refusal:
        advice(costs=costs)


def test_one_year_of_a_survey_is_selected_without_touching_the_export():
    years = pd.concat([AER.assign(year=2021), AER.assign(year=2022, value=1)])
    chosen = advice(costs=years, where="costs: year=2021")
    assert chosen.stocks.biomass[0] == 40000.5
    assert chosen.fisheries[0].current_cost_share == pytest.approx(0.6)
    with refused("ambiguous_where"):
        advice(costs=years, where="year=2021")


@pytest.mark.parametrize(
    "revenue",
    [
        {"stock": ["Cod", "HADDOCK"], "value (€ million)": [3, 1]},
        {"species": ["cod.x", "églefin", "Total"], "revenue_share": ["75%", "25%", "100%"]},
        {"stock": ["cod.x", "églefin"], "price (€/kg)": [3, 2]},
        {
            "stock": ["cod.x", "églefin"],
            "price (€/kg)": [3, None],
            "revenue (€000)": [None, 16_000],
        },
        {"stock": ["cod.x", "églefin"], "price ($/lb)": [1, 2], "landings (kg)": [600, 100]},
    ],
)
def test_revenues_or_prices_are_joined_by_stock(revenue):
    assert list(advice(revenue=revenue).stocks.revenue_share) == pytest.approx([0.75, 0.25])


def test_whatever_does_not_match_is_named():
    said = advice(revenue={"stock": ["cod.x", "églefni", "Dab"], "revenue": [6, 3, 1]}).warnings
    assert says(said[0], "revenue_not_matched", "40%", "'églefni'", "'églefin'", "'Dab'")
    assert says(said[1], "stocks_without_revenue", "églefin")
    for revenue, refusal in [
        ({"stock": ["COD-NS"], "revenue": 1}, refused("no_stock_matched", "'COD-NS'", "'cod.x'")),
        ({"stock": ["Cod", "cod.x"], "revenue": 1}, refused("repeated", "'cod.x'", rows=[1, 2])),
        (
            {"stock": "Cod", "fleet": ["a", "b"], "revenue": 1},
            refused("repeated", "Add up its fleets", rows=[1, 2]),
        ),
        (
            {"stock": "Cod", "year": [1, 2], "revenue": 1},
            refused("repeated", '--where "revenue: year=2"', rows=[1, 2]),
        ),
        (
            {"stock": ["Cod"], "price (€ each)": 1},
            refused("mixed_units", "catch is in t, not fish"),
        ),
        (
            {"stock": ["Cod"], "dollars": 1},
            refused("missing_column", "'revenue'", "'price'", name="revenue"),
        ),
        (
            {"stock": ["Cod"], "price ($ per fish)": 1},
            refused("mixed_units", "catch is in t, not fish"),
        ),
    ]:
        with refusal:
            advice(revenue=revenue)


def test_revenues_become_shares_beside_levels():
    sheet = {"stock": ["a", "b"], "growth": ["low", "high"]}
    joined = fishtargets.advise(sheet, revenue={"stock": ["b", "a"], "revenue": [97, 3]})
    assert joined.stocks.equals(fishtargets.advise(sheet | {"revenue_share": [0.03, 0.97]}).stocks)


def test_a_sheet_adds_to_an_export_but_may_not_contradict_it():
    own = {"stock": ["Cod", "Skate"], "max age": [20, 30], "catch (kg)": [None, 5000]}
    stocks = fishtargets.sheet(own, frame(EXPORT)).stocks.set_index("stock")
    assert stocks["max_age"].dropna().to_dict() == {"cod.x": 20, "Skate": 30}
    assert list(stocks["catch (t)"]) == [16_000, 8000, 5]
    with refused("values_differ", "cod.x", "0.4", "2021", "0.5"):
        fishtargets.sheet(frame(EXPORT), {"stock": ["cod.x"], "F": 0.5})
    with refused("mixed_units", "Give both by weight"):
        fishtargets.sheet(frame(EXPORT), {"stock": ["Crab"], "catch (numbers)": 5})


def test_the_written_sheet_gives_the_same_advice_and_shows_its_sources(run, run_json, write):
    export, revenue, costs = (write(text, name) for name, text in FILES.items())
    words = [export, "--revenue", revenue, "--costs", costs]
    run("sheet", *words, "--out", "stocks.xlsx")
    assert run_json("advise", "stocks.xlsx")["stocks"] == run_json("advise", *words)["stocks"]
    sources = list(openpyxl.load_workbook("stocks.xlsx")["sources"].values)
    assert ("cod.x", "biomass", 40000.5, f"{export}, SSB, 2022") in sources
    assert ("cod.x", "revenue", 3000000.5, f"{revenue}, row 2") in sources
    assert "already exists" in run("sheet", export, "--out", "stocks.xlsx", code=2).stderr
    assert "cannot write" in run("advise", *words, "--out", "stocks.xlsx", code=2).stderr
    assert run_json("evaluate", "stocks.xlsx", "--replicates", 2, "--years", 2)["summary"]


CELLS = st.one_of(
    st.none(),
    st.floats(0.001, 0.9),
    st.sampled_from(["0.1..0.234567891", "0.3 (0.2-0.5)", "0.1:0.333 0.2..0.4:0.667"]),
)


@for_any(
    CELLS,
    CELLS,
    st.sampled_from(["low", "low..high", "0.1..0.3"]),
    st.sampled_from(["=a", "b"]),
    quick=3,
    full=25,
)
@pytest.mark.long
def test_any_sheet_reads_back_as_it_was_written(tmp_path_factory, depletion, f, growth, name):
    sheet = {"stock": [name], "B/B0": [depletion], "F": [f], "growth": growth, "protected": "no"}
    for kind in ("xlsx", "csv"):
        path = tmp_path_factory.mktemp("sheet") / f"stocks.{kind}"
        [written] = fishtargets.sheet(sheet, out=path).to_dict()["stocks"]
        # A workbook holds 16 figures.
        expected = {
            k: pytest.approx(v, rel=1e-14) if isinstance(v, float) else v
            for k, v in written.items()
        }
        assert fishtargets.sheet(path).to_dict()["stocks"] == [expected]


def test_the_templates_three_worksheets_are_read_together(tmp_path):
    path = tmp_path / "stocks.xlsx"
    fishtargets.template(out=path)
    book = openpyxl.load_workbook(path)

    def fill(title, **cells):
        book[title].append([cells.get(header.value) for header in book[title][1]])

    cod = {"stock": "Cod", "biomass": 4000, "b_msy": 8000, "f": 0.3, "f_msy": 0.2, "catch": 900}
    fill("assessed stocks", **cod, price=3)
    for row, amount in zip(
        book["survey"]["B"][1:], (1000, 300, 0, 140, 70, 35, 70, 105), strict=True
    ):
        row.value = amount
    book.save(path)
    assert list(fishtargets.advise(path).stocks.current_ratio) == [0.5]
    dory = {"stock": "Dory", "catch": 100, "price": 9, "max_age": 12}
    fill("stocks", **dory)
    book.save(path)
    expected = fishtargets.advise([dory, cod | {"price": 3}], current_cost_share=0.6)
    assert fishtargets.advise(path).to_dict()["stocks"] == expected.to_dict()["stocks"]


def test_stocks_selected_by_code_keep_revenues_given_by_name():
    prices = {"stock": ["Cod", "Haddock"], "price": [3, 1]}
    read = fishtargets.sheet(frame(EXPORT), revenue=prices, where="stock=*.x")
    assert list(read.stocks["price (per t)"]) == [3]


def test_odd_lines_and_units_are_pointed_out():
    assert says(advice(costs=lines(Capital=900_000)).warnings[0], "costs_far_above_revenue")
    assert says(
        advice(costs=lines(Insurance=5)).warnings[0], "survey_lines_added", "Fixed and Insurance"
    )
    prices = {"stock": ["Cod", "Haddock"], "price": [3, 1], "unit": ["EUR/kg", "EUR/lb"]}
    assert says(advice(revenue=prices).warnings[0], "unit_column_unused")
