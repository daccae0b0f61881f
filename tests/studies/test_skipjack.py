import numpy as np
import pandas as pd
import pytest
from helpers import assert_as_pinned, refusal, refused, shared_data
from scipy import stats

import fishtargets
from fishtargets.commands.validate import _skipjack_data
from fishtargets.studies.skipjack import biology
from fishtargets.studies.skipjack.biology import (
    CATCH_SHARES,
    METHODS,
    PARAMETERS,
    draw_parameters,
    with_changes,
)
from fishtargets.studies.skipjack.checks import history_checks
from fishtargets.studies.skipjack.population import (
    MAIN,
    Population,
    YearClass,
    msy_point,
    point_at,
    target_point,
)
from fishtargets.studies.skipjack.reading import read_repository


def population(varied=(), count=1, as_published=False):
    return Population(
        draw_parameters(PARAMETERS, varied, count, np.random.default_rng(0)), as_published
    )


def study(*strategies, **settings):
    model = {"kind": "skipjack", "start_depletion": 0.58} | settings.pop("model", {})
    return {
        "model": model,
        "strategies": list(strategies),
        "replicates": 20,
        "years": 8,
        **settings,
    }


def history(years=range(1995, 2007)):
    cells = [
        (y, q, r, m) for y in years for q in (1, 2, 3, 4) for r, m in (("WE", "PS"), ("MA", "PL"))
    ]
    return pd.DataFrame(cells, columns=["year", "quarter", "region", "method"]).assign(catch=30_000)


@pytest.mark.long
def test_the_published_tables_need_only_the_authors_repository():
    checks = fishtargets.validate(only="skipjack", data=shared_data("skipjack/original"))
    assert_as_pinned(checks, "skipjack")


def test_the_repository_reads_as_a_separate_conversion_of_it_to_csv():
    ours, theirs = (_skipjack_data(shared_data(f)) for f in ("skipjack/original", "skipjack"))
    for name in ("corrected", "as_run"):
        np.testing.assert_array_equal(getattr(ours, name).catch, getattr(theirs, name).catch)
    np.testing.assert_array_equal(ours.deviations, theirs.deviations)
    assert list(history_checks(theirs, population(as_published=True)))[-1].measured < 1e-4


def test_table_3_needs_no_outside_data_and_fails_with_the_wrong_selectivity(monkeypatch):
    checks = fishtargets.validate(only="skipjack")
    assert checks.status.value_counts().to_dict() == {"differs": 5, "ok": 3, "skipped": 3}
    assert "github.com/iotcwpm/SKJ" in checks.note.iloc[-1]
    assert (checks.measured / checks.published - 1)[
        checks.name.str.contains("yield")
    ].abs().max() < 3e-5
    changed = with_changes({"selectivity_PS_60": 1})["selectivity_PS_60"]
    monkeypatch.setitem(PARAMETERS, "selectivity_PS_60", changed)
    assert "ok" not in set(fishtargets.validate(only="skipjack").status)


@pytest.fixture
def repository(tmp_path):
    """Made up, in the authors' layout. The last year's catches have their columns out of order."""
    catches = [(y, q, 0, 0, 30_000) for y in range(1995, 2006) for q in range(4)]
    catches += [(2006, 1, 3, quarter, 100 * quarter) for quarter in (1, 2, 3, 4)]
    tables = {
        "parameters/input/catches": ("year quarter region method value", catches),
        "parameters/input/recruits_deviations": ("recdev_year value", [(1985, -0.5)]),
        "data/input/m_pl_cpue": ("data_year quarter location", [(2000, 0, 1), (2000, 1, 4)]),
        "data/input/w_ps_cpue": ("data_year location", [(2000, 1), (2001, 2)]),
        "data/input/z_ests": ("data_year quarter zsize mean sd", [(2005, 3, 0, 0.2, 0.04)]),
        "data/input/size_freqs": (
            "year quarter region method class proportion size",
            [(2000, 1, 0, 0, 24, 0.25, 80), (2000, 1, 0, 0, 26, 0.75, 80)],
        ),
    }
    for name, (header, rows) in tables.items():
        (path := tmp_path / "SKJ-master" / f"{name}.tsv").parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(rows, columns=header.split()).to_csv(path, sep="\t", index=False)
    return tmp_path


@pytest.mark.long
def test_a_repository_conditions_the_model_and_its_data_are_plotted(repository):
    held = read_repository(repository)
    assert held.catch[-1, :, 1, 3].tolist() == [100, 200, 300, 400]
    assert held.as_run[-1, 2].ravel()[1:5].tolist() == [100, 200, 300, 400]
    assert (held.deviations.tolist(), held.observed.cpue["MA-PL"]) == ([-0.5], {2000: 2})
    model = {"start_depletion": None, "repository": repository, "criteria": [], "trials": 100}
    plots = fishtargets.evaluate(study({"procedure": "constant_effort"}, model=model)).plots()
    assert {"fit", "regions", "tagging", "mean lengths", "sizes"} < plots.keys()
    assert plots["mean lengths"].axes[0].lines[1].get_xydata().tolist() == [[2000.25, 52]]
    with refused("wrong_format", "https://github.com/iotcwpm/SKJ"):
        read_repository(repository / "SKJ-master" / "data")


def test_schedules_priors_and_shares_are_the_original_programs():
    folder, ours = shared_data("skipjack"), population().biology
    at_age = pd.read_csv(folder / "expected_at_age.csv")
    columns = {
        "mean_length_cm": biology.MEAN_LENGTH,
        "weight_kg": 1000 * biology.WEIGHT,
        "maturity": ours.maturity,
        "mobility": ours.mobility,
        **{f"selectivity_{m}": values for m, values in zip(METHODS, ours.selectivity, strict=True)},
    }
    for name, values in columns.items():
        np.testing.assert_allclose(values.ravel(), at_age[name], rtol=1e-3, atol=1e-6, err_msg=name)
    theirs = pd.read_csv(folder / "parameters.csv").fillna({"index": ""})
    theirs.index = (theirs.name + "_" + theirs["index"].str.replace(":", "_")).str.strip("_")
    for name, each in PARAMETERS.items():
        assert [each.value, each.low, each.high] == theirs.loc[
            name, ["value", "lower", "upper"]
        ].tolist()
    assert CATCH_SHARES.ravel().tolist() == pd.read_csv(folder / "catch_shares.csv").share.tolist()


def test_steepness_follows_its_scaled_beta():
    random = np.random.default_rng(1)
    rejected = (random.beta(10, 2, 5000) + 0.25) / 1.25
    drawn = PARAMETERS["recruits_steepness"].draw(5000, random)
    assert stats.ks_2samp(drawn, rejected[rejected >= 0.6]).pvalue > 0.01


def test_equilibria_are_where_stepping_ends_and_reference_points_are_on_the_yield_curve():
    drawn = population(list(PARAMETERS), 12)
    numbers = drawn.unfished_numbers
    for _ in range(1500):
        state = drawn.step(numbers, 1.0, MAIN * 0.2)
        numbers = state.numbers
    np.testing.assert_allclose(
        point_at(drawn, np.array(0.2)).spawners, state.spawners, rtol=1e-4, atol=100
    )
    curve = np.array([point_at(drawn, rate).catch for rate in np.linspace(0.01, 0.99, 99)])
    assert (msy_point(drawn).catch >= curve.max(axis=0) * (1 - 1e-4)).all()
    np.testing.assert_allclose(target_point(drawn).spawners / drawn.unfished, 0.4, atol=1e-3)


def test_recorded_catch_is_what_was_removed_unless_as_published():
    for as_published, agrees in ((False, True), (True, False)):
        stock = population(as_published=as_published)
        fished, spared = (
            stock.step(stock.unfished_numbers, 1.0, np.full((3, 4, 1), r)) for r in (0.9, 0)
        )
        removed = ((spared.numbers - fished.numbers)[..., 0] @ biology.WEIGHT).sum()
        assert (fished.catch.sum() == pytest.approx(removed)) == agrees


@pytest.mark.parametrize(("as_published", "memory"), [(False, 0.4), (True, 0)])
def test_recruitment_has_mean_one_and_its_autocorrelation(as_published, memory):
    stock, random = population(count=4000, as_published=as_published), np.random.default_rng(2)
    years = [YearClass.average(4000)]
    for _ in range(8):
        years.append(years[-1].following(stock, random))
    assert years[-1].rest.mean() == pytest.approx(1, abs=0.03)
    assert np.corrcoef(np.log([years[-2].rest, years[-1].rest]))[0, 1] == pytest.approx(
        memory, abs=0.05
    )


def test_fishing_at_the_target_rate_is_on_target_in_both_senses():
    steady = {"parameters": {"recruits_sd": 0}, "start_depletion": 0.4}
    rule = {"procedure": "brule", "cv": 0, "mortality": -np.log(1 - 0.2214), "threshold": 0.2}
    right, quirky = (
        fishtargets.evaluate(study(rule, model=steady, years=30, as_published=flag)).table.iloc[-1]
        for flag in (False, True)
    )
    assert (right.depletion, right.b_btarget, right.f_ftarget) == pytest.approx(
        (0.4, 1, 1), abs=0.005
    )
    assert quirky.f_ftarget == pytest.approx(0.61, abs=0.01)


@pytest.mark.long
def test_collapse_and_closure_give_finite_statistics_and_the_right_kobe_labels():
    rules = [
        {"procedure": "constant_catch", "catch": [0, 1e9]},
        {"procedure": "constant_effort", "effort": 20},
    ]
    rules += [{"procedure": name} for name in ("brule", "frange", "irate", "mald2016")]
    for as_published, red in ((False, "kobe_red"), (True, "kobe_bottom_left")):
        result = fishtargets.evaluate(study(*rules, years=40, as_published=as_published))
        assert np.isfinite(result.statistics.select_dtypes("number")).all(axis=None)
        assert np.isfinite(result.table.select_dtypes("number")).all(axis=None)
        closed, ruined = result.strategies.iloc[0], result.strategies.iloc[1]
        assert (closed.catch, closed.shutdown, closed.catch_change) == (0, 1, 0)
        assert ruined[red] > 0.8
        assert ruined.lowest_depletion < 0.01


def test_statistics_follow_from_the_long_table():
    result = fishtargets.evaluate(study({"procedure": "mald2016", "cv": 0}, years=11))
    catch = result.table.pivot(index="year", columns="replicate", values="catch")
    row = result.strategies.iloc[0]
    assert row.catch == pytest.approx(catch.mean().mean())
    assert row.catch == pytest.approx(sum(row[f"catch_{method}"] for method in METHODS))
    assert row.catch_variance == pytest.approx(catch.var().mean())
    levels = np.maximum(catch.iloc[1:].sum(), catch.iloc[:-1].sum())
    assert row.catch_change == pytest.approx((catch.diff().abs().sum() / levels).mean())
    assert sum(row[name] for name in row.index if name.startswith("kobe")) == pytest.approx(1)
    assert 0.2 < row.limit_increases + row.limit_decreases <= 2 / 8


def test_conditioning_keeps_what_the_criteria_allow_and_plots_it():
    criterion = {
        "name": "state",
        "quantity": "depletion",
        "first_year": 2006,
        "least": 0.6,
        "most": 0.7,
    }
    model = {"start_depletion": None, "catches": history(), "criteria": [criterion], "trials": 600}
    model["cpue"] = {"WE-PS": {"year": [1996, 2000], "index": [2, 1]}}
    model["parameters"] = {"recruits_sd": 0}
    result = fishtargets.evaluate(study({"procedure": "constant_effort"}, model=model))
    assert result.conditioning.criterion.tolist() == ["state", "accepted"]
    assert 0.5 < result.conditioning.trials[0] < 0.99
    assert result.table.query("year == 2007").depletion.between(0.55, 0.75).all()
    assert {"fit", "priors", "yield curve", "kobe", "trade-offs"} < result.plots().keys()


@pytest.mark.parametrize(
    ("model", "refusal"),
    [
        ({"catches": history().query("year != 2000")}, refused("missing_years", "2000")),
        (
            {"catches": history().rename(columns={"catch": "catch (numbers)"})},
            refused("wrong_unit"),
        ),
        ({"catches": history()[2:]}, refused("missing_years", "1995 quarter 1")),
        ({"catches": history().replace("PL", "LL")}, refused("not_listed", "'LL'", "PS, PL")),
        (
            {"start_depletion": 0.5, "parameters": {"mortality": 1}},
            refused("unknown_name", "'mortality_mean'", value="mortality"),
        ),
    ],
)
def test_faults_in_the_model_have_their_codes(model, refusal):
    with refusal:
        fishtargets.evaluate(study(model={"start_depletion": None} | model))


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (
            {"catches": history()},
            refusal("out_of_range", "1995", "2006", name="2 depletion in 2013"),
        ),
        (
            {
                "catches": history().assign(catch=1e8),
                "trials": 100,
                "criteria": [{"name": "alive", "quantity": "depletion", "least": 0.9}],
            },
            refusal("too_few_feasible", "0 of 100"),
        ),
        ({}, refusal("conflict", "catches", "start_depletion")),
    ],
)
def test_faults_in_the_model_are_named(model, expected):
    with expected():
        fishtargets.evaluate(study(model={"start_depletion": None} | model))
