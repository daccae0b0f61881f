import contextlib
import math

import pytest
from helpers import for_any, refused
from hypothesis import given
from hypothesis import strategies as st

from fishtargets import InputError
from fishtargets.base.cells import bounds, describe, read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.numerals import read_number
from fishtargets.base.vocabulary import LEVELS
from fishtargets.tables.stocks import read_sheet


def read(name, value):
    return describe(QUANTITIES[name], read_cell(QUANTITIES[name], value))


@pytest.mark.parametrize(
    ("name", "value", "meaning"),
    [
        *[("growth", v, "below-average") for v in ("Below Average", " below_average ", 2, "2")],
        *[("growth", v, "unknown") for v in (None, "", " NA ", "n/a", "-", "\u2013", "?")],
        *[("growth", v, "0.1..0.2") for v in ("0.1..0.2", "0,1 .. 0,2", "0.1-0.2", ".1 to .2")],
        *[
            ("growth", v, "low:0.5 below-average:0.5")
            for v in (
                "low:0.5 below-average:0.5",
                "Low: 50%, Below Average: 50%",
                "low:0,5;below-average:0,5",
                "1:0.5,2:0.5",
                "low..below-average",
                "1..2",
                {"low": 0.5, "below-average": 0.5},
            )
        ],
        ("growth", "low:0.33 average:0.33 high:0.33", "low:0.333 average:0.333 high:0.333"),
        ("growth", "low:1 high:0", "low"),
        ("growth", "1.0", "1"),
        ("growth", 1.0, "1"),
        ("catchability", "1e-3", "0.001"),
        ("price", "3", "3"),
        ("price", "$2.50", "2.5"),
        *[("capacity", v, "16,086") for v in ("16,086", "16\u00a0086", "16'086", "16.086,0")],
        *[("revenue_share", v, "33%") for v in ("33%", "33 %", 0.33, "0,33")],
        *[("revenue_share", v, "5%..10%") for v in ("5..10%", "5-10%", "5%..10%", "0.05..0.1")],
    ],
)
def test_spellings(name, value, meaning):
    assert read(name, value) == meaning


@pytest.mark.parametrize(
    ("name", "value", "refusal"),
    [
        ("growth", "avrage", refused("not_allowed", "'average'", name="growth")),
        ("growth", "hgih", refused("not_allowed", "'high'", name="growth")),
        ("growth", "medium", refused("not_allowed", "'average'", name="growth")),
        ("growth", "lwo:0.5 high:0.5", refused("not_allowed", "'low'", name="growth")),
        *[
            ("growth", v, refused("not_allowed", "finite number above 0", name="growth"))
            for v in (-1, "-0.2", 0, "nan", "inf", "1e999")
        ],
        *[
            ("cost", v, refused("not_allowed", "finite number", name="cost"))
            for v in (math.nan, math.inf, 10**400, True, [1])
        ],
        ("revenue_share", "33", refused("not_allowed", "33%", name="revenue_share")),
        ("revenue_share", "120%", refused("not_allowed", "from 0 to 1", name="revenue_share")),
        (
            "revenue_share",
            "average",
            refused("not_allowed", "no middle level", name="revenue_share"),
        ),
        ("growth", "20%", refused("not_allowed", "not a percentage", name="growth")),
        ("growth", "0.3..0.2", refused("not_allowed", "low to high", name="growth")),
        ("growth", "high..low", refused("not_allowed", "low to high", name="growth")),
        ("growth", "low:0.5 high:0.2", refused("not_allowed", "sum to 1", name="growth")),
        ("growth", "low:1.5 high:-0.5", refused("not_allowed", "0 or more", name="growth")),
        ("growth", "low:0.5 high", refused("not_allowed", "must be a level", name="growth")),
        ("growth", "x" * 1000, refused("not_allowed", "300", name="growth")),
        ("stock_count", 3.5, refused("not_allowed", "whole number", name="stock_count")),
    ],
)
def test_faults_are_named(name, value, refusal):
    with refusal:
        read(name, value)


PIECES = [*LEVELS, *"0123456789.,:;%-e ", "..", "nan", " to ", "\u0663", "\u00b2", "$", "="]


@for_any(
    st.sampled_from(list(QUANTITIES.values())),
    st.one_of(st.text(), st.lists(st.sampled_from(PIECES), max_size=9).map("".join), st.floats()),
    quick=40,
)
def test_anything_gives_a_valid_cell_or_an_input_error(quantity, value):
    with contextlib.suppress(InputError):
        cell = read_cell(quantity, value)
        assert not cell or sum(term.weight for term in cell) == pytest.approx(1)
        for term in cell:
            assert term.level is not None or 0 <= term.low <= term.high < math.inf


@given(st.integers(0, 10**11), st.sampled_from([",.", ".,", " ,", " .", "'."]), st.integers(0, 3))
def test_a_number_survives_any_national_spelling(thousandths, marks, places):
    plain = f"{thousandths / 1000:,.{places}f}"
    local = plain.translate(str.maketrans(",.", marks))
    assert read_number(local, marks[1]) == float(plain.replace(",", ""))


@given(st.lists(st.integers(1, 9), min_size=2, max_size=5))
def test_weights_come_back_as_given(parts):
    weights = [part / sum(parts) for part in parts]
    text = " ".join(f"{level}:{weight}" for level, weight in zip(LEVELS, weights, strict=False))
    cell = read_cell(QUANTITIES["cost"], text)
    assert [term.level for term in cell] == list(range(len(parts)))
    assert [term.weight for term in cell] == pytest.approx(weights)


@pytest.mark.parametrize(
    ("value", "ends"),
    [
        *((value, (0.3, 0.3)) for value in (-0.3, 0.3, "-0.3", "\u22120.3")),
        *((value, (0, 0.4)) for value in ("-0.4..0", "0..-0.4", "0..0.4", "\u20130.4 to 0")),
        *((value, (0.2, 0.35)) for value in ("-0.2..-0.35", "-0.35..-0.2", "-0.2:0.5 -0.35:0.5")),
    ],
)
def test_a_price_flexibility_of_either_sign_is_its_magnitude(value, ends):
    assert bounds(read_cell(QUANTITIES["price_flexibility"], value)) == ends
    sheet = read_sheet({"stock": ["cod"], "price_flexibility": [value]})
    assert bounds(sheet.columns["price_flexibility"].tolist()[0]) == ends


@pytest.mark.parametrize("value", ["-0.2..0.3", "0.1..-0.1", -1.2, "-1.2..0"])
def test_a_price_flexibility_may_not_straddle_zero_or_be_too_large(value):
    with refused("not_allowed", name="price_flexibility"):
        read_cell(QUANTITIES["price_flexibility"], value)
