"""`reconcile` on a folder that a user has edited."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import refusal, refused

import fishtargets
from fishtargets.tables.bundles import DATA


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(DATA / "reef-line", tmp_path / "reef")


def edit(path, old, new):
    text, count = re.subn(old, new, path.read_text())
    assert count
    path.write_text(text)


@pytest.mark.usefixtures("short_search")
@pytest.mark.long
def test_limits_by_region_and_the_report(run_json, run, tmp_path):
    run("starter", "reef-line")
    result = run_json("reconcile", "reef-line", "--by-region", "--years=1", "--out=r.html")
    assert len(result["limits"]) == 6
    assert "stand-ins" in result["notes"][-1]
    report = (tmp_path / "r.html").read_text()
    assert report.count("<img") == 3
    assert report.count(">South<") == 3
    catches = pd.read_csv(tmp_path / "reef-line/catches.csv")
    last = catches.query("year == 2018 and sector != 'recreational'").groupby("stock")["catch"]
    found = {row["stock"]: row["last_catch"] for row in result["stocks"]}
    assert found == pytest.approx(last.sum().to_dict())


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        (
            "catches.csv",
            "2018,.*",
            "",
            refused("years_differ", "1988", "2017", "efforts", file="catches.csv"),
        ),
        (
            "catches.csv",
            ",catch",
            ",catch (numbers)",
            refused("wrong_unit", headers=["catch (numbers)"]),
        ),
        (
            "efforts.csv",
            ",effort",
            ",effort (hours)",
            refused("wrong_unit", headers=["effort (hours)"]),
        ),
        ("weights.csv", "bycatch", "by-catch", refused("not_listed", "'bycatch'")),
        ("stocks.csv", "recruits", "recruits (t)", refused("wrong_unit", headers=["recruits (t)"])),
        ("indicators.toml", "low = 0.4", "low = 0.1", refused("not_rising", "target_biomass")),
        (
            "indicators.toml",
            'trout" = 0.1',
            'trout" = 10',
            refused("not_allowed", "10%", name="local_share of Coral trout"),
        ),
    ],
)
def test_faults_have_their_codes(folder, file, old, new, expected):
    edit(folder / file, old, new)
    with expected:
        fishtargets.reconcile(folder, years=1)


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        (
            "catches.csv",
            "1990,charter,Coral trout,North.*",
            "",
            refusal("missing_cells", "charter", "1990"),
        ),
        (
            "stocks.csv",
            "16800575",
            "16800",
            refusal("catch_too_large", "Coral trout", "North", "1988"),
        ),
        ("stocks.csv", "0.85", "0.8", refusal("out_of_range", "sum to 1", rows=[2])),
        ("stocks.csv", "Red-throat.*", "", refusal("not_listed", "stocks.csv", file="catches.csv")),
        (
            "indicators.toml",
            "= 0.65",
            "= 0.55",
            refusal("out_of_range", "indicators.toml", stock="Red-throat emperor"),
        ),
        (
            "indicators.toml",
            "one_at = 0.4",
            "one_at = 40",
            refusal("out_of_range", "0.2", name="other_biomass"),
        ),
        (
            "indicators.toml",
            "{ North = 20.1.*",
            "[20.1, 10.1]",
            refusal("not_allowed", "North", "South"),
        ),
        (
            "indicators.toml",
            "Other species",
            "Cod",
            refusal("not_allowed", "Cod", name="local_share"),
        ),
        ("indicators.toml", "day_price = 50", "day_price = 1", refusal("no_profit", "charter")),
    ],
)
@pytest.mark.usefixtures("short_search")
def test_faults_are_named(folder, file, old, new, expected):
    edit(folder / file, old, new)
    with expected():
        fishtargets.reconcile(folder, years=1)


@pytest.mark.parametrize(
    ("file", "old", "new", "fact", "at_fault"),
    [
        ("stocks.csv", "Red-throat.*", "", "file", ["ages.csv", "regions.csv", "catches.csv"]),
        ("indicators.toml", "Other species", "Cod", "name", ["mey_depletion", "local_share"]),
    ],
)
def test_every_place_that_a_fault_touches_is_named(folder, file, old, new, fact, at_fault):
    edit(folder / file, old, new)
    with pytest.raises(fishtargets.InputError) as caught:
        fishtargets.reconcile(folder, years=1)
    assert set(at_fault) <= {Path(each.facts[fact]).name for each in caught.value.problems}


@pytest.mark.long
def test_the_order_of_rows_and_other_units_change_nothing(folder):
    def limits():
        found = fishtargets.reconcile(folder, years=1, sectors=1)
        return found.mean_value, found.limits.set_index("stock")["catch_limit"].to_dict()

    value, before = limits()
    units = {
        "weight": ("g", 1e3),
        "price": ("$ per tonne", 1e3),
        "catch": ("kg", 1e3),
        "recruits": ("000s", 1e-3),
    }
    for name in ("stocks", "regions", "ages", "catches", "efforts"):
        table = pd.read_csv(folder / f"{name}.csv")[::-1]
        for column, (unit, factor) in units.items():
            if column in table:
                table[f"{column} ({unit})"] = table.pop(column) * factor
        table.to_csv(folder / f"{name}.csv", index=False)
    assert limits() == (pytest.approx(value, abs=1e-4), pytest.approx(before, rel=0.01))


def warned(folder, **options):
    """Each warning of a year's run, as its code and facts."""
    found = fishtargets.reconcile(folder, years=1, **options).warnings
    return [(each.code, each.facts) for each in found]


@pytest.mark.usefixtures("short_search")
def test_doubtful_settings_get_warnings(folder):
    found = [(code, facts["stock"]) for code, facts in warned(folder)]
    assert found == [("limit_far_above_catches", "Red-throat emperor")]
    edit(folder / "indicators.toml", "accepted_limit = 4500", "accepted_limit = 45000")
    edit(folder / "efforts.csv", "(1990,charter,North),.*", r"\1,0")
    edit(folder / "regions.csv", ",cyclone", ",remark")
    found = dict(warned(folder, cyclone=True))
    assert found["accepted_limit_far"]["accepted"] == 45_000
    assert "sector charter, region North, year 1990" in found["catch_without_effort"]["cells"]
    assert {"cyclone_too_late", "cyclone_unused"} <= found.keys()


@pytest.mark.usefixtures("short_search")
def test_a_stock_that_nears_or_crosses_its_limit_is_named(folder):
    found = fishtargets.reconcile(folder, years=4)
    trout = found.years.query("stock == 'Coral trout' and year > 2018").set_index("year").depletion
    assert 0.2 < trout.min() < 0.3
    lowest = {"depletion": pytest.approx(trout.min()), "year": trout.idxmin(), "limit": 0.2}
    said = [each.facts for each in found.warnings if each.code == "stock_nears_limit"]
    assert {"stock": "Coral trout", **lowest} in said
    assert 0.5 < found.stocks.first_limit[0] / found.stocks.last_catch[0] < 2
    edit(folder / "indicators.toml", "collapse = 0.2", "collapse = 0.5")
    found = [(code, facts.get("stock")) for code, facts in warned(folder)]
    assert ("stock_falls_below_limit", "Coral trout") in found


@pytest.mark.usefixtures("short_search")
def test_a_benchmark_that_marks_down_an_ordinary_catch_gets_a_warning(folder):
    edit(folder / "indicators.toml", "from_history = true", "from_history = false")
    assert "benchmark_below_profit" in dict(warned(folder))
