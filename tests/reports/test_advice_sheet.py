"""The report's first page, its Word form, and the workbook's headings."""

import re
import zipfile
from datetime import date
from pathlib import Path

import docx
import pandas as pd
import pytest
from helpers import refused

import fishtargets

SHEET = """stock,B/B0,F/FMSY,f_msy,catch (t),price ($/kg),current_cost_share (assumed)
Redfish,0.15,0.4,0.10,100,3,0.7
Flat & <b>head,0.6,1.2,0.15,3000,5,
Dory,,,,300,9,
"""


def first_page(file):
    html = Path(file).read_text("utf-8")
    return html[html.index("<h1>") : html.index('class="new-page')]


@pytest.mark.long
def test_page_one_has_all_that_a_committee_decides_on(write, tmp_path):
    out, began = tmp_path / "report.html", date.today()
    advice = fishtargets.advise(write(SHEET, "south_trawl.csv"), out=out, author="The secretariat")
    page, [fishery] = first_page(out), advice.fisheries
    assert "<h1>South trawl: advice</h1>" in page
    assert re.search(rf"The secretariat, \d+ \w+ ({began.year}|{date.today().year})", page)
    said = re.search(r'class="callout">(.*?)</p>', page)[1]
    # What to do, what it gains, and how sure that is.
    assert len(re.findall(r"\.( |$)", said)) == 3
    assert f"The advice is {fishery.effort:.0%} of today&#39;s effort" in said
    worth = (advice.stocks["catch_advice"] * [3000, 5000, 9000]).sum()
    assert f"worth ${worth / 1e6:.2f} million, against $18.0 million today" in page
    redfish = re.findall(r">([^<>\n]+)<", re.search(r"Redfish.*?</tr>", page, re.S)[0])
    assert (redfish[0], redfish[-1]) == ("below limit", f"{advice.stocks['rebuild_years'][0]:.0f}")
    assert 'alt="Plot: Kobe plot"' in page
    assert "is assumed" in re.search(r"<li>(.*?)</li>", page)[1]


@pytest.mark.long
def test_a_price_in_no_stated_unit_gives_no_sum_of_money(write, tmp_path):
    fishtargets.advise(write(SHEET.replace(" ($/kg)", "")), out=tmp_path / "report.html")
    assert "worth" not in first_page(tmp_path / "report.html")


@pytest.fixture(scope="module")
def north_sea_report(tmp_path_factory):
    path = tmp_path_factory.mktemp("north-sea") / "report.html"
    fishtargets.advise("north-sea", example=True, out=path)
    return path


@pytest.mark.long
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_ten_stocks_fit_on_page_one_and_nothing_is_wider_than_the_paper(
    tab, north_sea_report, paper
):
    wide, high = {"A4": (210, 297), "Letter": (216, 279)}[paper]
    pixels = 96 / 25.4
    tab.set_viewport_size({"width": int((wide - 30) * pixels), "height": 900})
    tab.emulate_media(media="print")
    tab.goto(north_sea_report.as_uri())
    assert tab.locator(".new-page").first.bounding_box()["y"] <= (high - 32) * pixels
    assert tab.evaluate("document.documentElement.scrollWidth") <= (wide - 30) * pixels


@pytest.mark.long
def test_the_word_document_has_the_same_advice_and_edits_are_never_overwritten(write, tmp_path):
    sheet, out = write(SHEET), tmp_path / "report.docx"
    advice = fishtargets.advise(sheet, out=out, title="South \x01trawl")
    document = docx.Document(out)
    assert document.paragraphs[0].text.endswith("trawl: advice")
    headings, *rows = ([cell.text for cell in row.cells] for row in document.tables[0].rows)
    assert [row[0] for row in rows] == ["Redfish", "Flat & <b>head", "Dory"]
    at = next(at for at, text in enumerate(headings) if text.startswith("Next year"))
    shown = [float(row[at].lstrip("~").replace(",", "")) for row in rows]
    assert shown == pytest.approx(advice.stocks["catch_advice"].tolist(), rel=0.005)
    assert len(document.inline_shapes) >= 5
    assert b"PAGE" in zipfile.ZipFile(out).read("word/footer1.xml")

    fishtargets.advise(sheet, out=out)
    document.add_paragraph("The chair's remarks")
    document.save(out)
    with refused("cannot_write", file=out.name):
        fishtargets.advise(sheet, out=out)
    assert docx.Document(out).paragraphs[-1].text == "The chair's remarks"


def test_a_workbook_has_readable_headings_beside_the_released_ones(write, tmp_path):
    advice = fishtargets.advise(write(SHEET), out=tmp_path / "advice.xlsx")
    book = pd.read_excel(tmp_path / "advice.xlsx", None)
    assert next(iter(book)) == "targets"
    assert list(book["targets"]) == list(advice.stocks)
    assert "Next year's catch, t" in book["at a glance"]
    described = book["headings"].to_numpy().tolist()
    assert ["targets", "catch_advice", "Next year's catch, or TAC"] in described


def test_the_terminal_leads_with_the_advice_and_gives_the_rest_on_request(run, write):
    brief, full = (run("advise", write(SHEET), *more).stdout for more in ((), ("--details",)))
    assert re.match(r"Effort +\d+% of today's effort", brief)
    assert "Catch options" in full
    assert "Catch options" not in brief
    assert len(brief.splitlines()) <= 40
