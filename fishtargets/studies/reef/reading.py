"""The reef line model's tables."""

from collections.abc import Mapping, Sequence

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.columns import YEARS
from fishtargets.base.errors import bad_input, problem, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.wording import join_words
from fishtargets.studies.reef.economy import KG_A_TONNE
from fishtargets.studies.reef.indicators import STABILITY_YEARS
from fishtargets.studies.reef.model import SECTORS, Reef
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.reading.numbers import Layout, Rows, amount, is_yes, remarks, share
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.reading.sets import read_set
from fishtargets.tables.reading.units import DAYS
from fishtargets.tables.series.stocks import MOST_YEARS, missing_years

MOST_STOCKS, MOST_REGIONS = 6, 4
_SHARES = tuple(f"{sector}_share" for sector in SECTORS)
_POSITIVE = ("recruits", "natural_mortality")
LAYOUTS = {
    "stocks": Layout(
        ("stock", "target"),
        (
            *(amount(n, above_zero=True) for n in _POSITIVE),
            amount("price"),
            *map(share, ("steepness", *_SHARES)),
        ),
        ("target", *_POSITIVE, "price", "steepness", *_SHARES),
        MOST_STOCKS,
        units={"natural_mortality": YEARS},
        measures={"recruits": "fish", "price": "kg"},
    ),
    "ages": Layout(
        ("stock",),
        (amount("age", whole=True), amount("weight"), share("selectivity"), share("maturity")),
        ("age", "weight", "selectivity", "maturity"),
        100 * MOST_STOCKS,
        units={"age": YEARS},
        measures={"weight": "kg"},
    ),
    "regions": Layout(
        ("stock", "region"),
        (share("recruit_share"), amount("cyclone", above_zero=True)),
        ("region", "recruit_share"),
    ),
    "catches": Layout(
        ("year", "sector", "stock", "region"),
        (amount("catch"),),
        ("sector", "stock", "region", "catch"),
        measures={"catch": "t"},
        additive=("catch",),
    ),
    "efforts": Layout(
        ("year", "sector", "region"),
        (amount("effort"),),
        ("sector", "region", "effort"),
        units={"effort": DAYS},
    ),
}


def read_reef(folder: FilePath, reading: Reading) -> tuple[Reef, list[str], list[str]]:
    """The model, with warnings and notes."""
    tables = read_set(folder, LAYOUTS, reading)
    stocks, ages, regions, catches, efforts = tables.values()
    stocks.check_unique("stock")
    stocks.fault(
        stocks["natural_mortality"] > 5,
        "natural_mortality",
        "out_of_range",
        "must be a yearly rate of at most 5",
    )
    target, years = is_yes(stocks, "target"), catches.years()
    allocation = np.array([stocks[name] for name in _SHARES])
    stocks.fault(
        np.full(len(stocks), target.all() or not target.any()),
        "target",
        "needed",
        "both yes and no are needed",
    )
    stocks.fault(
        (abs(allocation.sum(axis=0) - 1) > 0.001) | ~allocation.all(axis=0),
        "",
        "out_of_range",
        "the three shares must be above 0, and sum to 1",
    )
    stocks.fault(stocks["steepness"] <= 0.2, "steepness", "out_of_range", "must be above 0.2")
    if absent := missing_years(years):
        span = f"its years run from {years.min()} to {years.max()}"
        catches.table.problems.append(
            problem("missing_years", f"{span}, with no row for {absent}", catches.table.source)
        )
    effort_years = efforts.years()
    if (effort_years.min(), effort_years.max()) != (years.min(), years.max()):
        catches.table.problems.append(
            problem(
                "years_differ",
                f"{catches.table.source} runs from {years.min()} to {years.max()}, and "
                f"{efforts.table.source} from {effort_years.min()} to {effort_years.max()}. Give "
                "both the same years",
                file=catches.table.source,
            )
        )
    names = {
        "sector": list(SECTORS),
        "stock": stocks.labels("stock"),
        "region": list(dict.fromkeys(regions.names("region"))),
        "year": [str(year) for year in range(years.min(), years.max() + 1)],
        "age": [str(age) for age in range(int(min(ages["age"].max(), 100)) + 1)],
    }
    if (
        len(names["region"]) > MOST_REGIONS
        or not STABILITY_YEARS <= len(names["year"]) <= MOST_YEARS
    ):
        raise bad_input(
            "too_many",
            f"the model takes up to {MOST_REGIONS} regions, and {STABILITY_YEARS} "
            f"to {MOST_YEARS} years of history",
            folder,
        )
    remarks(tables.values())
    homes = {
        "sector": f"the sectors ({join_words(list(SECTORS))})",
        "stock": stocks.table.source,
        "region": regions.table.source,
    }

    def places(rows: Rows, *axes: str) -> dict[str, Integers]:
        return {axis: rows.positions(axis, names[axis], homes[axis]) for axis in axes}

    age_places = places(ages, "stock") | {"age": ages["age"].astype(np.int64)}
    region_places = places(regions, "stock", "region")
    catch_places = places(catches, "sector", "stock", "region") | {"year": years - years.min()}
    effort_places = places(efforts, "sector", "region") | {"year": effort_years - years.min()}
    ages.fault(
        ages["age"] >= len(names["age"]), "age", "out_of_range", "the oldest age allowed is 100"
    )
    remarks(tables.values())
    at_age = _whole(ages, names, age_places)
    by_region = _whole(regions, names, region_places)
    catch = _whole(catches, names, catch_places)["catch"]
    effort = _whole(efforts, names, effort_places)["effort"]
    if (idle := np.argwhere(catch.any(axis=1) & (effort == 0))).size:
        efforts.table.warnings.append(
            notice(
                "catch_without_effort",
                place=efforts.table.source,
                cells=_cells(names, ("sector", "region", "year"), idle),
            )
        )
    split, fished = (
        by_region["recruit_share"],
        ((catch > 0) & (effort[:, None] > 0)).any(axis=(2, 3)),
    )
    for failing, rows, text in (
        (
            (abs(split.sum(axis=1) - 1) > 0.001) | ~split.all(axis=1),
            regions,
            "recruit shares above 0 that sum to 1",
        ),
        (
            ~(at_age["weight"] * at_age["maturity"]).any(axis=1) | (at_age["maturity"][:, 0] > 0),
            ages,
            "mature fish, but none of age 0",
        ),
        (~fished.all(axis=0), catches, "a catch by every sector, in a year and region with effort"),
    ):
        rows.table.problems += [
            problem("needed", f"{quote(names['stock'][row])} needs {text}", rows.table.source)
            for row in np.flatnonzero(failing)
        ]
    reef = Reef(
        stocks=tuple(names["stock"]),
        regions=tuple(names["region"]),
        target=target,
        weight=at_age["weight"] / KG_A_TONNE,
        selectivity=at_age["selectivity"],
        maturity=at_age["maturity"],
        natural_mortality=stocks["natural_mortality"],
        steepness=stocks["steepness"],
        recruits=stocks["recruits"],
        price=stocks["price"],
        allocation=allocation,
        recruit_share=split,
        cyclone=np.nan_to_num(by_region["cyclone"], nan=1),
        first_year=int(years.min()),
        catch=catch,
        effort=effort,
    )
    said = remarks(tables.values())
    _check_supply(reef, catches.table.source)
    return reef, *said


def _check_supply(reef: Reef, source: str) -> None:
    for year, fished in enumerate(reef.past):
        short = ~np.isclose(fished.catch[..., 0], reef.catch[..., year]).all(axis=0)
        refuse(
            problem(
                "catch_too_large",
                f"{reef.stocks[stock]} in {reef.regions[region]} cannot supply the catches "
                f"of {reef.first_year + year}. Catches are in tonnes, weights in kg, and recruits "
                "in fish",
                source,
            )
            for stock, region in np.argwhere(short)
        )


def _whole(
    rows: Rows, names: Mapping[str, list[str]], by_axis: Mapping[str, Integers]
) -> dict[str, Floats]:
    """Each column as an array over the axes, for which every combination needs one row."""
    axes, places = list(by_axis), by_axis.values()
    rows.check_unique(*axes)
    remarks([rows])
    given = np.zeros([len(names[axis]) for axis in axes], dtype=bool)
    given[*places] = True
    if (absent := np.argwhere(~given)).size:
        raise bad_input(
            "missing_cells",
            f"every {join_words(axes)} needs a row. There is none for "
            f"{_cells(names, axes, absent)}",
            rows.table.source,
        )
    found = {name: np.empty(given.shape) for name in rows.numbers}
    for name, values in found.items():
        values[*places] = rows[name]
    return found


def _cells(names: Mapping[str, list[str]], axes: Sequence[str], places: Integers) -> str:
    """The first of `places` by name, and how many others there are."""
    first = ", ".join(f"{axis} {names[axis][at]}" for axis, at in zip(axes, places[0], strict=True))
    return first + (f", and {len(places) - 1:,} more" if len(places) > 1 else "")
