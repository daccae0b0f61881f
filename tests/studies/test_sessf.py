from dataclasses import replace
from itertools import islice

import pandas as pd
import pytest
from helpers import assert_as_pinned

from fishtargets.commands import validate
from fishtargets.studies.pascoe.trawl_checks import sessf_checks


@pytest.mark.long
def test_calibrated_figures_are_kept_apart_from_checks(run_json):
    found = run_json("validate", "--only", "sessf")
    checks = pd.DataFrame(found["checks"])
    assert_as_pinned(checks, "sessf")
    assert checks.calibrated.sum() == 13 < len(checks)
    assert checks.note[checks.calibrated].str.contains("no validation").all()
    assert "Not reproduced" in found["papers"]["sessf"]


def test_a_fishery_with_the_wrong_costs_fails_and_the_command_says_so(run, monkeypatch):
    def cheaper(fishery):
        return islice(sessf_checks(replace(fishery, cost=fishery.cost / 2)), 13)

    monkeypatch.setattr(validate.trawl_checks, "sessf_checks", cheaper)
    said = run("validate", "--only", "sessf", code=1).stdout
    assert said.startswith("Pascoe et al.")
    assert said.count("failed [1]") > 10
