"""Tables that hold more than is wanted, or hold it in another shape."""

import inspect

import pandas as pd
import pytest
from helpers import for_any, random_tables, refused, says
from hypothesis import strategies as st

import fishtargets
from fishtargets.tables import batches
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.stocks import read_sheet

YEARS = """\
Name,Year,Area,Status,Landings (kg),catch
Cod,2021/22,North,0.30,5000,1
Cod,2022/23,North,0.25,6000,1
Ling,2021/22,North,0.70,2000,1
Ling,2022/23,North,0.60,3000,1
Ling,2022/23,South,0.90,1000,1
Source: logbooks
"""
COLUMNS = ["stock=Name", "current_depletion=Status", "catch=Landings"]
STOCKS = {"stock": ["Cod", "Ling"], "current_depletion": [0.25, 0.6], "catch": [600, 300]}
LIMITS = {
    "fleet": ["Otter", "Otter", "Beam", "Beam"],
    "stock": ["Cod", "Haddock", "Cod", "Plaice"],
    "catch": [400, 900, 50, 700],
    "catch_limit": [200, 1200, 60, 560],
}


def with_row(table, *row):
    return {name: [*cells, cell] for (name, cells), cell in zip(table.items(), row, strict=True)}


@pytest.mark.parametrize(
    "where",
    [
        ["year=2022", "area=north"],
        ["Year = 2022/23", "Area != South"],
        ["year>2021", "Area=N*"],
        ["year>=2022", "current_depletion<0.8", "stock=cod|LING"],
    ],
)
def test_columns_and_rows_are_chosen(write, where):
    sheet = read_sheet(write(YEARS), Reading.of(COLUMNS, where))
    assert sheet.as_read() == [
        {"stock": "Cod", "catch": "6", "current_depletion": "25%", "year": "2022"},
        {"stock": "Ling", "catch": "3", "current_depletion": "60%", "year": "2022"},
    ]
    assert list(sheet.rows) == [3, 5]
    assert any(says(note, "rows_selected", "2 of 6") for note in sheet.notes)


def test_many_rows_a_stock_are_refused_with_a_way_to_select_that_works(write, run):
    words = [word for column in COLUMNS for word in ("--column", column)]
    message = run("advise", write(YEARS), *words, code=2).stderr
    assert "'Ling' has 3 rows" in message
    assert message.endswith('--where "Year=2022/23" --where "Area=North"\n')
    run("advise", write(YEARS), *words, "--where", "Year=2022/23", "--where", "Area=North")
    with refused("stock_repeated", "'cod'", "40"):
        fishtargets.advise({"stock": "cod", "growth": ["low"] * 40})
    with refused("repeated", '--where "scenario=min"'):
        fishtargets.choke({name: cells * 2 for name, cells in LIMITS.items()} | SCENARIOS)


SCENARIOS = {"scenario": ["min"] * 4 + ["max"] * 4}


@pytest.mark.parametrize(
    ("column", "where", "refusal"),
    [
        (["Name=stock"], [], refused("selection_unused", "'Name=stock'", "'Name'")),
        ([*COLUMNS, "growth=r"], [], refused("selection_unused", "'growth=r'")),
        (COLUMNS, ["yeer=2022"], refused("selection_unused", "'Year'")),
        (COLUMNS, ["area=East"], refused("no_row_selected", "East", "'North'", "'South'")),
        (COLUMNS, ["area>3"], refused("no_row_selected", "area > 3")),
        (["stock"], [], refused("not_allowed", "like catch=Landings", name="column")),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(write, column, where, refusal):
    with refusal:
        fishtargets.advise(write(YEARS), column=column, where=where)


def test_a_choice_applies_to_each_table_that_has_its_column_or_to_the_one_named():
    tables = random_tables(3)
    fewer = {name: t[t.stock != "s4"] if "stock" in t else t for name, t in tables.items()}
    doubled = pd.concat([tables["metiers"].assign(year=2020, cost=1), tables["metiers"]])
    tables["metiers"] = doubled.fillna({"year": 2021}).rename(columns={"metier": "Gear"})
    options = {"column": "metiers: metier=Gear", "where": ["stock!=s4", "metiers: year=2021"]}
    assert fishtargets.solve(tables, **options).stocks.equals(fishtargets.solve(fewer).stocks)
    with refused("selection_unused", "'stocks: year = 2021'"):
        fishtargets.solve(fewer, where="stocks: year=2021")


def test_every_command_that_reads_a_table_selects_from_it():
    functions = [getattr(fishtargets, name) for name in fishtargets.__all__]
    options = [inspect.signature(each).parameters for each in filter(inspect.isfunction, functions)]
    readers = [names for names in options if "encoding" in names]
    assert len(readers) >= 10
    assert all("column" in names and "where" in names for names in readers)


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("evaluate", {"replicates": 2, "years": 3, "workers": 1}),
        ("coviability", {"replicates": 10, "years": 3}),
    ],
)
def test_a_selection_gives_the_result_of_the_smaller_sheet(write, command, options):
    run = getattr(fishtargets, command)
    clean = {**STOCKS, "catch": [6, 3], "price": 1}
    chosen = {"column": [*COLUMNS, "price=catch"], "where": ["year=2022", "area=North"]}
    results = [
        run(source, current_cost_share=0.5, **options, **more).summary
        for source, more in ((clean, {}), (write(YEARS), chosen))
    ]
    assert results[0] == results[1]


def test_scores_and_weights_are_selected_from():
    scores = {"Plan": ["A", "B", "C"], "fish": [1, 0, 0.9], "jobs": [0, 1, 0.9]}
    weights = {"Sector": ["x", "y"], "fish": [1, 3], "jobs": [3, 1]}
    chosen = {"column": ["option=Plan", "group=Sector"], "where": "option!=C"}
    result = fishtargets.tradeoff(scores, weights=weights, **chosen)
    assert sorted(result.options["option"]) == ["A", "B"]


@pytest.mark.parametrize(
    "name", ["Fishery total", "All stocks", "TOTAL (t)", "Cod, total", "Whole fishery", "Gesamt"]
)
def test_a_summary_row_is_no_stock(name):
    sheet = read_sheet(with_row(STOCKS, name, 0.37, 900))
    assert list(sheet.stocks) == ["Cod", "Ling"]
    assert says(sheet.notes[0], "row_left_out", "row 3")


@pytest.mark.parametrize("name", ["All other species", "Totoaba", "Summer flounder", "ALL"])
def test_a_stock_with_a_like_name_is_kept(name):
    sheet = read_sheet(with_row(STOCKS, name, 0.37, 50))
    assert (list(sheet.stocks), sheet.warnings) == (["Cod", "Ling", name], ())


@pytest.mark.parametrize(
    "row", [("All fleets", "Cod", 450, 260), ("Otter", "Otter total", 1300, 1400)]
)
def test_a_summary_row_does_not_double_a_limit(row):
    result = fishtargets.choke(with_row(LIMITS, *row))
    assert result.stocks.equals(fishtargets.choke(LIMITS).stocks)
    assert any(says(result.notes[0], code, "row 5") for code in ("row_left_out", "total_left_out"))


def test_all_fleets_is_a_fleet_when_there_is_no_other():
    alone = {name: cells[:2] for name, cells in LIMITS.items()} | {"fleet": "All fleets"}
    assert list(fishtargets.choke(alone).fleets["fleet"]) == ["All fleets"]


@for_any(st.lists(st.integers(100, 999), min_size=2, max_size=6), st.integers(0, 6), quick=20)
def test_a_row_that_is_the_sum_of_the_others_is_suspect_whatever_its_name(catches, at):
    rows = [{"stock": f"s{index}", "catch": catch} for index, catch in enumerate(catches)]
    rows.insert(at, {"stock": "Everything", "catch": sum(catches)})
    [warning] = read_sheet(rows).warnings
    assert says(warning, "row_is_a_sum", "'Everything'")


def test_a_fleet_that_is_the_sum_of_the_others_is_suspect():
    assert says(
        fishtargets.choke(with_row(LIMITS, "EU", "Cod", 450, 260)).warnings[0],
        "row_is_a_sum",
        "'EU'",
    )
    assert not fishtargets.choke(with_row(LIMITS, "EU", "Cod", 450, 300)).warnings


@pytest.mark.parametrize("corner", ["stock", "", "Parameter"])
def test_a_transposed_table_is_refused_with_the_cause(write, corner):
    text = f"{corner},Cod,Ling\ngrowth,0.2,0.3\ncatchability,low,high\n"
    with refused("transposed", "'catchability'"):
        read_sheet(write(text))


@pytest.mark.parametrize("down", ["stock", "metier"])
def test_catchability_may_be_a_matrix(down):
    tables = random_tables(1)
    across = "metier" if down == "stock" else "stock"
    matrix = tables["catchability"].pivot_table("catchability", down, across).reset_index()
    solved = fishtargets.solve(tables | {"catchability": matrix})
    assert solved.to_dict()["metiers"] == fishtargets.solve(tables).to_dict()["metiers"]
    assert [said.code for said in solved.notes if hasattr(said, "code")] == ["wide_table"]


@pytest.mark.parametrize("kind", ["parquet", "small csv", "streamed csv"])
@pytest.mark.long
def test_a_batch_is_selected_from(batch, tmp_path, monkeypatch, kind):
    rows = pd.read_parquet(batch).query("fishery < 400")
    rows.to_parquet(tmp_path / "clean.parquet")
    other = rows.assign(run="trial", ratio=1.0, fishery=rows.fishery + 1000)
    both = pd.concat([other, rows.assign(run="base")]).rename(columns={"ratio": "target"})
    path = tmp_path / f"both.{kind.split()[-1]}"
    (both.to_parquet if kind == "parquet" else both.to_csv)(path, index=False)
    if kind == "streamed csv":
        monkeypatch.setattr(batches, "_SMALL_TEXT_BYTES", 0)

    def scores(batch, **options):
        return list(fishtargets.compare("shipped", batch=batch, model="fox", **options).scores.r2)

    expected = pytest.approx(scores(tmp_path / "clean.parquet"))
    assert scores(path, column="ratio=target", where="run=base") == expected
    assert scores(path, column="ratio=target", where="fishery<1000") == expected
    for where, code in (("trial=1", "selection_unused"), ("run=other", "no_rows")):
        with refused("no_row_selected" if (code, kind) == ("no_rows", "small csv") else code):
            scores(path, column="ratio=target", where=where)
