"""F and effort in the advice on a sheet of lookups."""

import re

import numpy as np
import pandas as pd
import pytest

import fishtargets
from fishtargets.commands.advise.result import first_pages
from fishtargets.rules.lookup import EFFORT_FIGURES

PLAIN = """stock,relative_pressure,current_cost_share,revenue_share
tiger flathead,lighter,0.7,{}
redfish,much harder,,{}
john dory,about the same,,{}
"""
MIXED = """fishery,stock,relative_pressure,growth,current_cost_share,current_ratio,current_f_fmsy
plain,cod,harder,,0.7,,
report,ling,,low,,,
assessed,hake,,,0.6,0.9,1.2
"""


def percentages(text):
    return [int(figure) for figure in re.findall(r"(\d+)%(?! interval)", text)]


@pytest.mark.parametrize(
    ("shares", "weights"),
    [
        (("0.7", "0.1", "0.2"), (7, 1, 2)),
        (("0.7..0.9", "low", ""), (0.8, 0.025, 0.175)),
        (("", "", ""), (1, 1, 1)),
    ],
)
def test_the_best_effort_is_the_mean_of_the_rows_by_revenue(write, shares, weights):
    advice = fishtargets.advise(write(PLAIN.format(*shares)))
    assert advice._effort_weights == pytest.approx(np.divide(weights, sum(weights)))
    efforts = np.average(advice.stocks[list(EFFORT_FIGURES[3:])], axis=0, weights=weights)
    words, table, *_ = first_pages(advice)[None]
    assert percentages(words.text[0]) == np.rint(100 * efforts).tolist()
    ends = advice.stocks[list(EFFORT_FIGURES[:3])].to_numpy()
    assert [row[-1] for row in table.table.rows] == [
        "{:.2f} ({:.2f}-{:.2f})".format(*e) for e in ends
    ]


def test_the_terminal_shows_both_within_100_columns(write, run):
    sheet = write(PLAIN.format(0.7, 0.1, 0.2))
    shown, advice = run("advise", sheet).stdout, fishtargets.advise(sheet)
    assert max(map(len, shown.splitlines())) <= 100
    assert first_pages(advice)[None][0].text[0] in " ".join(shown.split())
    assert all(f"{f:.2f} (" in shown for f in advice.stocks["f_ratio_mean"])


@pytest.mark.long
def test_they_come_last_in_a_mixed_sheet_and_are_blank_for_other_rows(write, tmp_path):
    for name, read in (
        ("out.csv", pd.read_csv),
        ("out.xlsx", lambda p: pd.read_excel(p, "targets")),
    ):
        advice = fishtargets.advise(write(MIXED), out=tmp_path / name)
        table = read(tmp_path / name)
        assert list(table["method"]) == ["network", "network", "assessment"]
        assert tuple(table.columns[-6:]) == EFFORT_FIGURES
        assert table.iloc[:, -6:].notna().sum(axis=1).tolist() == [6, 0, 0]
    assert [row["effort_mean"] for row in advice.to_dict()["stocks"][1:]] == [None, None]
    assert not first_pages(advice)["report"][0].text
    words = pd.read_excel(tmp_path / "out.xlsx", "headings").set_index("header")["in words"]
    for figures in (EFFORT_FIGURES[:3], EFFORT_FIGURES[3:]):
        assert len({words[name].split(":")[0] for name in figures}) == 1
