import numpy as np
import pytest

import fishtargets
from fishtargets import Recipe
from fishtargets.dynamics.growth import FOX
from fishtargets.studies.pascoe import simulations as pascoe_simulations


@pytest.fixture(scope="module")
def checks():
    return fishtargets.validate(only="pascoe").set_index("name")


def test_every_table_is_recomputed_and_every_difference_explained(checks):
    tables = {name.split()[1].strip(":") for name in checks.index if name.startswith("Table")}
    assert tables == {"1", "7", "8", "9", "10", "11", "13", "14"}
    assert set(checks.status) == {"ok", "differs"}
    assert checks.note[checks.status == "differs"].str.len().min() > 20


def test_the_network_beats_the_reports_on_its_case_study(checks):
    error = checks.loc["Table 13: RMSE against the bioeconomic model, network"]
    assert error.measured < error.published == 0.251


def test_the_fishery_method_does_better_still(checks):
    assert checks.measured["Table 13: RMSE against the bioeconomic model, fishery method"] < 0.18


def test_the_printed_objective_would_fail(shipped, monkeypatch):
    monkeypatch.setattr(pascoe_simulations, "FISHERIES", 4000)
    monkeypatch.setattr(pascoe_simulations, "Recipe", lambda: Recipe(net_revenue_share=1))
    solved = pascoe_simulations.as_published(FOX, np.random.SeedSequence(1))
    found = pascoe_simulations.trees_and_profits(solved, shipped.levels)
    assert {check.status for check in found if "Table 10" in check.name} == {"failed"}
