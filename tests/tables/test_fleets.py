"""A table of fleets, in the forms that people keep it in, and with their slips."""

import pandas as pd
import pytest
from helpers import refused

from fishtargets import advise

SHEET = pd.DataFrame(
    {"stock": ["Cod", "Sole"], "current_ratio": [0.9, 1.3], "current_f_fmsy": [1.3, 0.8]}
).assign(**{"catch (t)": [1000, 400]})
FLEETS = pd.DataFrame(
    {
        "fleet": ["Otter", "Otter", "Beam", "Beam"],
        "stock": ["Cod", "Sole", "Cod", "Sole"],
        "catch": [800, 100, 200, 300],
        "discards": [80, 0, 100, 30],
        "price": [2000, 9000, 1500, 10_000],
        "current_cost_share": [0.6, None, 0.8, None],
    }
)
LANDED = FLEETS["catch"] - FLEETS["discards"]


def advice(fleets=FLEETS, sheet=SHEET, **options):
    return advise(sheet, fleets=fleets, exact=True, years=1, **options)


@pytest.fixture(scope="module")
def clean():
    return advice()


def halves(metiers):
    return pd.concat(
        FLEETS.assign(metier=name, catch=FLEETS["catch"] / 2, discards=FLEETS.discards / 2)
        for name in metiers
    )


SAME = {
    "rows reversed": FLEETS[::-1],
    "revenue": FLEETS.drop(columns=["price", "discards"]).assign(revenue=LANDED * FLEETS.price),
    "landings": FLEETS.drop(columns="catch").assign(landings=LANDED),
    "discard share": FLEETS.drop(columns="discards").assign(
        discard_share=1 - LANDED / FLEETS["catch"]
    ),
    "kilograms": FLEETS.drop(columns=["catch", "discards", "price"]).assign(
        **{"catch (kg)": FLEETS["catch"] * 1000, "discards (t)": FLEETS.discards},
        **{"price (EUR/kg)": FLEETS.price / 1000},
    ),
    "métiers": halves(["north", "south"]),
    "other spellings": FLEETS.assign(stock=["COD-NS", "sole ", "COD-NS", "Sole"]),
}


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_same_advice(form, clean):
    pd.testing.assert_frame_equal(advice(SAME[form]).fleets, clean.fleets, rtol=1e-5)


def test_kept_metiers_have_their_fleets_costs():
    fleets = halves(["north", "south"]).reset_index(drop=True)
    fleets.loc[4:, "current_cost_share"] = None
    found = advice(fleets, keep_metiers=True).fleets
    assert list(found.fleet) == ["Beam: north", "Beam: south", "Otter: north", "Otter: south"]
    assert list(found.current_cost_share) == pytest.approx([0.8, 0.8, 0.6, 0.6])


@pytest.mark.parametrize(
    ("columns", "refusal"),
    [
        (
            {"catch": [900, 100, 200, 300]},
            refused("catch_differs", "1,100", "'Cod'"),
        ),
        (
            {"stock": ["Codd", "Sole", "Cod", "Sole"]},
            refused("not_listed", "'Codd'", "'Cod'", rows=[1], column="stock"),
        ),
        (
            {"stock": ["Gadus", "Sole"] * 2},
            refused("not_listed", "'Gadus'", "'Cod'", rows=[1, 3], column="stock"),
        ),
        (
            {"current_cost_share": [0.6, None, None, None]},
            refused("needed", "current_cost_share", "'Beam'", name="current_cost_share"),
        ),
        (
            {"current_cost_share": [0.6, 0.7, 0.8, 0.8]},
            refused("values_differ", "'Otter'", column="current_cost_share"),
        ),
        ({"price": [2000, None, 1500, 10_000]}, refused("needed", rows=[2], column="price")),
        ({"discards": [900, 0, 0, 0]}, refused("catch_not_sum", rows=[1], column="catch")),
        ({"fleet": "Otter"}, refused("repeated", rows=[1, 2, 3, 4])),
        ({"year": [2020, 2020, 2021, 2021]}, refused("several_years", "fleets: year=2021")),
    ],
)
def test_faults_are_named(columns, refusal):
    with refusal:
        advice(FLEETS.assign(**columns))


def said(found):
    return {each.code: each for each in (*found.warnings, *found.notes)}


def test_what_is_assumed_is_said(clean):
    part = advice(FLEETS.assign(catch=[600, 100, 200, 300]))
    assert "20% of Cod" in said(part)["unlisted_fleets"]
    assert list(part.stocks.unlisted_share) == pytest.approx([0.2, 0])

    borrowed = advice(
        FLEETS.assign(current_cost_share=[0.6, None, None, None]), current_cost_share=0.8
    )
    assert "Beam" in said(borrowed)["fleets_without_costs"]
    pd.testing.assert_frame_equal(borrowed.fleets, clean.fleets)

    more = pd.concat([FLEETS, FLEETS[:1].assign(stock="Nephrops")])
    assert "Nephrops" in said(advice(more))["stocks_only_in_fleets"]
    other_year = advice(FLEETS.assign(year=2020, catch=[1000, 100, 300, 300]))
    assert "Cod" in said(other_year)["fleets_catch_more"]


def test_landings_alone_take_the_stocks_discards():
    sheet, whole = SHEET.assign(discard_share=0.5), FLEETS.drop(columns="discards")
    landed = whole.drop(columns="catch").assign(landings=whole["catch"] / 2)
    pd.testing.assert_frame_equal(advice(landed, sheet).fleets, advice(whole, sheet).fleets)
    assert "landings_only" in said(advice(landed))


def test_no_effort_is_given_up_for_a_stock_that_no_listed_fleet_catches(clean):
    ling = {"stock": "Ling", "current_ratio": 0.3, "current_f_fmsy": 2.5, "catch (t)": 50}
    found = advice(sheet=pd.concat([SHEET, pd.DataFrame([ling])]))
    assert list(found.fleets.effort) == pytest.approx(list(clean.fleets.effort), abs=1e-4)
    assert "Ling" in said(found)["beyond_listed_fleets"]
    assert found.stocks.p_below_limit_at_target.iloc[-1] == 1


@pytest.mark.parametrize(
    ("fleets", "sheet", "code"),
    [
        (FLEETS, SHEET.assign(**{"catch (t)": [10_000, 4000]}), "fleets_catch_little"),
        (FLEETS, SHEET.assign(price=[2, 9000]), "fleet_price_differs"),
        (
            FLEETS,
            SHEET.assign(current_f_fmsy=2.2, **{"catch (t)": [5000, 400]}),
            "unlisted_fleets_alone_unsafe",
        ),
    ],
)
def test_doubtful_files_get_an_answer_and_a_warning(fleets, sheet, code):
    assert code in said(advice(fleets, sheet))
    assert code in said(advise(sheet, fleets=fleets, years=1))


@pytest.mark.long
def test_the_command_gives_fleets_in_json_and_in_files(run, run_json, tmp_path):
    run("starter", "north-sea")
    words = ["advise", "north-sea/stocks.csv", "--fleets", "north-sea/fleets.csv", "--years", "2"]
    fleets = run_json(*words, "--out", "advice.xlsx")["fleets"]
    assert {"fleet", "effort", "profit_change"} < fleets[0].keys()
    assert len(pd.read_excel(tmp_path / "advice.xlsx", "fleets")) == len(fleets) == 5
    assert "assumed" in run(*words, "--out", "report.html").stdout
    assert "Beam trawl" in (tmp_path / "report.html").read_text()
    run(*words, "--out", "north-sea/fleets.csv", code=2)
    assert "goes with" in run(*words[:2], "--spread", "3", code=2).stderr
