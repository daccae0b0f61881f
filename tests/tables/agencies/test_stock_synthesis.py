"""Made-up output in Stock Synthesis's two layouts, and a real run's where it is at hand."""

import pytest
from helpers import refused, shared_data

import fishtargets

BASIS = "_abs_F;_with_F=Exploit(bio)"
SERIES = """\
SSB_Virgin 1000 50
SSB_2021 340 30
SSB_2022 320 30
SSB_2023 300 30
SSB_2024 500 90
F_2021 0.1 0.01
F_2022 0.2 0.04
F_2023 0.05 0.01
Bratio_2022 0.8 0.08
Bratio_2023 0.75 0.15
"""
POINTS = """\
annF_Btgt 0.08 0.01
annF_SPR 0.09 0.01
SSB_MSY 250 20
annF_MSY 0.16 0.01
ForeCatch_2023 30 1
ForeCatch_2024 40 1
"""
SUMMARY = f"""\
#V3.30.22;_safe
ling_data.ss #_DataFile
#_Derived_Quantities
#_F Basis= {BASIS}
{SERIES}#_Mgmt_Quantity
{POINTS}TotCatch_2021 50 0.0
TotCatch_2022 70 0.0
TotCatch_2023 30 0.0
"""
REPORT = f"""\
#V3.30.22;_safe
Data_File: ling_data.ss
DEFINITIONS report:1
End_year: 2022

DERIVED_QUANTITIES report:6
F_report_basis: {BASIS}
Label Value  StdDev (Val-1.0)/Stddev  CumNorm
{SERIES}{POINTS}
TIME_SERIES report:16
Area Yr Era Seas dead(B):_1 retain(B):_1 dead(N):_1 dead(B):_2 retain(B):_2
1 2021 TIME 1 50 50 9 0 0
1 2022 TIME 1 30 30 9 10 10
1 2022 TIME 2 20 20 9 10 10
1 2023 FORE 1 30 30 9 0 0

"""
EXPECTED = {"biomass": 300, "b0": 1000, "b_msy": 250, "biomass_cv": 0.2}
EXPECTED |= {"f": 0.2, "f_msy": 0.16, "f_cv": 0.2, "catch": 70}


def figures(*files, **options):
    sources = fishtargets.sheet(*files, **options).sources
    return dict(zip(sources.figure, sources.value, strict=True))


@pytest.mark.parametrize("text", [SUMMARY, REPORT])
def test_the_last_estimated_year_is_taken_and_no_forecast(write, text):
    path = write(text, "ss_summary.sso")
    assert figures(path) == pytest.approx(EXPECTED)
    assert list(fishtargets.sheet(path).stocks["stock"]) == ["ling"]
    mean = figures(path, average_years=2)
    assert [mean[name] for name in ("biomass", "f", "catch")] == pytest.approx([310, 0.15, 60])
    for saved in (text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16")):
        assert figures(write(saved, "run.txt")) == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("basis", "ratio"),
    [
        ("(F)/(Fmsy)", 0.2),
        ("(F)/(F_at_B40%)", 0.2 * 0.08 / 0.16),
        ("(F)/(F45%SPR)", 0.2 * 0.09 / 0.16),
        ("(F)/(Fmsy);log", None),
        ("something new", None),
    ],
)
def test_f_is_read_on_its_own_basis(write, basis, ratio):
    path = write(SUMMARY.replace("_abs_F", basis), "ss_summary.sso")
    advice = fishtargets.advise(path, current_cost_share=0.5)
    if ratio is None:
        assert advice.warnings[0].code == "f_basis_unknown"
        assert "current_f_fmsy" in advice.stocks.inferred[0]
    else:
        assert advice.stocks.current_f_fmsy[0] == pytest.approx(ratio)


def test_discards_and_a_retrospective_run_are_read_from_the_report(write):
    discarding = REPORT.replace("1 2022 TIME 1 30 30", "1 2022 TIME 1 30 16")
    assert figures(write(discarding, "Report.sso"))["discard_share"] == 0.2
    peeled = REPORT.replace("End_year: 2022", "End_year: 2022\nRetro_year: 2021")
    assert figures(write(peeled, "Report.sso"))["biomass"] == 320


@pytest.mark.parametrize("end", ["#_Derived", "F_2022"])
def test_output_that_was_cut_short_is_refused(write, end):
    with refused("no_status" if end == "#_Derived" else "cut_short"):
        fishtargets.sheet(write(SUMMARY[: SUMMARY.index(end)], "ss_summary.sso"))


def test_a_run_is_named_by_its_folder_and_found_within_a_longer_name(tmp_path):
    paths = [tmp_path / name / "Report.sso" for name in ("dover", "sablefish")]
    for path in paths:
        path.parent.mkdir()
        path.write_text(REPORT.replace("ling_data.ss", "data.ss"))
    revenue = {"stock": ["Sablefish", "Dover sole"], "revenue": [3, 1]}
    stocks = fishtargets.advise(*paths, revenue=revenue, current_cost_share=0.5).stocks
    assert dict(zip(stocks["stock"], stocks.revenue_share, strict=True)) == pytest.approx(
        {"dover": 0.25, "sablefish": 0.75}
    )


@pytest.mark.parametrize("name", ["ss_summary.sso", "Report.sso"])
def test_petrale_sole_is_as_its_assessment_has_it(name):
    advice = fishtargets.advise(shared_data(f"assessments/petrale/{name}"), current_cost_share=0.5)
    [stock] = advice.to_dict()["stocks"]
    assert round(stock["current_depletion"], 3) == 0.277
    assert round(stock["current_f_fmsy"], 2) == 1.38
    assert round(stock["msy_depletion"], 3) == 0.265
    assert (round(stock["catch"]), stock["below_limit_today"]) == (3060, False)
