"""The app finds faulty cells, notes and parts of the advice by their codes and facts."""

import base64

import pytest

from fishtargets import InputError
from fishtargets.base import sentences
from fishtargets.base.errors import problem
from fishtargets.base.sheet import place
from fishtargets.web import answers
from fishtargets.web.case import GRID, AdviceCase, Upload
from fishtargets.web.faults import fault
from fishtargets.web.opening import Opening, opened

HEADERS = ["fishery", "stock", "B/B_MSY", "F/F_MSY", "F_MSY", "catch (t)", "price"]
COD, HAKE = "North,Cod,0.7,1.5,0.25,1000,3000", "North,Hake,1.2,0.9,0.3,2000,1500"


def case(*rows, headers=HEADERS, **settings):
    grid = [headers, *(row.split(",") for row in rows)]
    return AdviceCase(grid=grid, **{"current_cost_share": "0.7"} | settings)


def upload(name, text):
    return Upload(name=name, content=base64.b64encode(text.encode()).decode())


def faults(given):
    with pytest.raises(InputError) as caught:
        answers.headline(given, None)
    found = [fault(each, given.grid[0], list(given.survey)) for each in caught.value.problems]
    return [(each["code"], each["field"], each["cells"]) for each in found]


def test_cells_are_marked_whatever_the_words_and_however_many_the_rows():
    rows = list(range(2, 60, 2))
    marked = fault(problem("any", "rows 7 and 9", place(GRID, rows, "growth")), ["stock", "r"])
    assert marked["cells"] == [[row - 1, 1] for row in rows]


def test_each_fault_is_shown_where_it_lies():
    assert faults(case(COD, HAKE.replace("1500", "-1"))) == [("not_allowed", "grid", [[2, 6]])]
    assert faults(case(COD, headers=[*HEADERS[:-1], "prise"])) == [
        ("unknown_column", "grid", [[0, 6]])
    ]
    assert faults(case(COD, limit="high")) == [("not_allowed", "limit", [])]
    survey = {"costs_from": "survey", "survey": {"revenue": "100", "fuel": "lots"}}
    assert faults(case(COD, **survey)) == [("not_allowed", "survey", [])]


def test_cells_are_marked_in_a_sheet_that_is_joined_to_fleets():
    fleets = upload("fleets.csv", "fleet,stock,catch (t)\ntrawl,Cod,1000\ntrawl,Hake,2000\n")
    given = case(COD, HAKE.replace("1.2", "0"), fleets=fleets)
    assert faults(given) == [("out_of_range", "grid", [[2, 2]])]


def test_a_file_that_is_named_as_the_grid_keeps_its_notes():
    file = upload(f"{GRID}.csv", "stock,catch (kg)\ncod,5000\n")
    assert [said["code"] for said in opened(Opening(files=[file]))["remarks"]] == [
        "units_converted"
    ]


def test_a_named_fisherys_simulation_says_that_profit_is_a_percentage(monkeypatch):
    monkeypatch.setattr(answers, "REPLICATES", 4)
    monkeypatch.setitem(sentences.SENTENCES, "profit_in_percent", "Reworded.")
    assert "Fishery North: Reworded." in answers.simulation(case(COD, HAKE), None)["simulation"]


def test_the_comparison_has_what_is_advised_and_not_what_was_given():
    (compared,) = answers.headline(case(COD, HAKE), None)["compared"]
    assert [compared["headings"].index(each) for each in compared["advised"]] == [4, 5, 7]
