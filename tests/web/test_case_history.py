"""The app keeps the stocks' past beside the cells of its sheet."""

import base64

import pytest

from fishtargets.web.case import AdviceCase
from fishtargets.web.opening import Opening, opened, opened_example

EXPORT = """\
FishStock,AssessmentYear,Year,StockSize,FishingPressure,Catches,FMSY,Blim
cod,2022,2020,60000,0.5,25000,0.28,69841
cod,2022,2021,50000,0.4,20000,0.28,69841
cod,2022,2022,40000,,,0.28,69841
had,2022,2021,400000,0.2,44000,0.24,136541
had,2022,2022,420000,,,0.24,136541
"""


def upload(text):
    return {"name": "file.csv", "content": base64.b64encode(text.encode()).decode()}


def test_an_exports_past_outlasts_added_prices_and_removed_stocks():
    case = opened(Opening(files=[upload(EXPORT)]))
    case |= opened(Opening(case=case, revenue=upload("stock,price\ncod,3\nhad,2\n")))
    assert case["grid"][1][-4:] == ["2022", "2021", "2021", "2023"]
    sheet = AdviceCase(**case | {"grid": case["grid"][:2]}).sheet()
    assert sheet.history[0].biomass.tolist() == pytest.approx([1.5, 1.25, 1])
    assert not sheet.warnings


def test_the_example_has_its_history_and_a_plain_sheet_clears_it():
    assert AdviceCase(**opened_example()).sheet().has_history.all()
    assert opened(Opening(files=[upload("stock,growth\ncod,low\n")]))["history"] is None
