import numpy as np
import pytest
from helpers import assert_as_pinned

import fishtargets
from fishtargets import Recipe
from fishtargets.advice.network_method import advise_by_network
from fishtargets.model.growth import FOX
from fishtargets.studies.checks import batch_error
from fishtargets.studies.pascoe import checks as pascoe_checks
from fishtargets.studies.pascoe import simulations as pascoe_simulations
from fishtargets.tables.stocks import read_sheet


@pytest.fixture(scope="module")
def checks():
    return fishtargets.validate(only="pascoe").set_index("name")


@pytest.mark.long
def test_every_table_is_recomputed_and_every_difference_explained(checks):
    tables = {name.split()[1].strip(":") for name in checks.index if name.startswith("Table")}
    assert tables == {"1", "7", "8", "9", "10", "11", "13", "14"}
    assert_as_pinned(checks.reset_index(), "pascoe")
    assert checks.index[checks.calibrated].tolist() == [
        f"Table 10 ({model}): optimal profit, mean" for model in ("schaefer", "fox")
    ]


@pytest.mark.long
def test_the_network_beats_the_reports_on_its_case_study(checks):
    error = checks.loc["Table 13: RMSE against the bioeconomic model, network"]
    assert error.measured < error.reference == 0.251
    assert np.isnan(error.published)


@pytest.mark.long
def test_the_fishery_method_does_better_still(checks):
    assert checks.measured["Table 13: RMSE against the bioeconomic model, fishery method"] < 0.18


def test_the_printed_objective_would_fail(shipped, monkeypatch):
    monkeypatch.setattr(pascoe_simulations, "FISHERIES", 4000)
    monkeypatch.setattr(pascoe_simulations, "Recipe", lambda: Recipe(net_revenue_share=1))
    solved = pascoe_simulations.as_published(FOX, np.random.SeedSequence(1))
    found = pascoe_simulations.trees_and_profits(solved, shipped.levels)
    statuses = {check.name: check.status for check in found if "Table 10" in check.name}
    # Only this one is claimed to be reproduced. The others can at worst differ.
    assert statuses.pop("Table 10 (fox): optimal profit, mean") == "failed"
    assert list(statuses.values()) == ["differs"] * 11


def test_a_network_that_is_given_the_wrong_stocks_fails(shipped):
    sheet = fishtargets.example()[::-1].reset_index(drop=True)
    advice = advise_by_network(shipped.surrogate("fox"), read_sheet(sheet), 0.2)
    assert {c.status for c in pascoe_checks._case_study(advice) if "RMSE" in c.name} == {"failed"}


def test_batches_give_the_standard_error_of_a_difference_of_means():
    batches = np.random.default_rng(0).normal(0, 2, (2000, 50)).mean(axis=1, keepdims=True)
    expected = 2 * np.sqrt(1 / 100_000 + 1 / 20_000)
    assert batch_error(batches, 100_000, 20_000) == pytest.approx([expected], rel=0.05)
