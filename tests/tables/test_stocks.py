import io

import numpy as np
import pandas as pd
import pytest
from helpers import refused, says

import fishtargets
from fishtargets import InputError
from fishtargets.base.cells import describe
from fishtargets.base.columns import QUANTITIES
from fishtargets.tables.formats import grid
from fishtargets.tables.reading import reader
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.stocks import read_sheet

CLEAN = """\
stock,growth,catchability,capacity,revenue_share
Églefin,0.15,below-average,16086,0.33
NA,1.25,low:0.5 high:0.5,950,0.075
Ling,,high,,
"""
SEMICOLONS = """\
stock;growth;catchability;capacity;revenue_share
Églefin;0,15;below-average;16.086;33 %
NA;1,250;low:0,5 high:0,5;950;7,5%
Ling;;high;;
"""
HEADER, BODY = CLEAN.split("\n", 1)


def meaning(source, **options):
    sheet = read_sheet(source, Reading(**options))
    columns = {name: column.tolist() for name, column in sheet.columns.items()}
    return [
        [stock, *(describe(QUANTITIES[name], cells[row]) for name, cells in columns.items())]
        for row, stock in enumerate(sheet.stocks)
    ]


def test_the_clean_file(write):
    assert [row[:6] for row in meaning(write(CLEAN))] == [
        ["Églefin", "0.15", "below-average", "16,086", "unknown", "33%"],
        ["NA", "1.25", "low:0.5 high:0.5", "950", "unknown", "7.5%"],
        ["Ling", "unknown", "high", "unknown", "unknown", "unknown"],
    ]


VARIANTS = {
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " , "),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "thousands": CLEAN.replace("16086", '"16,086"'),
    "spaced thousands": CLEAN.replace("16086", "16\u202f086"),
    "percent signs": CLEAN.replace("0.33", "33%"),
    "percent header": CLEAN.replace("_share", " share (%)")
    .replace("0.33", "33")
    .replace("0.075", "7.5"),
    "headers": " Species ,Growth Rate (r),Q,K,Revenue-Share\n" + BODY,
    "levels": CLEAN.replace("below-average", "Below_Average").replace("high,", "HIGH,"),
    "titles": "Stock review, 2026\nStock\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "totals": CLEAN + "Total,,,17036,40.5%\n",
    "named totals": CLEAN + "Total catch,,,17036,\n",
    "averages": CLEAN + "Average,0.7,,,\n",
    "footnote": CLEAN + "\nSource: logbooks\n",
    "repeated header": CLEAN + HEADER,
    "extra columns": CLEAN.replace("\n", ",notes\n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "short row": CLEAN.replace("high,,", "high"),
    "unknowns": CLEAN.replace("Ling,,high,,", "Ling,NA,high,-,n/a"),
}


@pytest.mark.parametrize("kind", VARIANTS)
def test_an_ordinary_variant_gives_the_clean_result(write, kind):
    assert meaning(write(VARIANTS[kind], "variant.csv")) == meaning(write(CLEAN))


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Треска", "Пикша", "Сайда"], "cp1251"),
        (["まぐろ", "かつお", "真鯛"], "cp932"),
        (["Rödspätta", "Sjøørret", "Ålekvabbe"], "cp1252"),
    ],
)
def test_code_pages_are_recognised_and_the_guess_is_stated(write, names, encoding):
    path = write("\n".join(["stock,growth", *(f"{name},low" for name in names)]).encode(encoding))
    sheet = read_sheet(path)
    assert list(sheet.stocks) == names
    assert encoding in sheet.warnings[0]
    assert not read_sheet(path, Reading(encoding=encoding)).warnings


def test_frames_rows_and_columns_read_alike(write):
    frame = pd.read_csv(io.StringIO(CLEAN), keep_default_na=False, na_values=[""])
    for source in (
        frame,
        frame.set_index("stock"),
        frame.convert_dtypes(),
        frame.astype("category"),
        frame.to_dict("records"),
        frame.to_dict("list"),
    ):
        assert meaning(source) == meaning(write(CLEAN))


def test_a_stored_number_is_never_taken_for_thousands():
    rows = meaning({"stock": ["a", "b"], "growth": [1.234, "0,5"]})
    assert [row[1] for row in rows] == ["1.234", "0.5"]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("stock;growth\ncod;1.234", "1.234", "1,234"),
        ('stock,growth\ncod,"1,234"', "1,234", "1.234"),
    ],
)
def test_an_ambiguous_number_is_refused_until_settled(write, text, point, comma):
    with refused("ambiguous_number", "1.234", "1234", "--decimal", rows=[2], column="growth"):
        meaning(write(text))
    assert meaning(write(text), decimal="point")[0][1] == point
    assert meaning(write(text), decimal="comma")[0][1] == comma


def test_bare_digits_are_levels_unless_the_column_has_other_numbers():
    sheet = {
        "stock": list("abc"),
        "growth": [1, 0.3, "low"],
        "cost": [1, np.nan, 5],
        "price": [1, 2, 3],
    }
    rows = meaning(sheet)
    assert [[row[i] for row in rows] for i in (1, 4, 6)] == [
        ["1", "0.3", "low"],
        ["low", "unknown", "high"],
        ["1", "2", "3"],
    ]
    read = read_sheet(sheet)
    assert says(read.warnings[0], "codes_read_as_numbers", "row 1", "growth")
    assert says(read.notes[0], "codes_read_as_levels", "cost")


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("", refused("no_rows", "is empty", file="stocks.csv")),
        ("stock,growth\n", refused("no_rows", "no rows", file="stocks.csv")),
        (
            "name,growth\ncod,low",
            refused("missing_column", "'stock'", name="stock", file="stocks.csv"),
        ),
        (
            "stock,catchabilty\ncod,low",
            refused("unknown_column", "'catchability'", rows=[1], file="stocks.csv"),
        ),
        (
            "stock,growth,r\ncod,low,high",
            refused("repeated_column", column="growth", file="stocks.csv"),
        ),
        ("stock,growth\ncod,0,15", refused("too_many_cells", rows=[2], file="stocks.csv")),
        ('stock,growth\n"cod,low\nling,high', refused("stray_quote", line=2, file="stocks.csv")),
        (
            "stock,growth\ncod,low\n,high",
            refused("needed", rows=[3], column="stock", file="stocks.csv"),
        ),
        (
            "stock,growth\ncod,2\nling,6",
            refused("not_allowed", "1 to 5", rows=[3], column="growth", file="stocks.csv"),
        ),
        (
            "stock,growth\ncod,2.0\nling,4.0",
            refused("not_allowed", "no decimals", column="growth", file="stocks.csv"),
        ),
        (
            "stock,revenue share (%)\ncod,0.3\nling,0.7",
            refused("ambiguous_percent", column="revenue_share", file="stocks.csv"),
        ),
        (
            "fishery,stock\nnorth,cod\nNorth,ling",
            refused("spelt_two_ways", rows=[2, 3], column="fishery", file="stocks.csv"),
        ),
        (
            "fishery,stock\nnorth,cod\n,ling",
            refused("no_fishery", rows=[3], column="fishery", file="stocks.csv"),
        ),
        (
            b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
            refused("wrong_format", "not a text file", file="stocks.csv"),
        ),
        (b"\xd0\xcf\x11\xe0", refused("damaged", "not a readable xls workbook", file="stocks.csv")),
    ],
)
def test_faults_name_their_place(write, text, refusal):
    with refusal:
        read_sheet(write(text))


def test_all_faults_come_at_once_with_the_rows_that_the_user_sees(write):
    text = "Title\n\nstock,growth,cost,capacty\ncod,lwo,-3,1\n\nling,lwo,inf,1\n"
    with pytest.raises(InputError) as caught:
        read_sheet(write(text))
    assert [(each.facts["rows"], each.facts.get("column")) for each in caught.value.problems] == [
        ([3], None),
        ([4, 6], "growth"),
        ([4], "cost"),
        ([6], "cost"),
    ]


def test_a_column_that_is_not_used_is_mentioned(write):
    sheet = read_sheet(write("stock,growth 2020,region\ncod,low,north"))
    assert says(sheet.warnings[0], "similar_column", "'growth 2020'")
    assert says(sheet.notes[0], "unknown_columns", "'region'")


def test_rows_with_numbers_out_of_range_or_no_inputs_are_named():
    advice = fishtargets.advise({"stock": list("abc"), "catchability": [1e-6, 0.02, None]})
    assert says(advice.warnings[0], "catchability_out_of_range", "row 1", "catchability 1e-06")
    assert says(advice.warnings[1], "no_usable_inputs", "row 3")


@pytest.mark.parametrize(
    ("module", "limit", "text", "refusal"),
    [
        (reader, "MOST_BYTES", "stock\n" + "x" * 20, refused("too_large")),
        (grid, "MOST_ROWS", "stock\n" + "cod\n" * 11, refused("too_many", "10 rows", most=10)),
        (grid, "MOST_COLUMNS", "stock" + ",x" * 10, refused("too_many", "10 columns", most=10)),
        (grid, "MOST_CELLS", "stock\n" + "cod\n" * 2000, refused("too_many", "10 cells", most=10)),
    ],
)
def test_limits_are_enforced(write, monkeypatch, module, limit, text, refusal):
    monkeypatch.setattr(module, limit, 10)
    with refusal:
        read_sheet(write(text))
