"""Tables of joint draws in `advise`."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import refused, says

import fishtargets
from fishtargets.advice.status.draws import draw_assessed, read_assessed_case
from fishtargets.assessment.settings import Settings
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading

OPTIONS = {"current_cost_share": 0.6, "exact": True}


def drawn(stock="ling", count=1000, seed=0):
    """B_MSY and F_MSY are each very uncertain, and their product is not."""
    score, other = np.random.default_rng(seed).standard_normal((2, count))
    columns = {"stock": stock, "draw": np.arange(count) + 1, "revenue": 1}
    columns |= {"b_msy": 5000 * np.exp(0.4 * score), "f_msy": 0.2 * np.exp(-0.4 * score)}
    columns |= {"current_ratio": np.exp(0.2 * other), "current_f_fmsy": np.exp(-0.2 * other)}
    return pd.DataFrame(columns | {"msy_depletion": 0.5})


def test_the_advice_is_that_of_brute_force_over_the_draws():
    ling, hake = drawn(), drawn("hake", seed=1).assign(revenue=3)
    advice = fishtargets.advise(pd.concat([ling, hake]), **OPTIONS, limit=0)
    efforts = np.linspace(0.2, 1.5, 1301)[:, None]
    revenue = sum(
        share
        * np.maximum(2 - efforts * t.current_f_fmsy.to_numpy(), 0)
        / t.current_ratio.to_numpy()
        for share, t in ((0.25, ling), (0.75, hake))
    )
    best = efforts[(efforts * (revenue - 0.6)).mean(axis=1).argmax(), 0]
    assert advice.fisheries[0].effort == pytest.approx(best, abs=0.002)


def test_draws_are_of_harvest_rates_and_a_stock_has_one_year():
    sheet = gather([drawn().assign(year=2022, OFL=np.arange(1000) + 1)], Reading()).sheet
    assert [sheet.columns[name].numbers[0] for name in ("f_is_harvest_rate", "year")] == [1, 2022]
    assert not sheet.given("catch_at_f_msy").any()
    assert says(sheet.warnings[0], "differs_among_draws", "OFL")


def test_shuffling_one_column_loses_what_the_joint_draws_knew():
    def spread(table):

        settings, sheet = Settings.of(current_cost_share=0.6), gather([table], Reading()).sheet
        case = read_assessed_case(sheet, np.arange(1), None, settings)
        return np.log(draw_assessed(open_bundle(None), case, settings).status.catch).std()

    joint = drawn(count=2500)
    assert spread(joint) < 1e-9
    assert spread(joint.assign(f_msy=joint.f_msy.to_numpy()[::-1])) == pytest.approx(0.57, abs=0.05)


def test_the_order_of_rows_and_the_unit_do_not_matter():
    table = pd.concat([drawn(), drawn("hake", seed=1)])
    other = table.sample(frac=1, random_state=0).assign(
        **{"B_MSY (kt)": table.b_msy.sample(frac=1, random_state=0).to_numpy() / 1000}
    )
    found = [
        fishtargets.advise(each, current_cost_share=0.6).stocks.set_index("stock").catch_advice
        for each in (table, other.drop(columns="b_msy"))
    ]
    assert found[0].to_dict() == pytest.approx(found[1].to_dict())


def test_draws_join_a_sheet_of_other_stocks_under_their_files_name(write):
    path = write(drawn().drop(columns=["stock", "revenue"]).to_csv(index=False), "ling.csv")
    sheet = {"stock": ["Pink ling", "Dory"], "revenue": [5, 1], "max_age": [None, 20]}
    stocks = fishtargets.advise(path, sheet, current_cost_share=0.6).stocks
    assert stocks.state_source.tolist() == ["given", "inferred"]


def test_a_method_or_command_that_drops_the_spread_says_so():
    assert any(says(w, "draws_unused") for w in fishtargets.advise(drawn()).warnings)
    assert any(says(w, "draws_not_kept") for w in fishtargets.sheet(drawn()).warnings)


def test_a_fits_verdict_goes_with_its_draws():
    advice = fishtargets.advise(
        drawn().assign(verdict="use with care: indices conflict"), **OPTIONS
    )
    assert says(advice.warnings[0], "fit_verdict", "ling", "use with care: indices conflict")


def test_the_catch_is_in_the_unit_of_the_biomass():
    advice = fishtargets.advise(drawn().assign(biomass_unit="kg"), **OPTIONS)
    assert (advice.stocks.catch[0], advice.stocks.catch_unit[0]) == (pytest.approx(1), "t")


@pytest.mark.parametrize(
    ("spoil", "refusal"),
    [
        (lambda t: t.assign(verdict="do not use: too uncertain"), refused("fit_unusable")),
        (
            lambda t: t.drop(columns=["f_msy", "msy_depletion"]).assign(r=0.4),
            refused("growth_without_curve", column="growth"),
        ),
        (lambda t: t[:50], refused("too_few_draws", "'ling'", "50", "100")),
        (
            lambda t: t.assign(f_msy=t.f_msy.mask(t.draw == 7)),
            refused("needed", rows=[7], column="f_msy"),
        ),
        (
            lambda t: t.assign(b_msy=t.b_msy.mask(t.draw == 7, -1)),
            refused("not_allowed", rows=[7], column="b_msy"),
        ),
        (lambda t: t.assign(revenue=t.draw), refused("values_differ", column="revenue")),
        (lambda t: t.assign(stock=t.current_ratio), refused("not_names", column="stock")),
        (
            lambda t: pd.concat([t.assign(year=2020), t.assign(year=2021)]),
            refused("repeated", '--where "year=2021"', column="draw"),
        ),
    ],
)
def test_faults_are_named(spoil, refusal):
    with refusal:
        fishtargets.advise(spoil(drawn()), **OPTIONS)


# Stand-ins with the fields that each package's source gives its results.
R_RESULTS = {
    "JABBA": """fit <- list(
        kobe = data.frame(stock = rlnorm(500, log(0.8), 0.1), harvest = rlnorm(500, log(1.2), 0.1)),
        refpts_posterior = data.frame(Fmsy = 0.2, Bmsy = rlnorm(500, 8), MSY = 1, BmsyK = 0.4))""",
    "SPiCT": """value <- c(logK = log(7500), logBmsy = 8, Cp = 1, logFlFmsy = log(1.2),
        logFmsy = log(0.2), logBlBmsy = log(0.8))
        fit <- list(value = value, cov = 0.001 + diag(0.002, 6))""",
}


@pytest.mark.skipif(shutil.which("Rscript") is None, reason="R is not installed")
@pytest.mark.parametrize("package", R_RESULTS)
def test_the_manuals_r_writes_a_table_that_is_read(package, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "fitting.md").read_text("utf-8")
    [lines] = re.findall(rf"```r\n(# {package}.*?)```", manual, re.DOTALL)
    script = f"set.seed(1)\n{R_RESULTS[package]}\n{lines}"
    subprocess.run(["Rscript", "-"], input=script, text=True, cwd=tmp_path, check=True)
    revenue = {"stock": ["Swordfish"], "revenue": [1]}
    stock = fishtargets.advise(tmp_path / "draws.csv", revenue=revenue, **OPTIONS).stocks.iloc[0]
    found = [stock.current_ratio, stock.current_f_fmsy, stock.current_depletion]
    assert found == pytest.approx([0.8, 1.2, 0.32], rel=0.03)
