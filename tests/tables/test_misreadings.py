"""Files that could be misread in silence, each with its right value."""

import csv
import io
import json
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from helpers import for_any, long, refused, says
from hypothesis import given
from hypothesis import strategies as st

import fishtargets
from fishtargets import InputError
from fishtargets.assessment.fitting import posterior
from fishtargets.base.cells import bounds
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.spelling import edits
from fishtargets.tables.formats.csv_writing import csv_text
from fishtargets.tables.stocks import STOCK_SCHEMA, read_sheet

CPUE = [2.43, 2.36, 2.16, 1.82, 1.70, 1.36, 1.03, 0.89, 0.80, 0.84, 0.93, 1.07, 1.13]
CATCH = [600, 900, 1400, 1900, 2300, 2400, 2000, 1500, 900, 600, 500, 500, 600]
# Every character that is not a digit, but that Unicode can spell with one.
FALSE_DIGITS = [
    letter
    for letter in map(chr, range(0x80, 0x3400))
    if not letter.isdecimal() and any(map(str.isdecimal, unicodedata.normalize("NFKC", letter)))
]


def cell(column, text):
    sheet = read_sheet({"stock": ["cod"], column: [text]})
    [read] = sheet.columns[STOCK_SCHEMA.name_of(column)].tolist()
    return read, [*sheet.warnings, *sheet.notes]


def series(years, stocks="Pink ling"):
    return {"stock": stocks, "year": years, "catch": CATCH, "cpue": CPUE}


@pytest.fixture(scope="module")
def plain_fit():
    """Fits here are compared by their best values, so few draws will do."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(posterior, "DRAWS", 1000)
        patch.setattr(posterior, "_DRAWS_A_PEEL", 100)
        yield fishtargets.fit(series(list(range(2005, 2018))))


def runs(years, strategies=("Status quo",) * 4):
    return {"strategy": strategies, "replicate": [1, 1, 2, 2], "year": years * 2, "b": [1, 3, 3, 3]}


@pytest.mark.parametrize("mark", ["¹", "²³", "⁽¹⁾", " ⁴", "ᵃ", "*", "†", " (a)", "[1]", "①"])
def test_a_footnote_mark_is_left_out_with_a_warning(mark):
    limits = {"stock": ["Cod", "Haddock"], "catch": [400, 900], "catch_limit": [f"200{mark}", 1200]}
    result = fishtargets.choke({"fleet": "Otter", **limits})
    assert list(result.stocks["catch_limit"]) == [200, 1200]
    assert says(result.warnings[0], "footnote_left_out", "row 1", "catch_limit")


@for_any(
    st.integers(1, 9999),
    st.sampled_from(FALSE_DIGITS),
    st.sampled_from(["{}{}", "{1}{0}"]),
    quick=25,
)
@pytest.mark.long
def test_no_mark_is_ever_read_as_a_digit(number, mark, form):
    text = form.format(number, mark)
    try:
        read, said = cell("catch", text)
    except InputError:
        read = None
    assert read is None or (bounds(read) == (number, number) and says(said[0], "footnote_left_out"))
    with refused("not_allowed", "plain digits", name="capacity"):
        fishtargets.lookup(capacity=text)


@pytest.mark.parametrize("text", ["10³", "1.2x10³", "5k", "3b", "200t"])
def test_a_power_or_a_multiple_is_no_footnote(text):
    with refused("not_allowed", rows=[1], column="catch"):
        cell("catch", text)


@pytest.mark.parametrize(
    ("column", "text", "terms"),
    [
        ("current_depletion", "<0.2", [(1, 0, 0.2)]),
        ("current_depletion", "~0.4", [(1, 0.4, 0.4)]),
        ("current_depletion", "0.4 ± 0.1", [(1, 0.3, 0.5)]),
        ("current_depletion", "0,4 +/- 0,1", [(1, 0.3, 0.5)]),
        ("current_depletion", "40% ± 10", [(1, 0.3, 0.5)]),
        ("current_depletion", "0.3 (0.2-0.5)", [(0.5, 0.2, 0.3), (0.5, 0.3, 0.5)]),
        ("current_depletion", "0.3 [0.2, 0.5]", [(0.5, 0.2, 0.3), (0.5, 0.3, 0.5)]),
        ("current_depletion (%)", "30 (20\u201350)", [(0.5, 0.2, 0.3), (0.5, 0.3, 0.5)]),
        ("current_depletion (%)", "<2", [(1, 0, 0.02)]),
        ("current_depletion", "0.45a", [(1, 0.45, 0.45)]),
        ("revenue_share", "<1%", [(1, 0, 0.01)]),
        ("revenue_share", ">60%", [(1, 0.6, 1)]),
        ("revenue_share", "0.05 ± 0.1", [(1, 0, 0.15)]),
        ("catch", "1 200 (900-1 500)", [(0.5, 900, 1200), (0.5, 1200, 1500)]),
        ("limit", "0.2 ± 0.05", [(1, 0.2, 0.2)]),
    ],
)
def test_a_hedged_number_is_read_and_the_output_says_how(column, text, terms):
    read, said = cell(column, text)
    assert [(term.weight, term.low, term.high) for term in read] == terms
    assert said[0].code in ("hedge_read", "footnote_left_out")
    assert said[0].facts["readings"]


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        (">0.5", refused("not_allowed", "both ends", column="current_depletion")),
        (
            "0.6 (0.2-0.5)",
            refused("not_allowed", "within the interval", column="current_depletion"),
        ),
        ("0.4 ± 10%", refused("ambiguous_percent", column="current_depletion")),
        ("lowish", refused("not_allowed", "range of them (a..b)", column="current_depletion")),
    ],
)
def test_a_hedge_with_no_one_meaning_is_refused(text, refusal):
    with refusal:
        cell("current_depletion", text)


@pytest.mark.parametrize("method", ["network", "fishery", "assessment"])
@pytest.mark.parametrize("column", ["F/F_MSY", "B/B_MSY"])
def test_a_ratio_of_90_is_refused_and_90_percent_is_read(method, column):
    def advice(values, header=column):
        sheet = {"stock": ["Cod", "Ling"], header: values, "revenue_share": [0.6, 0.4]}
        return fishtargets.advise(sheet, method=method, current_cost_share=0.5).to_dict()["stocks"]

    with refused("not_allowed", "0.9", "90%"):
        advice([90, 80])
    assert advice(["90%", "80%"]) == advice([90, 80], f"{column} (%)") == advice([0.9, 0.8])
    assert says(cell(column, 25)[1][0], "ratio_looks_like_percentage")


@pytest.mark.parametrize("form", ["{}/{:02}", "{}-{:02}", "{}\u201320{:02}"])
@pytest.mark.long
def test_seasons_are_years_in_fits(form, plain_fit):
    years = list(range(2005, 2018))
    fitted = fishtargets.fit(series([form.format(year, (year + 1) % 100) for year in years]))
    assert fitted.stocks.equals(plain_fit.stocks)
    assert says(fitted.notes[0], "seasons_as_years", "2005")


def test_seasons_are_ordered_and_filtered_in_simulations():
    table = runs(["2000/01", "1999/00"])
    assert fishtargets.viability(table, require="b>2", time="last").strategies.viability[0] == 0.5
    early = fishtargets.viability(table, require="b>2", where="year<2000")
    assert early.strategies.viability[0] == 1
    with refused("not_a_year", column="year"):
        fishtargets.viability(runs(["2000/05", "2005/10"]), require="b>2")


@pytest.mark.long
def test_seasons_are_years_in_the_reef_tables(tmp_path):
    fishtargets.starter("reef-line", out=tmp_path / "reef")
    before = fishtargets.reconcile(tmp_path / "reef", years=1).to_dict()
    for name in ("catches", "efforts"):
        path = tmp_path / "reef" / f"{name}.csv"
        rows = list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))
        seasons = [row | {"year": f"{row['year']}/{int(row['year']) + 1}"} for row in rows]
        path.write_text(csv_text(seasons), "utf-8")
    after = fishtargets.reconcile(tmp_path / "reef", years=1).to_dict()
    assert after["summary"] == before["summary"]


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", "  ", " \u200b", "_x000D_\n", "\t"])
def test_a_space_that_cannot_be_seen_does_not_split_a_name(space):
    names = ["Status quo"] * 3 + [f"Status{space}quo"]
    result = fishtargets.viability(runs([1, 2], names), require="b>2")
    assert result.strategies[["strategy", "viability"]].to_numpy().tolist() == [["Status quo", 0.5]]
    assert list(read_sheet({"stock": names[-1:]}).stocks) == ["Status quo"]


def test_a_misspelt_name_is_shown_beside_the_usual_one():
    stocks = ["Pink ling"] * 3 + ["Pink lnig"] + ["Pink ling"] * 9
    with refused("spelt_two_ways", "'Pink lnig'", "'Pink ling'", rows=[4], column="stock"):
        fishtargets.fit(series(list(range(2005, 2018)), stocks))
    with refused("spelt_two_ways", "'Low effort'", "'Low efort'"):
        fishtargets.viability(runs([1, 2], ["Low effort"] * 3 + ["Low efort"]), require="b>2")
    limits = {"fleet": ["Otter", "Ottre"], "stock": "Cod", "catch": [4, 5], "catch_limit": 2}
    assert says(fishtargets.choke(limits).warnings[0], "similar_names", "'Otter'", "'Ottre'")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["带鱼", "小黄鱼", "大黄鱼", "银鲳"], "gbk"),
        (["Merluza nº 1", "Rape 2ª"], "cp1252"),
        (["Gładzica", "Śledź"], "cp1250"),
        (["ปลาทู", "ปลากะพง"], "cp874"),
        (["고등어", "갈치"], "cp949"),
    ],
)
def test_the_likelier_code_page_is_chosen(write, names, encoding):
    text = "\n".join(["stock,growth", *(f"{name},low" for name in names)])
    assert list(read_sheet(write(text.encode(encoding))).stocks) == names


OTHER_MEANINGS = """Flim Fpa Bpa F_MEY B_MEY B/B_MEY F/Flim B/Blim MSY Ftarget Btarget SSB_MEY
growth_K price_sd cost_cv catch_sd catch_rate current_rate limit_rate min_age stock_code fishers
capacity2 model_id Fmsy_upper current_effort F/F_MEY stock_size"""


@pytest.mark.parametrize("header", OTHER_MEANINGS.split())
def test_a_hint_never_suggests_a_column_of_another_meaning(header):
    sheet = read_sheet({"stock": ["cod"], header: [0.3]})
    assert not sheet.given(*QUANTITIES).any()
    [said] = [*sheet.warnings, *sheet.notes]
    assert said.code in ("unknown_columns", "similar_column")
    assert "Did you mean" not in said


def test_fmsy_is_the_reference_point_and_not_the_ratio():
    sheet = read_sheet({"stock": ["cod"], "F": [0.448], "FMSY": [0.28]})
    assert [name for name in QUANTITIES if sheet.given(name).any()] == ["f", "f_msy"]


@given(st.sampled_from(["catchability", "revenue_share", "current_depletion"]), st.integers(1, 5))
def test_a_dropped_or_swapped_letter_is_still_a_slip(name, at):
    for slip in (name[:at] + name[at + 1 :], name[:at] + name[at + 1] + name[at] + name[at + 2 :]):
        if slip != name:
            assert edits(slip, name) == 1
            with refused("unknown_column", f"'{name}'", headers=[slip]):
                read_sheet({"stock": ["cod"], slip: [0.3]})


@given(st.text(st.characters(max_codepoint=0x2100, exclude_categories=["Cs"]), max_size=8))
def test_no_control_character_passes_into_csv(text):
    written = csv_text([{f"a{text}": f"b{text}"}])
    assert [c for c in written if unicodedata.category(c) == "Cc"] == ["\n", "\n"]


def test_names_stay_text_in_a_table_of_runs(tmp_path):
    sheet = {"stock": ["=cod\x1b[2J"], "current_depletion": 0.4, "current_cost_share": 0.5}
    table = tmp_path / "runs.csv"
    fishtargets.evaluate(sheet, replicates=2, years=3, workers=1, table=table)
    assert "\x1b" not in table.read_text("utf-8-sig")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("form", ["json", *long("table", "csv")])
def test_a_full_disk_under_standard_output_gives_a_message(form):
    words = [sys.executable, "-m", "fishtargets", "levels", "--format", form]
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    message, *as_json = ended.stderr.splitlines()
    assert ended.returncode == 2
    assert message == "Error: cannot write the result: no space left on device"
    codes = [each["code"] for line in as_json for each in json.loads(line)["errors"]]
    assert codes == ["cannot_write"] * (form == "json")


@pytest.mark.parametrize("name", ["advice.csv", "advice.xlsx"])
@pytest.mark.long
def test_a_file_that_does_not_fit_gives_a_message_and_leaves_nothing(tmp_path, name):
    resource = pytest.importorskip("resource")
    ended = subprocess.run(
        [sys.executable, "-m", "fishtargets", "advise", "--example", "--out", tmp_path / name],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
        text=True,
    )
    assert ended.returncode == 2
    assert ended.stderr == f"Error: cannot write {tmp_path / name}: file too large\n"
    assert not list(tmp_path.iterdir())


def test_a_catch_left_in_kilograms_is_pointed_out():
    sheet = {"stock": ["Cod", "Had"], "SSB (t)": 40_000, "Bmsy": 50_000, "F": 0.3, "Fmsy": 0.25}
    sheet |= {"catch (t)": [16_000_000, 18_000], "price": 1}
    [warning] = fishtargets.advise(sheet, current_cost_share=0.6, exact=True).warnings
    assert (warning.code, warning.facts["stocks"]) == ("check_catch_unit", ["Cod"])
    with refused("ambiguous_unit"):
        read_sheet({"stock": ["Cod"], "SSB (Mt)": 3.9})


def test_a_groups_subtotal_is_suspect():
    sheet = {"stock": ["Cod", "Had", "Roundfish", "Sole", "Dab"], "catch": [16, 18, 34, 9, 70]}
    [warning] = read_sheet(sheet | {"B/B0": [0.2, 0.4, None, 0.3, None]}).warnings
    assert says(warning, "row_is_a_subtotal", "row 3", "'Roundfish'")


@pytest.mark.long
def test_a_fit_in_kilograms_is_not_read_back_as_tonnes(tmp_path, plain_fit):
    table = {"year": range(2005, 2018), "catch (kg)": [1000 * catch for catch in CATCH]}
    fishtargets.fit(table | {"stock": "Ling", "cpue": CPUE}, out=tmp_path / "fit.csv")
    tonnes = plain_fit.stocks.capacity[0]
    capacity = read_sheet(tmp_path / "fit.csv").columns["capacity"].numbers[0]
    assert capacity == pytest.approx(tonnes, rel=1e-3)
