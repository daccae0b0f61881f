import csv
import io
from datetime import date

import openpyxl
import pytest
from helpers import refused
from matplotlib.figure import Figure

import fishtargets
from fishtargets import advise

NAMES = ["<script>alert(1)</script>", "=1+1", r"$\frac{a$ 鱈", "{{ 7 * 7 }}\x07"]
SHEET = {
    "stock": NAMES,
    "fishery": ["</h2><img src=x onerror=alert(2)>"] * 3 + ["@other"],
    "growth": "low",
    "catchability": ["low", "high", None, "average"],
    "revenue_share": [0.6, 0.1, 0.3, None],
    "optimum_cost_share": ["0.2..0.3", None, None, None],
}


@pytest.mark.long
def test_the_report_is_whole_and_names_stay_text(tab, tmp_path):
    path = tmp_path / "report.html"
    advice = advise(SHEET, out=path, seed=42)
    tab.goto(path.as_uri())
    text = tab.inner_text("body")
    assert all(name.strip("\x07") in text for name in (*NAMES, SHEET["fishery"][0]))
    assert tab.locator("script").count() == 0
    assert tab.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    shown = tab.locator("td strong").all_inner_texts()
    assert shown == [f"{target:.2f}" for target in advice.stocks.target_depletion]
    for part in (
        f"limited by {advice.fisheries[0].binding_stock}",
        "20%..30%",
        "Assumptions",
        "measure next",
    ):
        assert part in text
    reproduce = tab.locator("dl").last.inner_text()
    assert all(part in reproduce for part in (fishtargets.__version__, "generic.bundle", "42"))


@pytest.mark.long
def test_the_same_advice_gives_the_same_report(tmp_path):
    day = None
    while day != date.today():  # A report is dated, so both must be of one day.
        day = date.today()
        for name in ("a.html", "b.html"):
            advise(SHEET, out=tmp_path / name)
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_the_workbook_holds_numbers_and_no_formulas(tmp_path):
    advice = advise(SHEET, out=tmp_path / "advice.xlsx")
    book = openpyxl.load_workbook(tmp_path / "advice.xlsx")
    assert book.sheetnames == [
        "targets",
        "summary",
        "measure next",
        "inputs",
        "at a glance",
        "notes",
        "headings",
    ]
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)
    columns = {name: values for name, *values in zip(*book["targets"].values, strict=True)}
    assert columns["stock"][:3] == NAMES[:3]
    assert columns["target_depletion"] == pytest.approx(list(advice.stocks.target_depletion))


def test_the_csv_is_inert(tmp_path):
    advise(SHEET, out=tmp_path / "advice.CSV")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "advice.CSV").read_text("utf-8-sig"))))
    assert (rows[1]["stock"], rows[3]["fishery"]) == ("'=1+1", "'@other")


def test_nothing_is_lost_to_a_bad_request(write, tmp_path):
    sheet, old = write("stock,growth\ncod,low"), write("old", "report.html")
    for source, out, refusal in (
        (sheet, sheet, refused("cannot_write", file=sheet.name)),
        (
            sheet,
            tmp_path / "report.pdf",
            refused("not_allowed", ".csv", ".xlsx", ".html", name="out"),
        ),
        (
            {"stock": range(1001), "growth": "low"},
            old,
            refused("too_large", "1,000"),
        ),
    ):
        with refusal:
            advise(source, out=out)
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == [
        "old",
        "stock,growth\ncod,low",
    ]


def test_plots_draw_the_advice():
    advice, name = advise(SHEET), SHEET["fishery"][0]
    lines = {
        line.get_label(): line
        for line in fishtargets.plot_targets(advice, fishery=name).axes[0].lines
    }
    assert list(lines["Target"].get_xdata()) == list(advice.stocks.target_depletion[:3])
    styles = [(line.get_linestyle(), line.get_marker()) for line in lines.values()]
    assert len(set(styles)) == len(styles), "colour alone must not tell two things apart"

    whole = advice.fisheries[0]
    lines = {
        line.get_label(): line
        for line in fishtargets.plot_profit(advice, fishery=name).axes[0].lines
    }
    point = lines[f"Advised, limited by {whole.binding_stock}"].get_xydata()[0]
    assert point == pytest.approx([whole.effort / whole.best_effort, 1 - whole.limit_cost])
    with refused("wrong_method"):
        fishtargets.plot_profit(advice, fishery="@other")
    with refused("not_allowed", name="fishery"):
        fishtargets.plot_targets(advice)


def test_plots_draw_the_bundle():
    rules = fishtargets.rules_of_thumb().query("tree == 'revenue share under 5%'")
    tree = fishtargets.plot_tree(revenue_share="1%")
    leaves = [text.get_text()[:3] for text in tree.axes[0].texts if "B_MSY" in text.get_text()]
    assert leaves == [f"{ratio:.1f}" for ratio in rules.ratio]
    found = fishtargets.sensitivity(growth="low")
    bars = fishtargets.plot_sensitivity(found)
    assert [bar.get_width() for bar in bars.axes[0].containers[0]] == list(found.variance_share)
    for figure in (
        tree,
        bars,
        fishtargets.plot_network(),
        fishtargets.plot_distribution(fishtargets.lookup()),
    ):
        assert isinstance(figure, Figure)
        figure.savefig(io.BytesIO(), format="png", dpi=30)
