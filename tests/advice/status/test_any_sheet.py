"""Random mixes of columns and options give sound advice, unless the sheet has one of two faults."""

import json
import re

import numpy as np
import pytest
from helpers import long

from fishtargets import InputError, advise
from fishtargets.reports.result import display
from fishtargets.reports.terminal import part_blocks

BIOMASS = [
    {},
    {"current_ratio": 1.3},
    {"current_ratio": 0.04},
    {"current_ratio": "0.3..0.9", "msy_depletion": "0.25..0.45"},
    {"current_depletion": 1.4},
    {"current_depletion": 0.12, "b0": 9e9},
    {"biomass": 700},
    {"biomass": 700, "b_lim": 900, "b_trigger": 1300, "biomass_lower": 400},
    {"biomass": 700, "b_msy": 500, "b0": 600},
    {"b_msy": 500},
]
FISHING = [
    {},
    {"current_f_fmsy": 0.05},
    {"current_f_fmsy": 0},
    {"current_f_fmsy": "0..2"},
    {"current_f_fmsy": 6.0, "f_msy": 1.8},
    {"f": 0.3},
    {"f": 0.3, "f_msy": 0.25, "f_cv": 0.9},
    {"max_age": 90},
    {"growth": "high"},
]
MONEY = [
    {},
    {"catch": 80},
    {"catch": 80, "price": "2..3", "discard_share": 0.3},
    {"catch": 0},
    {"revenue": 1e7},
    {"revenue_share": 0.2},
    {"protected": "yes", "catch": 5.5},
    {"price": "high"},
]
LIMITS = [{}, {}, {"limit": 0}, {"limit": 0.9}, {"limit_ratio": 0.5}, {"proposed_ratio": 1.1}]
OPTIONS = [{}, {"exact": True}, {"effort": 0}, {"effort": 30}, {"yearly_change": 0.05}]
LANDINGS = ("catch", "revenue", "revenue_share")
COSTS = [{"current_cost_share": c} for c in (0, 0.7, "0.5..1.4")] + [{"optimum_cost_share": 0.5}]


def random_case(seed):
    random = np.random.default_rng(seed)

    def pick(*lists):
        return {k: v for each in lists for k, v in each[random.integers(len(each))].items()}

    count = random.integers(1, 4)
    rows = [{"stock": f"s{row}", **pick(BIOMASS, FISHING, MONEY, LIMITS)} for row in range(count)]
    return rows, pick(OPTIONS, COSTS)


def faulty_rows(rows):
    """Stocks that are caught with an F of 0. Or else all of them, if none can earn anything."""
    numbered = dict(enumerate(rows, 1))
    if unfished := [
        number
        for number, row in numbered.items()
        if row.get("current_f_fmsy") == 0 and any(map(row.get, LANDINGS))
    ]:
        return unfished
    if all(
        row.get("catch") == 0 or "protected" in row or row.get("current_f_fmsy") == 0
        for row in rows
    ):
        return list(numbered)
    return []


CASES = {str(seed): random_case(seed) for seed in range(60)}
ANSWERABLE = [seed for seed, (rows, _) in CASES.items() if not faulty_rows(rows)]


PROMISES = [
    {"discount_rate": 0.5},
    {"discount_rate": 0.01, "stock_elasticity": "0.3..1.4"},
    {"price_flexibility": -0.9, "stock_elasticity": 0.5},
    {"discount_rate": 0.07, "price_flexibility": "-0.4..0"},
]
YEARS = [{}, {"year": 2001, "advice_year": 2030}, {"tac": 900}, {"catch_at_f_msy": 3, "year": 2024}]


def advised(seed, promising=False):
    rows, options = CASES[seed]
    if promising:
        rows = [row | YEARS[(int(seed) // 4 + at) % 4] for at, row in enumerate(rows)]
        # No optimum has a cost share of a half, if prices fall as fast as in the third of these.
        options = (
            options
            | PROMISES[
                0 if "optimum_cost_share" in options and int(seed) % 4 == 2 else int(seed) % 4
            ]
        )
    return advise(rows, method="assessment", years=3, **options)


def test_there_are_many_sheets_of_each_kind():
    assert 30 <= len(ANSWERABLE) <= 45


@pytest.mark.parametrize("promising", [False, *long(True)])
@pytest.mark.parametrize("seed", ANSWERABLE)
def test_any_sheet_without_a_fault_gives_sound_advice(seed, promising):
    advice = advised(seed, promising)
    shown = display(advice)
    json.dumps(shown.data, allow_nan=False)
    assert "nan" not in " ".join(part_blocks(shown.parts))
    [whole], paths = advice.fisheries, advice.paths
    assert whole.safety_met or {"safety_out_of_reach", "effort_unsafe"} & {
        item["code"] for item in shown.data["notices"]
    }
    assert advice.stocks["stock"].tolist() == [row["stock"] for row in CASES[seed][0]]
    assert advice.stocks["target_depletion"].between(0, 1).all()
    assert paths.eval("0 <= ratio_lower <= ratio_upper").all()
    assert not (paths["catch"] < 0).any()
    assert advice.stocks["risk"].between(0, 1).all()
    assert whole.gain_lower <= whole.gain <= whole.gain_upper


@pytest.mark.parametrize("seed", [seed for seed in CASES if seed not in ANSWERABLE])
def test_a_sheet_with_a_fault_is_refused_by_its_rows(seed):
    with pytest.raises(InputError) as caught:
        advised(seed)
    [fault] = caught.value.problems
    named = re.findall(r"\d+", fault.partition(":")[0])
    rows = faulty_rows(CASES[seed][0])
    assert (int(named[0]), int(named[-1])) == (rows[0], rows[-1])
