"""Each stock's chance of being below its limit in any one year."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from fishtargets import advise
from fishtargets.model.noise import RunsOfYears

SHEET = pd.DataFrame(
    {
        "stock": ["hake", "ling", "cod"],
        "current_ratio": [1.5, 0.8, 0.9],
        "current_f_fmsy": [0.5, 1.5, 1.4],
        "f_msy": [0.3, 0.15, 0.25],
        "limit_ratio": 0.6,
        "revenue": [80, 10, 10],
        "current_cost_share": 0.4,
    }
)


def said(advice):
    return {warning.code: warning.facts for warning in advice.warnings}


def test_the_risk_of_a_fox_stock_has_a_closed_form():
    """Log biomass is then linear in its errors. The curve's own error has a log sd of 0.12 on F."""
    known = {"msy_depletion": np.exp(-1), "biomass_cv": 0, "f_cv": 0, "f_msy": 0.2}
    row = {"stock": "cod", "current_ratio": 1.0, "current_f_fmsy": 1.0, "limit_ratio": 0.7}
    advice = advise([row | known], current_cost_share=0.5, effort=1, years=1)
    kept, runs = np.exp(-0.2), RunsOfYears.persistence
    variance = RunsOfYears.log_sd**2 * (1 + kept * runs) / ((1 - kept * runs) * (1 - kept**2))
    settled = 1 - np.exp(0.12 * norm.ppf(np.linspace(0.0005, 0.9995, 1000)))
    expected = norm.cdf((np.log(0.7) - settled) / np.sqrt(variance)).mean()
    assert advice.stocks.risk[0] == pytest.approx(expected, abs=0.025)
    assert advice.stocks.p_below_limit_at_target[0] < 0.02 < 0.15 < expected


def test_it_is_what_the_paths_show_in_their_late_years():
    advice = advise(SHEET, years=60)
    late = advice.paths.query("year > 40").groupby("stock", sort=False).p_above_limit.mean()
    assert list(advice.stocks.risk) == pytest.approx(list(1 - late), abs=0.025)


def test_the_effort_in_the_warning_is_the_most_that_meets_the_risk():
    advice = advise(SHEET, years=1)
    [advised], facts = advice.fisheries, said(advice)["risk_too_high"]
    assert facts["stocks"] == list(advice.stocks.stock[advice.stocks.risk > 0.1]) != []
    assert facts["effort"] == advised.effort_for_risk < advised.effort
    at, above = (advise(SHEET, effort=advised.effort_for_risk + u, years=1) for u in (0, 0.01))
    assert at.stocks.risk.max() <= 0.1 < above.stocks.risk.max()
    assert "risk_too_high" not in said(at)
    assert at.fisheries[0].effort_for_risk is None


def test_each_option_has_the_risk_that_asking_about_it_gives():
    advice = advise(SHEET, years=1)
    options, riskiest = advice.fisheries[0].options, advice.stocks.risk.idxmax()
    assert [each.risk for each in options] == sorted(each.risk for each in options)
    asked = advise(SHEET, effort=options[-1].effort, years=1)
    assert options[-1].risk == pytest.approx(asked.stocks.risk[riskiest], abs=1e-3)


def test_a_risk_that_no_effort_can_meet_is_told_apart():
    advice = advise(SHEET.assign(limit_ratio=[0.6, 1.9, 0.6]), years=1)
    assert said(advice)["risk_out_of_reach"]["stocks"] == ["ling"]
    assert advise(SHEET.assign(limit_ratio=[0.6, 1.9, 0.6]), effort=0).stocks.risk[1] > 0.1


def test_an_exact_answer_has_no_bad_years():
    advice = advise(SHEET, exact=True, effort=1.3, years=1)
    assert list(advice.stocks.risk) == list(advice.stocks.p_below_limit_at_target) == [0, 1, 1]
