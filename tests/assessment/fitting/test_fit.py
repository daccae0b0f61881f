"""`fit` from files to verdict, and its draws in `advise`."""

import numpy as np
import pandas as pd
import pytest
from helpers import refused, shared_data
from scipy.optimize import least_squares

import fishtargets
from fishtargets.reports.saving import save_result
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading

CATCH = np.r_[np.linspace(200, 1300, 10), np.full(6, 200), np.full(6, 700)]
YEARS = 2000 + np.arange(CATCH.size)


def biomass(shape=2.0, growth=0.4, capacity=8000):
    path = [capacity]
    for taken in CATCH:
        now = path[-1]
        path.append(
            now + growth / (shape - 1) * now * (1 - (now / capacity) ** (shape - 1)) - taken
        )
    return np.array(path)


def table(**indices):
    return pd.DataFrame({"year": YEARS, "catch": CATCH, **indices})


def noise(log_sd, seed=1):
    return np.random.default_rng(seed).lognormal(0, log_sd, CATCH.size)


def codes(result):
    return [each["code"] for each in result.to_dict()["notices"]]


@pytest.fixture(scope="module")
def fitted():
    path = biomass()
    indices = {"cpue": 0.002 * path[:-1] * noise(0.3), "survey": 0.5 * path[1:] * noise(0.05, 2)}
    return fishtargets.fit(table(**indices), model="schaefer", timing="survey=end")


@pytest.mark.long
def test_each_index_has_its_own_catchability_error_and_timing(fitted):
    assert fitted.growth == pytest.approx(0.4, rel=0.1)
    assert fitted.indices.catchability.tolist() == pytest.approx([0.002, 0.5], rel=0.25)
    realised = [np.log(noise(0.3)).std(), np.log(noise(0.05, 2)).std()]
    assert fitted.indices.error.tolist() == pytest.approx(realised, abs=0.03)
    assert fitted.indices.timing_assumed.tolist() == [True, False]
    assert "survey: taken as a relative index, at the end of the year." in fitted.notes


def test_status_by_year_holds_the_truth(fitted):
    history, status = fitted.history, fitted.status.iloc[0]
    assert biomass() / 4000 == pytest.approx(history.ratio.to_numpy(), rel=0.15)
    assert CATCH / biomass()[:-1] / 0.2 == pytest.approx(history.f_fmsy[:-1].to_numpy(), rel=0.2)
    assert status.b_msy_lower < 4000 < status.b_msy_upper
    assert status.f_msy_lower < 0.2 < status.f_msy_upper
    assert (status.year, status.verdict) == (2022, "usable")


def test_mohns_rho_is_the_mean_miss_of_the_five_peels(fitted):
    paths = fitted.retrospective.pivot(index="year", columns="years_removed", values="ratio")
    misses = [paths.at[2022 - peel, peel] / paths.at[2022 - peel, 0] - 1 for peel in range(1, 6)]
    assert fitted.status.rho_ratio[0] == pytest.approx(np.mean(misses))


def test_the_draws_keep_their_correlation_in_advice(fitted):
    draws = fitted.draws.assign(stock="ling")
    assert np.corrcoef(np.log(draws.growth), np.log(draws.capacity))[0, 1] < -0.7
    options = {"revenue": {"stock": ["ling"], "revenue": [1]}, "current_cost_share": 0.6}
    advice = fishtargets.advise(draws, **options, exact=True, effort=1.3)
    assert advice.method == "assessment"
    settled = np.quantile(2 - 1.3 * draws.current_f_fmsy, (0.05, 0.95)) / 2
    stock = advice.stocks.iloc[0]
    assert [stock.target_depletion_lower, stock.target_depletion_upper] == pytest.approx(
        settled, abs=0.002
    )


def test_advice_gets_the_fits_years_and_history(fitted, tmp_path):
    save_result(path := tmp_path / "fit.xlsx", fitted, keep=())
    assert fitted.stocks[["f_is_harvest_rate", "biomass_year"]].iloc[0].tolist() == ["yes", 2022]
    for history in (fitted.history, path):
        sheet = gather([fitted.draws], Reading(), history=history).sheet
        names = ("biomass_year", "f_year", "catch_year", "f_is_harvest_rate", "catch")
        assert [sheet.columns[name].numbers[0] for name in names] == [2022, 2021, 2021, 1, 700]
        assert sheet.history[0].biomass == pytest.approx(biomass() / biomass()[-1], rel=0.15)
        assert sheet.history[0].catch[:-1] == pytest.approx(CATCH / 700, rel=1e-3)
        assert not sheet.warnings


def test_the_report_has_every_plot(fitted):
    assert set(fitted.plots()) == {
        *("fit", "history", "kobe", "indices", "residuals", "production", "retrospective"),
        "priors",
    }


@pytest.mark.long
def test_the_shape_comes_back_and_goes_on_to_the_sheet():
    exact = table(cpue=biomass(shape=1.4)[:-1])
    found = fishtargets.fit(exact, shape=1.4)
    assert (found.model, found.growth) == ("pella-tomlinson", pytest.approx(0.4, rel=1e-4))
    assert found.stocks.msy_depletion[0] == pytest.approx(1.4**-2.5)
    free = fishtargets.fit(exact, model="pella-tomlinson", initial_depletion=1)
    assert free.stocks.msy_depletion[0] == pytest.approx(1.4**-2.5, abs=0.02)
    assert free.priors.set_index("parameter").narrowing["shape"] > 0


def test_a_series_that_says_nothing_returns_the_priors_and_says_so():
    flat = table(cpue=noise(0.6)).assign(catch=1.0)
    found = fishtargets.fit(flat, max_age=27, capacity="1000..4000", initial_depletion=1)
    priors = found.priors.set_index("parameter")
    assert priors.prior["f_msy"] == pytest.approx(0.87 * 5.4 / 27)
    ends = priors.loc["capacity", ["posterior_lower", "posterior_upper"]].tolist()
    assert ends == pytest.approx([1000, 4000], rel=0.08)
    assert found.growth == pytest.approx(0.174, rel=0.02)
    assert found.status.verdict[0] == "do not use"
    assert "only_priors" in codes(found)


@pytest.mark.long
def test_a_prior_that_the_series_contradicts_is_named():
    found = fishtargets.fit(
        table(cpue=biomass()[:-1] * noise(0.02)), model="schaefer", growth="0.1..0.25"
    )
    doubted = [
        each.facts["figures"] for each in found.warnings if each.code == "prior_contradicted"
    ]
    assert doubted == [["r"]]


@pytest.mark.long
def test_indices_that_drift_apart_are_named(fitted):
    path = biomass()[:-1]
    drifting = path * 1.06 ** np.arange(22) * noise(0.1, 3)
    indices = {"cpue_a": path * noise(0.1), "cpue_b": drifting, "cpue_c": path * noise(0.1, 4)}
    found = fishtargets.fit(table(**indices), model="schaefer")
    said = [each["facts"] for each in found.to_dict()["notices"] if "rising" in each["facts"]]
    assert [(s["rising"], s["falling"]) for s in said] == [
        ("cpue_b", "cpue_a"),
        ("cpue_b", "cpue_c"),
    ]
    assert said[0]["factor"] == pytest.approx(1.06**21, rel=0.25)
    assert "indices conflict" in found.summary["Verdict"]
    assert "indices_conflict" not in codes(fitted)


@pytest.mark.long
def test_a_collapse_that_catches_cannot_explain_gives_a_retrospective_pattern():
    index = biomass()[:-1] * np.r_[np.ones(15), 0.7 ** np.arange(1, 8)] * noise(0.6)
    found = fishtargets.fit(table(cpue=index), model="schaefer")
    assert found.status.rho_ratio[0] > 0.3
    assert "retrospective_pattern" in codes(found)


@pytest.mark.usefixtures("few_draws")
@pytest.mark.long
def test_one_stock_that_cannot_be_fitted_does_not_stop_another(run, write, tmp_path):
    good = table(cpue=biomass()[:-1] * noise(0.1))
    stocks = [
        good[:5].assign(stock="short"),
        good.assign(stock="=cod"),
        good.drop(4).assign(stock="gap"),
    ]
    path = write(pd.concat(stocks).to_csv(index=False), "s.csv")
    for out in ("fit.html", "fit.xlsx"):
        said = " ".join(run("fit", path, "--out", out, "--draws-out", "draws.csv").stdout.split())
    assert "short was not fitted" in said
    assert "there is no row for 2004" in said
    status = pd.read_excel(tmp_path / "fit.xlsx", "status")
    assert (status.verdict == "not fitted").tolist() == [True, False, True]
    assert set(pd.read_csv(tmp_path / "draws.csv").stock) == {"'=cod"}
    assert "named for two" in run("fit", path, "--draws-out", path, code=2).stderr


@pytest.mark.parametrize(
    ("options", "refusal"),
    [
        ({"growth": "0.6..0.2"}, refused("not_allowed", value="0.6..0.2")),
        ({"growth": 0.3, "max_age": 20}, refused("conflict", "growth", "max_age")),
        ({"model": "schaefer", "shape": 1.2}, refused("conflict", "Schaefer", "2")),
        ({"elasmobranch": True}, refused("goes_with", "max_age")),
        ({"growth": 0.3, "capacity": 8000, "initial_depletion": 1}, refused("nothing_to_fit")),
        ({"capacity": 900}, refused("catch_too_large", "20", "capacity")),
    ],
)
def test_priors_that_cannot_hold_are_refused(options, refusal):
    with refusal:
        fishtargets.fit(table(cpue=biomass()[:-1]), **options)


@pytest.mark.usefixtures("few_draws")
@pytest.mark.long
def test_an_index_that_ends_early_does_not_blame_a_later_catch():
    index = np.r_[biomass()[:9] * noise(0.3, 7)[:9], np.full(13, np.nan)]
    found = fishtargets.fit(table(cpue=index).assign(catch=np.r_[CATCH[:9], np.full(13, 2500)]))
    assert found.years.biomass.min() > 2500
    assert "index_ends_early" in codes(found)


@pytest.mark.usefixtures("few_draws")
def test_part_of_a_years_catch_is_not_passed_as_usable():
    found = fishtargets.fit(table(cpue=biomass()[:-1]).assign(catch=np.r_[CATCH[:-1], 150]))
    assert "the last year's catch may be incomplete" in found.draws.verdict[0]


def test_status_is_given_even_if_the_observation_error_fit_does_not_converge(monkeypatch):
    def cut_short(*arguments, **options):
        return least_squares(*arguments, **options | {"max_nfev": 1})

    monkeypatch.setattr("fishtargets.assessment.fitting.best_fit.least_squares", cut_short)
    found = fishtargets.fit(table(cpue=biomass()[:-1] * noise(0.1)), model="schaefer")
    assert not found.stocks.identified[0]
    assert found.status.current_ratio[0] == pytest.approx(biomass()[-1] / 4000, rel=0.15)


@pytest.mark.long
def test_a_stock_whose_index_collapses_is_fitted():
    index = biomass()[:-1] * np.r_[np.ones(16), 0.5 ** np.arange(1, 7)] * noise(0.1)
    assert fishtargets.fit(table(cpue=index), model="schaefer").status.current_ratio[0] < 0.1


@pytest.mark.parametrize(
    ("name", "timing", "growth"),
    [
        ("survey_as_biomass", (), 0.36),
        ("endyear", "end", 0.41),
        ("midyear", "middle", 0.41),
        ("survey_after", (), 0.41),
    ],
)
@pytest.mark.usefixtures("few_draws")
@pytest.mark.long
def test_reported_faults_have_their_right_growth(name, timing, growth):
    path = shared_data(f"../faults/fitting/{name}.csv")
    found = fishtargets.fit(path, model="schaefer", timing=timing)
    assert found.growth == pytest.approx(growth, abs=0.005)
    assert found.indices["values"][0] == pd.read_csv(path).shape[0]


@pytest.mark.long
def test_jabbas_swordfish_is_fitted_as_it_is(run_json):
    files = sorted(shared_data("stock-series/jabba-swordfish").iterdir())
    found = run_json("fit", *files, "--initial-depletion", 1)
    assert [bool(row["stated_error"]) for row in found["indices"]] == [True] * 8
    assert found["status"][0]["stock"] == "SWO_SA"
    conflicts = [each["facts"] for each in found["notices"] if each["code"] == "indices_conflict"]
    assert ("BRA_LL1", "JPN_LL1") in [(each["rising"], each["falling"]) for each in conflicts]
