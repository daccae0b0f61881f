"""Random mixes of columns and options give sound advice or a message, and never anything else."""

import json

import numpy as np
import pytest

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
COSTS = [{"current_cost_share": c} for c in (0, 0.7, "0.5..1.4")] + [{"optimum_cost_share": 0.5}]


@pytest.mark.parametrize("seed", range(60))
def test_any_sheet_gives_sound_advice_or_a_message(seed):
    random = np.random.default_rng(seed)

    def pick(*lists):
        return {k: v for each in lists for k, v in each[random.integers(len(each))].items()}

    count = random.integers(1, 4)
    rows = [{"stock": f"s{row}", **pick(BIOMASS, FISHING, MONEY, LIMITS)} for row in range(count)]
    try:
        advice = advise(rows, method="assessment", years=3, **pick(OPTIONS, COSTS))
    except InputError as error:
        refusal = str(error)
    else:
        shown = display(advice)
        json.dumps(shown.data, allow_nan=False)
        assert "nan" not in " ".join(part_blocks(shown.parts))
        [whole], paths = advice.fisheries, advice.paths
        assert whole.safety_met or {"safety_out_of_reach", "effort_unsafe"} & {
            item["code"] for item in shown.data["notices"]
        }
        assert advice.stocks["target_depletion"].between(0, 1).all()
        assert paths.eval("0 <= ratio_lower <= ratio_upper").all()
        assert not (paths["catch"] < 0).any()
        return
    assert "the table, row" in refusal
