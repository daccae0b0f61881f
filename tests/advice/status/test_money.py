"""The gain in present value, against the equations written out afresh; and its range."""

import numpy as np
import pandas as pd
import pytest
from helpers import long, refused, shared_data
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from fishtargets import advise, solve

SHAPE, RATIO, F_FMSY = np.array([[0.6, 1.4, 2.0], [0.8, 1.7, 1.0], [1.3, 0.5, 0.9]])
F_MSY, REVENUE, YEARS = np.array([0.3, 0.15, 0.2]), np.array([3e6, 5e6, 2e6]), 250
SHEET = pd.DataFrame(
    {
        "stock": ["cod", "ling", "sole"],
        "msy_depletion": SHAPE ** (-1 / (SHAPE - 1)),
        "current_ratio": RATIO,
        "current_f_fmsy": F_FMSY,
        "f_msy": F_MSY,
        "catch (t)": [1000, 2500, 300],
        "revenue (€)": REVENUE,
        "net_revenue_share": 0.6,
    }
)
EXACT = {"exact": True, "current_cost_share": 0.6, "limit": 0}
CATCH_SHARES, COST_SHARES = np.array([[0.8, 0.2], [0.3, 0.7], [0.5, 0.5]]), np.array([0.55, 0.65])
FLEETS = pd.DataFrame(
    {
        "stock": SHEET.stock.repeat(2).to_numpy(),
        "fleet": ["a", "b"] * 3,
        "catch (t)": (CATCH_SHARES * SHEET[["catch (t)"]].to_numpy()).ravel(),
        "revenue (€)": (CATCH_SHARES * REVENUE[:, None]).ravel(),
        "current_cost_share": np.tile(COST_SHARES, 3),
    }
)
RESPONSES = [(1, 0), (0.75, 0), (0.85, -0.3)]


def yearly_revenue(multiples, elasticity=1, flexibility=0):
    """By stock and year, over today's, with each F multiplied by its own entry."""

    def change(_, state):
        now = np.exp(state[:3])
        landings = multiples * (now / RATIO) ** elasticity
        growth = (SHAPE - now ** (SHAPE - 1)) / (SHAPE - 1)
        return np.r_[F_MSY * (growth - F_FMSY * landings * RATIO / now), landings]

    start, years = np.r_[np.log(RATIO), np.zeros(3)], np.arange(YEARS + 1)
    landings = np.diff(solve_ivp(change, (0, YEARS), start, t_eval=years, rtol=1e-7).y[3:])
    return landings ** (1 + flexibility)


def yearly_profit(effort, *responses):
    return REVENUE / REVENUE.sum() @ yearly_revenue(effort, *responses) - 0.6 * effort


def discounted_mean(yearly, rate=0.05):
    return np.average(yearly, axis=-1, weights=(1 + rate) ** -np.arange(YEARS))


def told(elasticity, flexibility):
    return {"stock_elasticity": elasticity, "price_flexibility": flexibility}


@pytest.mark.parametrize("responses", RESPONSES)
def test_the_gain_its_deepest_loss_and_its_payback_follow_the_equations(responses):
    [advised] = advise(SHEET, effort=0.7, **EXACT, **told(*responses)).fisheries
    extra = yearly_profit(0.7, *responses) - yearly_profit(1, *responses)
    assert advised.gain == pytest.approx(discounted_mean(extra), abs=5e-4)
    assert advised.gain_lower == advised.gain_upper == pytest.approx(advised.gain)
    assert [year.gain for year in advised.path[1:]] == pytest.approx(extra[:30], abs=5e-4)
    assert advised.deepest_loss == pytest.approx(-extra.min(), abs=5e-4)
    assert advised.payback_years == np.flatnonzero(extra.cumsum() >= 0)[0] + 1
    assert (advised.currency, advised.net_revenue) == ("€", pytest.approx(6e6))
    in_euros = 6e6 * extra @ 1.05 ** -np.arange(YEARS)
    assert advised.present_value == pytest.approx(in_euros, abs=6e6 * 21 * 5e-4)


@pytest.mark.parametrize("responses", [RESPONSES[-1], *long(*RESPONSES[:-1])])
def test_a_discount_rate_makes_present_value_the_objective(responses):
    def best(objective):
        found = minimize_scalar(
            lambda effort: -objective(yearly_profit(effort, *responses)),
            bounds=(0.3, 1.05),
            options={"xatol": 1e-3},
        )
        return pytest.approx(found.x, abs=4e-3)

    def effort(**rate):
        return advise(SHEET, years=1, **rate, **EXACT, **told(*responses)).fisheries[0].effort

    assert effort(discount_rate="8%") == best(lambda yearly: discounted_mean(yearly, 0.08))
    assert effort() == effort(discount_rate=0) == best(lambda yearly: yearly[-1])


def test_the_gain_of_a_slow_stock_comes_slowly():
    """Log biomass closes on 1 - F/F_MSY at the rate F_MSY, for a Fox stock."""
    row = {"stock": "roughy", "current_ratio": 1.0, "current_f_fmsy": 1.0, "f_msy": 0.03}
    [advised] = advise([row], effort=0.5, **EXACT).fisheries
    ratio = np.exp(-0.5 * np.expm1(-0.03 * (np.arange(YEARS) + 0.5)))
    extra = 0.5 * (ratio - 0.6) - 0.4
    assert advised.gain == pytest.approx(discounted_mean(extra), abs=1e-3)
    assert advised.payback_years == pytest.approx(np.argmax(extra.cumsum() > 0) + 1, abs=2)


def test_effort_rises_with_the_rate_but_only_as_far_as_is_safe():
    options = {"current_cost_share": 0.4, "limit_ratio": 0.75, "years": 1}
    found = [advise(SHEET, discount_rate=rate, **options).fisheries[0] for rate in (0.02, 0.1, 0.5)]
    assert found[0].best_effort < found[1].best_effort < found[2].best_effort
    assert found[1].effort == pytest.approx(found[2].effort)
    assert (found[2].binding_stock, found[2].p_safe) == ("cod", pytest.approx(0.9))
    assert 0 < found[1].limit_cost < found[2].limit_cost


def test_an_effort_that_never_pays_back_and_one_that_pays_at_once():
    cut, raised = (advise(SHEET, effort=u, **EXACT).fisheries[0] for u in (0.1, 1.05))
    assert (cut.payback_years, cut.deepest_loss_year) == (None, 1)
    assert cut.gain < 0
    # More effort gains at first and loses for good, so its losses are never made up either.
    assert raised.path[1].gain > 0
    assert raised.payback_years is None
    assert raised.deepest_loss_year > 25
    [unchanged] = advise(SHEET, effort=1, current_cost_share=0.6).fisheries
    assert (unchanged.gain, unchanged.gain_lower, unchanged.payback_years) == (0, 0, 0)


def test_with_no_fishing_all_the_long_run_profit_is_lost_and_no_more():
    [closed] = advise(SHEET, effort=0, current_cost_share=0.4, years=1).fisheries
    assert closed.profit_change_lower == closed.profit_change == -1


def test_a_fleets_first_loss_is_the_one_in_its_table_and_solve_counts_the_same_money():
    sheet = SHEET.drop(columns="revenue (€)")
    fleets = advise(sheet, fleets=FLEETS, effort=0.5, years=1).fleets
    first = fleets.next_profit_at_todays_effort - fleets.next_profit
    assert list(fleets.deepest_loss) == pytest.approx(list(first), rel=1e-4)
    net, gross = (
        solve(own, fleets=FLEETS) for own in (sheet, sheet.drop(columns="net_revenue_share"))
    )
    assert net.profit == pytest.approx(0.6 * gross.profit)


def test_consumers_pay_the_area_under_their_demand_curve():
    [advised] = advise(SHEET, effort=0.7, **EXACT, **told(1, 0.3)).fisheries
    landings = np.linspace(yearly_revenue(1.0), yearly_revenue(0.7), 200)
    paid = np.trapezoid(landings, landings**-0.3, axis=0)
    expected = discounted_mean(REVENUE / REVENUE.sum() @ paid)
    assert advised.paid_by_consumers == pytest.approx(expected, abs=3e-4)
    assert advise(SHEET, **EXACT).fisheries[0].paid_by_consumers is None


def test_a_stocks_own_cell_wins_over_the_fisherys():
    own = SHEET.assign(stock_elasticity=[0.8, None, None], price_flexibility=[None, -0.2, None])
    [advised] = advise(own, effort=0.7, **EXACT, **told(0.9, -0.1)).fisheries
    responses = np.array([0.8, 0.9, 0.9]), np.array([[-0.1], [-0.2], [-0.1]])
    extra = yearly_profit(0.7, *responses) - yearly_profit(1, *responses)
    assert advised.gain == pytest.approx(discounted_mean(extra), abs=5e-4)


def test_each_fleet_has_its_own_money_and_efforts_of_the_greatest_present_value():
    sheet = SHEET.drop(columns="revenue (€)")
    advice = advise(sheet, fleets=FLEETS, exact=True, limit=0, discount_rate=0.05, **told(1, -0.3))
    revenue = CATCH_SHARES * (REVENUE / REVENUE.sum())[:, None]

    def by_fleet(efforts):
        multiples = CATCH_SHARES @ efforts
        rates = yearly_revenue(multiples, 1, -0.3) / multiples[:, None]
        return efforts * (discounted_mean(revenue.T @ rates) - COST_SHARES * revenue.sum(axis=0))

    efforts, [advised] = advice.fleets.effort.to_numpy(), advice.fisheries
    gains = by_fleet(efforts) - by_fleet(np.ones(2))
    assert list(advice.fleets.gain) == pytest.approx(gains / revenue.sum(axis=0), abs=1e-3)
    assert advice.fleets.present_value.sum() == pytest.approx(advised.present_value)
    for step in (*(0.03 * np.eye(2)), *(-0.03 * np.eye(2))):
        other = np.clip(efforts + step, advised.lowest_effort, advised.highest_effort)
        assert by_fleet(other).sum() <= by_fleet(efforts).sum()


def test_what_is_given_leaves_the_range_and_the_table_of_doubts():
    usual = {"current_cost_share": 0.6, "years": 1}
    [open_to_doubt] = advise(SHEET, **usual).fisheries
    [given] = advise(SHEET, **usual, **told(1, 0)).fisheries
    assert (given.effort, given.gain) == (open_to_doubt.effort, open_to_doubt.gain)
    for responses in ((0.6, 0), (1, -0.35), (0.6, -0.35)):
        [other] = advise(SHEET, effort=given.effort, **usual, **told(*responses)).fisheries
        assert open_to_doubt.gain_lower < other.gain < open_to_doubt.gain_upper
    rest = {"as_advised", "lower_costs", "higher_costs", "shared_food", "discount_rate"}
    assert {each.doubt for each in given.doubts} == rest
    assert {each.doubt for each in open_to_doubt.doubts} == rest | set(told(1, 0))


@pytest.mark.long
def test_each_doubt_does_what_giving_it_would():
    usual = {"current_cost_share": 0.6, "limit": 0, "years": 1}
    [advised] = advise(SHEET, **usual).fisheries
    rows = {each.doubt: each for each in advised.doubts}
    assert (rows["as_advised"].gain, rows["as_advised"].best_effort) == pytest.approx(
        (advised.gain, advised.best_effort)
    )
    for name, option in {
        "stock_elasticity": {"stock_elasticity": 0.7},
        "price_flexibility": {"price_flexibility": -0.3},
        "lower_costs": {"current_cost_share": 0.48},
        "discount_rate": {"discount_rate": 0.05},
    }.items():
        [given] = advise(SHEET, effort=advised.effort, **usual | option).fisheries
        assert rows[name].gain == pytest.approx(given.gain, abs=1e-4)
        assert rows[name].best_effort == pytest.approx(given.best_effort, abs=0.04)
    assert rows["shared_food"].gain < advised.gain
    assert rows["shared_food"].best_effort > advised.best_effort


def test_the_headline_gives_the_loss_that_the_range_allows():
    advice = advise(SHEET, current_cost_share=0.6)
    [advised] = advice.fisheries
    assert advised.gain_lower < 0 < advised.gain
    assert 0.05 < advised.p_loss < 0.5
    lower = float(f"{-advised.gain_lower * 6e6:.2g}")
    assert f"€{lower:,.0f}" in advice.summary["Effort"]


def test_a_cost_share_that_no_optimum_could_have_at_such_prices_is_refused():
    with refused("contradiction", most=pytest.approx(0.4)):
        advise(SHEET, optimum_cost_share=0.5, price_flexibility=-0.6)


@pytest.mark.parametrize("option", [{"discount_rate": 5}, {"stock_elasticity": 0}])
def test_an_impossible_setting_is_refused_by_name(option):
    with refused("not_allowed", name=next(iter(option))):
        advise(SHEET, current_cost_share=0.6, **option)


@pytest.mark.parametrize(("cost_share", "width"), [(0.3, 0.15), (0.5, 0.44), (0.7, 1.04)])
def test_the_range_holds_the_long_run_gain_where_fish_eat_each_other(cost_share, width):
    """The share that is eaten was set from this world, and the widths are those in the manual."""
    folder = shared_data("../faults/promises")
    [advised] = advise(folder / "predation_sheet.csv", current_cost_share=cost_share).fisheries
    truth = pd.read_csv(folder / "predation_truth.csv")
    revenue = np.interp(advised.effort, truth["effort"], truth["revenue over today's"])
    change = (revenue - cost_share * advised.effort) / (1 - cost_share) - 1
    assert advised.profit_change_lower < change < advised.profit_change
    assert advised.profit_change_upper - advised.profit_change_lower == pytest.approx(
        width, rel=0.1
    )
