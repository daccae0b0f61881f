"""The app as an adviser uses it, in a real browser. Files in this module are made up."""

import base64
import io
import re
from pathlib import Path

import docx
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

import fishtargets

# Each needs the app to be started, and most need a browser.
pytestmark = pytest.mark.long

EXPORT = """FishStock,SpeciesName,Year,StockSize,FishingPressure,Catches,FMSY,MSYBtrigger,Blim
cod.27.47d20,Gadus morhua,2020,41000,0.47,25000,0.28,97777,69841
cod.27.47d20,Gadus morhua,2021,38000,0.448,24000,0.28,97777,69841
cod.27.47d20,Gadus morhua,2022,39500,,,0.28,97777,69841
had.27.46a20,Melanogrammus aeglefinus,2020,300000,0.23,40000,0.24,189734,136541
had.27.46a20,Melanogrammus aeglefinus,2021,412059,0.211,44000,0.24,189734,136541
had.27.46a20,Melanogrammus aeglefinus,2022,420000,,,0.24,189734,136541
"""
REVENUE = "stock,revenue (million euros)\nGadus morhua,60.3\nhad.27.46a20,39.6\n"
SURVEY = {"revenue": 1000, "crew": 300, "fuel": 200, "repairs": 90, "fixed": 130}
TRAWL = """Species,B/B0,F/FMSY,FMSY,Catch (t),Price ($/kg),Max age
Redfish,0.15,0.4,0.10,90,3.5,35
Flathead,0.6,1.2,0.15,3000,5,20
Dory,,,,300,9,12
"""
MARKUP = '<img src=x onerror=alert(1)> & "</script>'
expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser, app):
    """A script error, a dialog or a request to anywhere else fails the test."""
    context, home = browser.new_context(), f"http://127.0.0.1:{app.port}"
    page, faults = context.new_page(), []
    page.set_default_timeout(90_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith((home, "data:", "blob:")) or faults.append(r.url))
    page.goto(f"{home}/app")
    settle(page)
    yield page
    context.close()
    assert not faults


def settle(page):
    page.wait_for_selector("#advice[aria-busy=false]")


def drop(page, name, text):
    script = """([name, text]) => {
        const held = new DataTransfer();
        held.items.add(new File([text], name));
        return held;
    }"""
    with page.expect_response("**/app/open"):
        held = page.evaluate_handle(script, [name, text])
        page.dispatch_event("#drop", "drop", {"dataTransfer": held})
    expect(page.locator("#source")).not_to_contain_text("Reading")
    settle(page)


def paste(page, cell, text):
    cell.evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )
    settle(page)


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    settle(page)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    return Path(download.value.path()).read_bytes()


def shown(page, heading):
    headings = page.locator("#lead thead th").all_text_contents()
    at = next(at for at, text in enumerate(headings) if re.search(heading, " ".join(text.split())))
    return page.locator(f"#lead tbody tr > :nth-child({at + 1})").all_inner_texts()


def catches(advice):
    return [float(f"{catch:.3g}") for catch in advice.stocks["catch_advice"]]


def catches_shown(page):
    return [
        float(text.lstrip("~").replace(",", ""))
        for text in shown(page, "Next year's catch|Catch in")
    ]


def tables(html):
    """Every table of figures, and the recommendation."""
    found = re.findall(r'<table.*?</table>|<p class="callout">.*?</p>', html, re.S)
    return [table for table in found if "b_trigger" not in table and "f_msy" not in table]


def test_from_a_dropped_export_to_a_report_with_the_command_lines_figures(page, run, write):
    assert "The advice is 65% of today's effort" in page.inner_text("#lead")
    drop(page, "north.csv", EXPORT)
    page.set_input_files("#revenue", write(REVENUE, "revenue.csv"))
    expect(page.locator("#source")).to_contain_text("from north.csv, revenue.csv")
    page.get_by_label("Economic survey").check()
    for line, amount in SURVEY.items():
        page.get_by_label(line.capitalize(), exact=True).fill(str(amount))
    settle(page)
    page.get_by_label("Author").fill("The secretariat")
    report = downloaded(page, "Download the report").decode()

    write("item,amount\n" + "".join(f"{k},{v}\n" for k, v in SURVEY.items()), "survey.csv")
    files = write(EXPORT, "north.csv"), "--revenue", "revenue.csv", "--costs", "survey.csv"
    run("advise", *files, "--out", "typed.html")
    run("advise", *files, "--out", "typed.xlsx")
    assert len(tables(report)) >= 7
    assert tables(report) == tables(Path("typed.html").read_text("utf-8"))
    assert "<h1>North: advice</h1>" in report
    assert "The secretariat, " in report
    workbook = io.BytesIO(downloaded(page, "All figures, for Excel"))
    typed = pd.read_excel("typed.xlsx", "targets")
    pd.testing.assert_frame_equal(pd.read_excel(workbook, "targets"), typed, rtol=1e-9)
    assert catches_shown(page) == [float(f"{catch:.3g}") for catch in typed["catch_advice"]]
    assert docx.Document(io.BytesIO(downloaded(page, "For Word"))).tables
    again = fishtargets.advise(write(downloaded(page, "The sheet"), "sheet.xlsx"))
    assert again.stocks["catch_advice"].tolist() == pytest.approx(typed["catch_advice"], rel=1e-9)


def test_a_faulty_sheet_is_marked_in_its_cells_and_mended_by_keyboard(page, write):
    drop(page, "trawl.csv", "A title\n" + TRAWL.replace("0.6,", "o.6,").replace(",300,", ",-300,"))
    marked = page.locator("#grid [aria-invalid=true]")
    assert [cell.input_value() for cell in marked.all()] == ["o.6", "-300"]
    assert not page.inner_text("#lead")
    assert page.get_by_role("button", name="Download the report").is_disabled()
    page.get_by_role("button", name="Go to the cell").first.press("Enter")
    first = page.evaluate("document.activeElement.value")
    assert first in ("o.6", "-300")
    marked.first.focus()
    page.keyboard.press("Control+a")
    page.keyboard.type("0.6")
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    page.keyboard.type("300")
    enter(page, "Cost share", "seventy")
    expect(page.get_by_label("Cost share", exact=True)).to_have_attribute("aria-invalid", "true")
    enter(page, "Cost share", "70%")
    assert not marked.count()
    advice = fishtargets.advise(write(TRAWL), current_cost_share=0.7)
    assert catches_shown(page) == catches(advice)
    assert shown(page, "Years to rebuild")[0] == f"{advice.stocks['rebuild_years'][0]:.0f}"


def test_sliders_a_comparison_and_a_simulation_outlive_a_reload(page, write):
    drop(page, "trawl.csv", TRAWL)
    enter(page, "Cost share", "30%")
    sheet, before = write(TRAWL), catches_shown(page)
    page.get_by_role("button", name="Keep this case").click()
    page.fill("#safety", "99")
    settle(page)
    safer = catches(fishtargets.advise(sheet, current_cost_share=0.3, safety=0.99))
    assert catches_shown(page) == safer != before
    page.fill("#effort", "119")
    page.press("#effort", "ArrowRight")
    page.get_by_label("Author").fill("Kept")
    page.get_by_role("button", name="Test by simulation").click()

    page.reload()
    settle(page)
    asked = fishtargets.advise(sheet, current_cost_share=0.3, safety=0.99, effort=1.2)
    assert catches_shown(page) == catches(asked)
    assert "is not the advice" in page.inner_text("#lead")
    assert page.get_by_label("Author").input_value() == "Kept"
    assert "Safety: 90%, now 99%. Effort: as advised, now 120%." in page.inner_text("#compared")
    row = page.locator("#compared tbody tr").nth(1).locator("td").all_inner_texts()
    assert row[4:6] == [f"{before[1]:,.0f}", f"{catches(asked)[1]:,.0f}"]
    model = {"source": sheet, "current_cost_share": 0.3, "safety": 0.99}
    tested = fishtargets.evaluate({"model": model}, replicates=200).strategies
    expect(page.locator("#simulation table")).to_contain_text("120% of today's effort")
    row = page.locator("#simulation tbody tr").first.locator("td").all_inner_texts()
    assert row[0] == f"{tested['depletion'][0]:.2f}"


def test_pasted_names_with_markup_stay_text_and_undo_brings_the_sheet_back(page):
    quoted = '"' + MARKUP.replace('"', '""') + '"'
    copied = TRAWL.replace(",", "\t").replace(".", ",").replace("Dory", quoted)
    paste(page, page.get_by_label("Header 1", exact=True), copied.replace("\n", "\r\n"))
    page.get_by_label("Fishery", exact=True).fill(MARKUP)
    enter(page, "Cost share", "70%")
    page.get_by_role("button", name="Keep this case").click()
    assert shown(page, "Stock") == ["Redfish", "Flathead", MARKUP]
    assert shown(page, "F/F_MSY")[:2] == ["0.40", "1.20"]
    assert MARKUP in page.inner_text("#compared")
    assert not page.locator("img[src=x]").count()
    assert "<img src=x" not in downloaded(page, "Download the report").decode()
    page.get_by_role("button", name="Undo").click()
    settle(page)
    assert shown(page, "Stock")[0] == "Cod"


def test_another_fishery_does_not_inherit_the_costs_but_the_same_one_keeps_them(page):
    drop(page, "trawl.csv", TRAWL)
    enter(page, "Cost share", "70%")
    for name, text, share in (("trawl.csv", TRAWL, "70%"), ("north.csv", EXPORT, "")):
        drop(page, name, text)
        assert page.get_by_label("Cost share", exact=True).input_value() == share


def test_a_fault_in_the_survey_names_its_line(app):
    survey = {"revenue": "22", "fuel": "4 million"}
    case = {"grid": [["stock", "growth"], ["cod", "low"]], "costs_from": "survey", "survey": survey}
    assert app("/app/advice", case)[1]["errors"][0]["message"].startswith("The survey, fuel: must")


def test_it_fits_a_tablet(page):
    page.set_viewport_size({"width": 768, "height": 1024})
    assert page.evaluate("document.documentElement.scrollWidth") <= 768


def test_it_listens_on_loopback_and_refuses_other_sites(app):
    listening = [c for c in app.process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert [each.laddr.ip for each in listening] == ["127.0.0.1"]
    case, own = {"grid": [["stock", "growth"], ["cod", "low"]]}, f"http://127.0.0.1:{app.port}"
    assert app("/app/advice", case, Origin=own)[0] == 200
    assert app("/app", Host=f"localhost:{app.port}")[0] == 200
    for headers in (
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
    ):
        assert [app(*asked, **headers)[0] for asked in (("/app/advice", case), ("/lookup",))] == [
            403
        ] * 2


def upload(name, content):
    content = content.encode() if isinstance(content, str) else content
    return {"name": name, "content": base64.b64encode(content).decode()}


def test_no_name_is_opened_as_a_file_and_no_answer_names_one(app, write):
    secret = str(write("stock,growth\nSecret,low\n"))
    status, answer = app("/app/open", {"files": [upload(secret, "")]})
    assert status == 422
    assert "Secret" not in str(answer)
    assert app("/app/advice", {"grid": [["stock"]], "fleets": secret})[0] == 422
    assert app("/app/..%2Fcase.py")[0] == app("/app/case.py")[0] == 404
    report = app("/app/advice.html", {"grid": [["stock", "growth"], ["cod", "low"]]})[1].decode()
    assert "generic.bundle" in report
    assert str(Path(fishtargets.__file__).parent) not in report


def test_what_was_said_of_a_file_reaches_the_report(app):
    noted = TRAWL + "Total,,,,3390,,\n"
    case = app("/app/open", {"files": [upload("trawl.csv", noted)]})[1]
    assert [row[0] for row in case["grid"][1:]] == ["Redfish", "Flathead", "Dory"]
    [said] = [each["text"] for each in case["remarks"] if each["code"] == "row_left_out"]
    workbook = app("/app/advice.xlsx", case | {"current_cost_share": "70%"})[1]
    assert said in pd.read_excel(io.BytesIO(workbook), "notes").to_numpy()


def test_the_grid_holds_what_people_can_judge(app):
    grid = [
        ["stock", "status", "trend", "effort_trend", "spr", "revenue_share"],
        ["cod", "overfished", "falling", "risen", "", "60%"],
        ["ling", "", "steady", "", "0.35", "40%"],
    ]
    assert all(f'"{name}": {{'.encode() in app("/app")[1] for name in grid[0])
    text = "".join(",".join(row) + "\n" for row in grid)
    opened = app("/app/open", {"files": [upload("judged.csv", text)]})[1]
    assert set(opened["grid"][0]) >= set(grid[0])
    for share in ("", "70%"):
        stocks = pd.DataFrame(grid[1:], columns=grid[0])
        expected = fishtargets.advise(stocks, current_cost_share=share or None).stocks
        for case in ({"grid": grid}, opened):
            case = case | {"current_cost_share": share}
            assert app("/app/advice", case)[0] == 200
            found = pd.read_excel(io.BytesIO(app("/app/advice.xlsx", case)[1]), "targets")
            assert list(found["target_ratio"]) == pytest.approx(list(expected["target_ratio"]))


def test_an_ambiguous_number_in_the_grid_is_asked_about(app):
    grid = [["stock", "growth", "capacity"], ["cod", "low", "1,500"]]
    status, answer = app("/app/advice", {"grid": grid})
    [error] = answer["errors"]
    assert (status, error["cells"]) == (422, [[1, 2]])
    assert "Decimal mark" in error["message"]


def test_fleets_get_the_command_lines_efforts(app, run):
    run("starter", "north-sea")
    stocks, fleets = (Path("north-sea", name) for name in ("stocks.csv", "fleets.csv"))
    case = app("/app/open", {"files": [upload("stocks.csv", stocks.read_bytes())]})[1]
    case["fleets"] = upload("fleets.csv", fleets.read_bytes())
    found = pd.read_excel(io.BytesIO(app("/app/advice.xlsx", case)[1]), "fleets")
    expected = fishtargets.advise(stocks, fleets=fleets).fleets["effort"]
    assert found["effort"].tolist() == pytest.approx(expected.tolist(), rel=1e-4)
