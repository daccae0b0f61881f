import numpy as np
import pandas as pd
import pytest
from helpers import refused, shared_data
from scipy.optimize import minimize
from scipy.stats import t

import fishtargets

DECLINE_AND_RECOVERY = np.r_[np.linspace(200, 1300, 12), np.full(8, 200), np.full(10, 600)]


def biomass_path(model, growth, capacity, first, catch):
    biomass = [first * capacity]
    for taken in catch[:-1]:
        now = biomass[-1]
        room = np.log(capacity / now) if model == "fox" else 1 - now / capacity
        biomass.append(max(now + growth * now * room - taken, 1e-3))
    return np.array(biomass)


def series(model="fox", noise=0.0, catch=DECLINE_AND_RECOVERY):
    index = biomass_path(model, 0.3, 8000, 0.9, catch) * 0.002
    index *= np.random.default_rng(1).lognormal(0, noise, catch.size)
    return pd.DataFrame({"year": 1990 + np.arange(catch.size), "catch": catch, "cpue": index})


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.long
def test_known_parameters_come_back(model):
    exact = series(model)
    surveyed = exact.assign(biomass=exact.pop("cpue") / 0.002)
    for table, options in [
        (series(model)[::-1], {}),
        (surveyed, {}),
        (series(model), {"capacity": 8000}),
    ]:
        fitted = fishtargets.fit(table, model=model, **options)
        assert (fitted.growth, fitted.capacity) == pytest.approx((0.3, 8000), rel=1e-5)
        assert fitted.msy == pytest.approx(2400 / (np.e if model == "fox" else 4), rel=1e-5)
        assert not fitted.warnings


@pytest.mark.usefixtures("few_draws")
def test_pink_ling(run_json):
    fitted = run_json("fit", shared_data("stock-series/pink_ling.csv"), "--model", "schaefer")
    assert (fitted["growth"], fitted["capacity"]) == pytest.approx((0.2424, 5173.6), rel=1e-3)
    assert fitted["years"][0]["biomass"] == pytest.approx(2846.1, rel=1e-3)


@pytest.mark.usefixtures("few_draws")
@pytest.mark.long
def test_an_intervals_ends_lie_on_the_profile_likelihood_threshold():
    table = series(noise=0.1)
    row = fishtargets.fit(table).stocks.iloc[0]

    def squares(growth):
        def misfit(point):
            path = biomass_path("fox", growth, *np.exp(point), table.catch.to_numpy())
            return np.log(table.cpue.to_numpy() / path).var()

        return minimize(misfit, np.log([12_000, 1]), method="Nelder-Mead", tol=1e-9).fun

    assert row.growth_lower < 0.3 < row.growth_upper
    for end in (row.growth_lower, row.growth_upper):
        statistic = np.sqrt(26 * (squares(end) / squares(row.growth) - 1))
        assert statistic == pytest.approx(t.ppf(0.95, 26), abs=0.05)


@pytest.mark.long
def test_a_flat_series_is_said_to_identify_nothing():
    fitted = fishtargets.fit(series(noise=0.2, catch=np.full(15, 200.0)))
    assert fitted.warnings[0].code == "series_cannot_identify"
    assert not fitted.stocks.identified[0]


@pytest.mark.usefixtures("few_draws")
@pytest.mark.long
def test_the_output_feeds_advise_and_solve_under_its_own_model(run, write, tmp_path):
    both = pd.concat([series("schaefer").assign(stock=name) for name in ("cod", "hake")])
    run("fit", write(both.to_csv(index=False), "s.csv"), "--model=schaefer", "--out=fit.csv")
    sheet = pd.read_csv(tmp_path / "fit.csv").assign(price=2.0)
    advice = fishtargets.advise(sheet, model="schaefer", current_cost_share=0.5)
    assert (advice.method, advice.warnings) == ("fishery", [])
    tables = {
        "stocks": sheet,
        "metiers": [{"metier": "trawl", "cost": 0}],
        "catchability": sheet[["stock"]].assign(metier="trawl", catchability=0.01),
    }
    assert fishtargets.solve(tables, model="schaefer").profit == pytest.approx(2 * sheet.msy.sum())
    for use in (lambda: fishtargets.solve(tables), lambda: fishtargets.advise(sheet)):
        with refused("other_model", "--model schaefer", column="model"):
            use()


@pytest.mark.parametrize(
    ("spoil", "refusal"),
    [
        (lambda s: s.drop([4, 5]), refused("missing_years", "1994", "1995")),
        (
            lambda s: s.assign(cpue=s.cpue.mask(s.year == 1993, 0)),
            refused("zero_index", rows=[4], column="cpue"),
        ),
        (
            lambda s: s.assign(catch=s.catch.mask(s.year == 1993)),
            refused("needed", rows=[4], column="catch"),
        ),
        (lambda s: s.assign(year=s.year.clip(1991)), refused("repeated", rows=[1, 2])),
        (
            lambda s: s.assign(year=s.year + 0.5),
            refused("not_allowed", column="year", value="1990.5"),
        ),
        (lambda s: s[:5], refused("too_few_years", "8", "300")),
    ],
)
def test_faults_in_a_series_are_named(spoil, refusal):
    with refusal:
        fishtargets.fit(spoil(series()))


@pytest.mark.usefixtures("few_draws")
def test_a_blank_index_and_a_zero_catch_are_used_and_said():
    table = series(catch=np.r_[0, DECLINE_AND_RECOVERY])
    fitted = fishtargets.fit(table.assign(cpue=table.cpue.mask(table.year == 1995)))
    assert fitted.growth == pytest.approx(0.3)
    assert [each.code for each in fitted.warnings[:2]] == ["zero_catch", "blank_index"]
    assert "row 6" in fitted.warnings[1]
