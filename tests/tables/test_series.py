"""Series as people hold them come to the same catches and indices."""

import numpy as np
import pandas as pd
import pytest
from helpers import refused, says

from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.series.stocks import Choices, read_series

YEARS = 2000 + np.arange(10)
CATCH = np.arange(10) * 10.0 + 100
FIRST, SECOND = np.linspace(5, 2, 10).round(3), np.r_[np.nan, np.nan, np.arange(8) * 3 + 40]
ERRORS = np.linspace(0.1, 0.28, 10).round(2)
BASE = pd.DataFrame({"year": YEARS, "catch": CATCH})


def read(*sources, errors=None, index=(), absolute=(), timing=(), column=()):
    choices = Choices.of(index, absolute, timing)
    found = read_series(sources, errors, Reading.of(column, ()), choices)
    for error in found.faults.values():
        raise error
    return found


def series(*sources, **options):
    [only] = read(*sources, **options).series.values()
    return only


def long(name="index", value="value"):
    parts = [
        BASE.assign(**{name: "trawl", value: FIRST, "se": ERRORS}),
        BASE.assign(**{name: "line", value: SECOND, "se": np.nan}).dropna(subset=value),
    ]
    return pd.concat(parts).sort_values("year", kind="stable")


def as_files(write, **tables):
    return [write(table.to_csv(index=False), f"{name}.csv") for name, table in tables.items()]


def as_workbook(write, **tables):
    with pd.ExcelWriter(path := write("", "series.xlsx")) as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name, index=False)
    return [path]


INDICES = pd.DataFrame({"Yr": YEARS, "trawl": FIRST, "line": SECOND})
STATED = INDICES.assign(trawl=ERRORS, line=np.nan)
LAYOUTS = {
    "numbered": lambda write: [BASE.assign(cpue1=FIRST, cpue2=SECOND, se1=ERRORS)],
    "named": lambda write: [
        BASE.assign(
            **{"CPUE (trawl)": FIRST, "CPUE (trawl) SE": ERRORS, "Index line": SECOND},
            cpue_upper=9,
            records=np.arange(10),
        )
    ],
    "cv": lambda write: [
        BASE.assign(cpue=FIRST, survey=SECOND, **{"cpue CV (%)": 100 * np.expm1(ERRORS**2) ** 0.5})
    ],
    "long": lambda write: [long()],
    "long by fleet": lambda write: [long("fleet", "cpue")],
    "long beside catches": lambda write: [BASE, long("survey", "obs").drop(columns="catch")],
    "catch as a series": lambda write: [
        pd.concat(
            [
                long("series").drop(columns="catch"),
                BASE.set_axis(["year", "value"], axis=1).assign(series="Catch"),
            ]
        )
    ],
    "JABBA": lambda write: as_files(write, seX=STATED, cpueX=INDICES, catchX=BASE),
    "JABBA's fleets": lambda write: as_files(
        write,
        x_catch=pd.DataFrame({"Year": YEARS, "north": CATCH - 60, "south": 60}),
        x_cpue=INDICES,
        x_se=STATED[::-1],
    ),
    "fleets with a total and a TAC": lambda write: as_files(
        write,
        catch=pd.DataFrame(
            {"Year": YEARS, "north": CATCH - 60, "south": 60, "Total": CATCH, "TAC": 900}
        ),
        cpue=INDICES.assign(Hooks=5000),
        se=STATED,
    ),
    "fleets' columns": lambda write: [
        pd.DataFrame({"Fishing year": YEARS, "catch_trawl": CATCH - 60, "catch_line": 60}).assign(
            cpue=FIRST, cpue_se=ERRORS, cpue_n=300, survey=SECOND
        )
    ],
    "other headers": lambda write: [
        BASE.assign(**{"Std CPUE": FIRST, "Std CPUE se": ERRORS, "Acoustic survey": SECOND})
    ],
    "worksheets": lambda write: as_workbook(write, Catch=BASE, CPUE=INDICES, SE=STATED),
    "discards": lambda write: [long().assign(catch=lambda t: t.catch - 30, discards=30)],
    "landings": lambda write: [long().rename(columns={"catch": "landings"}).assign(discards=0)],
    "catch with its parts": lambda write: [
        long().assign(landings=lambda t: t.catch - 30, discards=30)
    ],
    "discards in kg": lambda write: [
        long()
        .assign(catch=lambda t: t.catch - 30)
        .rename(columns={"catch": "catch (t)"})
        .assign(**{"discards (kg)": 30_000})
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_series(layout, write):
    found = series(*LAYOUTS[layout](write))
    first, second = found.indices
    assert (found.years.tolist(), found.catch.tolist()) == (YEARS.tolist(), CATCH.tolist())
    assert (first.values.tolist(), second.values.tolist()) == (FIRST.tolist(), SECOND[2:].tolist())
    assert (first.errors, second.years[0], second.errors.any()) == (
        pytest.approx(ERRORS),
        2002,
        False,
    )


@pytest.mark.parametrize(
    ("header", "declared", "absolute"),
    [
        ("biomass", (), True),
        ("Biomass (t)", (), True),
        ("Biomass (index)", (), False),
        ("biomass (kg/tow)", (), False),
        ("biomass_index", (), False),
        ("survey biomass (t)", (), False),
        ("acoustic", "Acoustic", True),
    ],
)
def test_a_survey_is_relative_unless_it_is_plain_biomass_or_declared(header, declared, absolute):
    assert series(BASE.assign(**{header: FIRST}), absolute=declared).indices[0].absolute == absolute


def test_an_absolute_survey_is_brought_to_the_unit_of_catch():
    table = BASE.rename(columns={"catch": "catch (t)"}).assign(**{"survey (kt)": FIRST})
    assert series(table, absolute="survey").indices[0].values == pytest.approx(1000 * FIRST)


def test_timing_comes_from_an_option_or_a_column():
    table = long().assign(timing=lambda t: np.where(t["index"] == "line", "October", ""))
    assert [i.timing for i in series(table).indices] == [0, 9.5 / 12]
    assert [i.timing for i in series(table, timing="middle").indices] == [0.5, 9.5 / 12]
    assert [i.timing for i in series(table, timing=["end", "LINE=0.2"]).indices] == [1, 0.2]


def test_effort_stands_for_an_index_only_where_there_is_none():
    [index] = series(BASE.assign(effort=FIRST)).indices
    assert (index.values, index.timing) == (pytest.approx(CATCH / FIRST), 0.5)
    both = BASE.assign(effort=FIRST, cpue=SECOND)
    assert [index.name for index in series(both).indices] == ["cpue"]
    assert [index.name for index in series(both, index="effort").indices] == ["catch / effort"]


@pytest.mark.parametrize(("timing", "years"), [("start", 9), ("middle", 10)])
def test_an_index_runs_past_the_last_catch(timing, years):
    found = read(BASE.assign(cpue=FIRST, catch=np.r_[CATCH[:-1], np.nan]), timing=timing)
    own = found.series[""]
    assert (own.years[-1], own.indices[0].years[-1], own.removals.size) == (2008, 2009, years)
    assert any(says(warning, "catch_carried_on", "2009") for warning in found.warnings) == (
        years == 10
    )


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (
            {"catch": np.r_[CATCH[:3], 130_000, CATCH[4:]]},
            "row 4, column catch: far from the years",
        ),
        ({"cpue": np.r_[FIRST[:9], 0.2]}, "row 10, column cpue: far from the years"),
        ({"se": 0.7}, "'se' was read as standard errors on the log scale"),
        ({"Acoustic survey": SECOND}, "Acoustic survey was not fitted"),
    ],
)
def test_likely_slips_get_a_warning(columns, words):
    assert not read(BASE.assign(cpue=FIRST)).warnings
    assert words in read(BASE.assign(cpue=FIRST).assign(**columns)).warnings[0]


def test_errors_in_the_indexs_own_unit_are_noticed():
    found = read(BASE.assign(cpue=100 * FIRST, se=10 * FIRST))
    assert found.series[""].indices[0].errors == pytest.approx(np.log(1.01) ** 0.5)
    assert says(found.warnings[0], "errors_in_own_unit")


@pytest.mark.parametrize(
    ("sources", "options", "refusal"),
    [
        ([BASE.assign(trawl=FIRST)], {}, refused("too_few_years", "--index")),
        ([BASE.assign(cpeu=FIRST)], {}, refused("unknown_column", "'cpue'")),
        ([BASE.assign(cpue=FIRST)], {"index": "survey"}, refused("not_listed", "'cpue'")),
        (
            [BASE.assign(cpue=FIRST)],
            {"timing": "spring"},
            refused("not_allowed", "timing must be start, middle, end", name="timing"),
        ),
        ([BASE.assign(cpue=FIRST, timing=1)], {}, refused("ambiguous_timing", column="timing")),
        ([BASE.assign(cpue=FIRST).reset_index()], {}, refused("row_numbers")),
        ([long().assign(catch=np.arange(18) + 1)], {}, refused("repeated", column="catch")),
        ([long().assign(timing=np.arange(18) / 20)], {}, refused("values_differ", column="timing")),
        ([INDICES, STATED], {}, refused("missing_column", "'catch'")),
        ([BASE, BASE], {}, refused("repeated")),
        ([BASE, INDICES], {"errors": STATED.assign(seine=0.1)}, refused("not_listed", "'seine'")),
        (
            [BASE.assign(cpue=["1.2", "x", *FIRST[2:]])],
            {},
            refused("not_allowed", rows=[2], column="cpue"),
        ),
    ],
)
def test_faults_are_named(sources, options, refusal):
    with refusal:
        read(*sources, **options)


def test_a_second_file_with_the_same_headers_is_never_guessed_to_be_errors(write):
    files = as_files(write, catch=BASE, longline=INDICES, seine=STATED)
    with refused("repeated", "'trawl'", "--errors"):
        read(*files)
    with refused("repeated", "'trawl'", "--errors"):
        read(BASE, INDICES, STATED)
    assert series(*files[:2], errors=files[2]).indices[0].errors == pytest.approx(ERRORS)
