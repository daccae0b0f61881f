"""With nothing uncertain, every figure of the fishery method equals brute force."""

import numpy as np
import pytest
from helpers import Truth, fishery_frames, fresh, long
from pytest import approx  # noqa: PT013

from fishtargets import advise

NUMBERS = ["stock", "growth", "capacity", "catchability", "price", "cost", "net_revenue_share"]
pytestmark = pytest.mark.parametrize("model", ["fox", "schaefer"])


def is_ambiguous(advice, rows):
    """Two Schaefer peaks can have one cost share. The advice must then say so, and have it too."""
    if not any(warning.code == "cost_share_ambiguous" for warning in advice.warnings):
        return False
    assert advice.model == "schaefer"
    assert advice.fisheries[0].optimum_cost_share == approx(rows.optimum_cost_share[0])
    return True


@pytest.fixture
def fisheries(model):
    return fishery_frames(fresh(model, 14, seed=8))


@pytest.mark.parametrize(
    "columns",
    [
        NUMBERS,
        *long([*NUMBERS, "revenue_share"], [*NUMBERS[:5], "optimum_cost_share"]),
        [*NUMBERS[:5], "revenue_share", "optimum_cost_share"],
    ],
    ids=["costs", "costs and shares", "cost share", "cost share and shares"],
)
def test_numbers_give_the_exact_optimum_and_the_best_safe_effort(model, fisheries, columns):
    bound = 0
    for rows in fisheries:
        advice, truth = advise(rows[columns], model=model), Truth(model, rows)
        (whole,), stocks = advice.fisheries, advice.stocks
        if is_ambiguous(advice, rows):
            continue
        assert (advice.method, whole.draws, advice.warnings) == ("fishery", 1, [])
        assert stocks.ratio_mean.to_numpy() == approx(rows.ratio.to_numpy(), abs=1e-6)

        safe = truth.depletion(truth.efforts).min(axis=1) >= 0.2
        effort = truth.efforts[safe][truth.profits[safe].argmax()]
        assert (whole.best_effort, whole.effort) == approx((truth.best, effort), rel=1e-3)
        assert stocks.target_depletion.to_numpy() == approx(truth.depletion(effort), abs=1e-3)
        assert whole.limit_cost == approx(
            1 - truth.profits[safe].max() / truth.profits.max(), abs=1e-3
        )
        ends = truth.profit(np.array([whole.good_effort_lower, whole.good_effort_upper]))
        assert ends == approx(0.95 * truth.profits.max(), rel=1e-3)
        binds = rows.stock[truth.vulnerability.argmax()] if effort < truth.best else None
        assert whole.binding_stock == binds
        assert whole.manage == [rows.stock[rows.revenue_share.idxmax()]]
        assert not whole.measure_next
        bound += binds is not None
    assert 0 < bound < len(fisheries)


@pytest.mark.parametrize("multiple", [1.7, *long(0.02, 0.5, 1, 4)])
@pytest.mark.parametrize("state", ["current_depletion", "current_f_fmsy"])
def test_todays_state_alone_gives_back_the_true_optimum(model, fisheries, multiple, state):
    tried = 0
    for rows in fisheries:
        truth = Truth(model, rows)
        effort = multiple * rows.effort[0]
        if model == "schaefer":  # A lost stock cannot be seen from today's state.
            effort = min(effort, 0.99 / truth.vulnerability.max())
        today = truth.today(effort)
        if today["current_cost_share"] > 3:
            continue
        if state == "current_f_fmsy":
            del today["current_depletion"]
            today[state] = truth.vulnerability * effort * (1 if model == "fox" else 2)
        advice = advise(rows[["stock"]].assign(**today), model=model, limit=0)
        assert advice.stocks.ratio_mean.to_numpy() == approx(rows.ratio.to_numpy(), abs=1e-6)
        assert advice.fisheries[0].effort_change == approx(rows.effort[0] / effort - 1, abs=1e-6)
        assert advice.fisheries[0].optimum_cost_share == approx(rows.optimum_cost_share[0])
        tried += 1
    assert tried >= 8


@pytest.mark.long
def test_other_ways_to_describe_today_agree(model, fisheries):
    for rows in fisheries[:6]:
        truth = Truth(model, rows)
        effort = 0.7 / truth.vulnerability.max()
        full = rows.assign(**truth.today(effort))
        full["catch"] = rows.catchability * rows.capacity * effort * truth.depletion(effort)
        partial = full.assign(current_depletion=full.current_depletion.where(full.index == 1))
        for sheet in (
            full[["stock", "current_depletion", "catch", "price", "current_cost_share"]],
            full[["stock", "current_depletion", "revenue_share", "optimum_cost_share"]],
            partial[
                [
                    *NUMBERS[:2],
                    "catchability",
                    "current_depletion",
                    "revenue_share",
                    "current_cost_share",
                ]
            ],
            partial[[*NUMBERS, "current_depletion"]],
        ):
            advice = advise(sheet, model=model)
            if is_ambiguous(advice, rows):
                continue
            assert advice.stocks.ratio_mean.to_numpy() == approx(rows.ratio.to_numpy(), abs=1e-5)
            assert advice.fisheries[0].best_effort == approx(rows.effort[0] / effort, rel=1e-5)


def test_the_unit_of_effort_does_not_matter(model, fisheries):
    sheet = fisheries[0][["stock", "growth", "catchability", "revenue_share", "optimum_cost_share"]]
    hours = advise(sheet.assign(catchability=sheet.catchability * 1e-4), model=model)
    assert hours.stocks.ratio_mean.to_numpy() == approx(fisheries[0].ratio.to_numpy(), abs=1e-6)
    assert not hours.warnings


def test_discards_and_bycatch_costs_move_the_optimum(model, fisheries):
    for rows in fisheries[:6]:
        discarded = np.r_[1, 0.3, np.zeros(len(rows) - 2)]
        fine = np.r_[0.4, 0.8, np.zeros(len(rows) - 2)]
        tonnes = (rows.catchability * rows.capacity).to_numpy()
        sold = rows.price.to_numpy() * (1 - discarded)
        truth = Truth(model, rows, tonnes * (0.525 * sold - fine * discarded))
        extra = {"discard_share": discarded, "bycatch_cost": fine}
        effort = 0.5 / truth.vulnerability.max()
        catch = tonnes * effort * truth.depletion(effort)
        today = rows[["stock", "price", "net_revenue_share"]].assign(
            catch=catch,
            current_depletion=truth.depletion(effort),
            current_cost_share=truth.cost * effort / (0.525 * catch @ sold),
        )
        for sheet in (rows[NUMBERS], today):
            found = advise(sheet.assign(**extra), model=model).stocks.depletion_mean.to_numpy()
            assert found == approx(truth.depletion(truth.best), abs=1e-3)


def test_a_limit_can_be_set_for_one_stock(model, fisheries):
    rows = fisheries[0]
    hardy = (rows.catchability / rows.growth).idxmin()
    advice = advise(
        rows[NUMBERS].assign(limit=np.where(rows.index == hardy, 0.98, np.nan)), model=model
    )
    assert advice.fisheries[0].binding_stock == rows.stock[hardy]
    assert advice.stocks.target_depletion[hardy] == approx(0.98)


def test_the_default_targets_are_checked_against_brute_force(model, fisheries):
    for rows in fisheries[:6]:
        truth, target = Truth(model, rows), 1.2 / (np.e if model == "fox" else 2)
        checked = advise(rows[NUMBERS], model=model).fisheries[0].proposal
        gaps = truth.depletion(truth.efforts) - target
        assert checked.closest_gap == approx(np.abs(gaps).max(axis=1).min(), abs=1e-3)
        assert not checked.can_be_met
        floors = truth.profits[gaps.min(axis=1) >= 0][-1]
        main = truth.profits[gaps[:, rows.revenue_share.idxmax()] >= 0][-1]
        assert (checked.profit_lost, checked.profit_lost_by_main_stock) == approx(
            1 - np.array([floors, main]) / truth.profits.max(), abs=2e-3, rel=1e-3
        )


def test_our_own_targets_can_be_met(model, fisheries):
    sheet = fisheries[0][NUMBERS]
    advice = advise(sheet, model=model)
    again = advise(sheet.assign(proposed_ratio=advice.stocks.target_ratio), model=model)
    checked = again.fisheries[0].proposal
    assert checked.can_be_met
    assert checked.profit_lost == approx(advice.fisheries[0].limit_cost, abs=1e-6)
