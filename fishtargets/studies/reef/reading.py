"""The reef line model's folder: its tables, and indicators.toml."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.columns import YEARS
from fishtargets.base.errors import InputError, Problem, bad_input, must_be, problem, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.settings import number, unknown_keys
from fishtargets.base.wording import join_words
from fishtargets.decisions.value_functions import Shape, read_shape
from fishtargets.studies.reef.indicators import SHAPES, STABILITY_YEARS
from fishtargets.studies.reef.model import KG_A_TONNE, SECTORS, Reef, Values
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.formats.toml import read_toml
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
# Every shape is of a share or a ratio, so a far higher breakpoint is a percentage.
_HIGHEST_SHARE, _HIGHEST_RATIO = 1.5, 9
_OF_RATIOS = ("bycatch", "ecological_risk", "protected_species", "profit", "share_of_best_year")
_FRACTIONS = ("mey_depletion", "local_share")
_WEIGHTS = ("experience_weights", "stock_appeal", "image_weights", "fair_region_shares")


def read_reef(folder: FilePath, reading: Reading) -> tuple[Reef, list[str], list[str]]:
    """The model, with warnings and notes."""
    tables = read_set(folder, LAYOUTS, reading)
    stocks, ages, regions, catches, efforts = tables.values()
    stocks.check_unique("stock")
    too_fast = stocks["natural_mortality"] > 5
    stocks.fault(
        too_fast, "natural_mortality", "out_of_range", "must be a yearly rate of at most 5"
    )
    target, years = is_yes(stocks, "target"), catches.years()
    all_alike = np.full(len(stocks), target.all() or not target.any())
    stocks.fault(all_alike, "target", "needed", "both yes and no are needed")
    allocation = np.array([stocks[name] for name in _SHARES])
    text = "the three shares must be above 0, and sum to 1"
    stocks.fault(_not_shares(allocation.T), "", "out_of_range", text)
    stocks.fault(stocks["steepness"] <= 0.2, "steepness", "out_of_range", "must be above 0.2")
    source, span = catches.table.source, f"from {years.min()} to {years.max()}"
    if absent := missing_years(years):
        text = f"its years run {span}, with no row for {absent}"
        catches.table.problems.append(problem("missing_years", text, source))
    effort_years = efforts.years()
    if (other := f"from {effort_years.min()} to {effort_years.max()}") != span:
        text = f"{source} runs {span}, and {efforts.table.source} {other}. Give both the same years"
        catches.table.problems.append(problem("years_differ", text, file=source))
    names = {
        "sector": list(SECTORS),
        "stock": stocks.labels("stock"),
        "region": list(dict.fromkeys(regions.names("region"))),
        "year": [str(year) for year in range(years.min(), years.max() + 1)],
        "age": [str(age) for age in range(int(min(ages["age"].max(), 100)) + 1)],
    }
    years_suit = STABILITY_YEARS <= len(names["year"]) <= MOST_YEARS
    if len(names["region"]) > MOST_REGIONS or not years_suit:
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
    too_old = ages["age"] >= len(names["age"])
    ages.fault(too_old, "age", "out_of_range", "the oldest age allowed is 100")
    remarks(tables.values())
    at_age = _whole(ages, names, age_places)
    by_region = _whole(regions, names, region_places)
    catch = _whole(catches, names, catch_places)["catch"]
    effort = _whole(efforts, names, effort_places)["effort"]
    if (idle := np.argwhere(catch.any(axis=1) & (effort == 0))).size:
        cells = _cells(names, ("sector", "region", "year"), idle)
        warning = notice("catch_without_effort", place=efforts.table.source, cells=cells)
        efforts.table.warnings.append(warning)
    split, maturity = by_region["recruit_share"], at_age["maturity"]
    ill_matured = ~(at_age["weight"] * maturity).any(axis=1) | (maturity[:, 0] > 0)
    fished = ((catch > 0) & (effort[:, None] > 0)).any(axis=(2, 3))
    for failing, rows, text in (
        (_not_shares(split), regions, "recruit shares above 0 that sum to 1"),
        (ill_matured, ages, "mature fish, but none of age 0"),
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
        maturity=maturity,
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
    _check_supply(reef, source)
    return reef, *said


def _not_shares(values: Floats) -> Flags:
    """The rows that hold a 0, or do not sum to 1."""
    return np.asarray((abs(values.sum(axis=1) - 1) > 0.001) | ~values.all(axis=1))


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


def read_indicators(
    path: FilePath, reef: Reef, sensitivity: object = None
) -> tuple[Values, dict[str, Shape]]:
    """The values and shapes, with the changes of one named sensitivity test."""
    whole = read_toml("indicators", path)
    parts = {name: whole.pop(name, {}) for name in ("values", "shapes", "sensitivity")}
    refuse(each.at(path) for each in unknown_keys(whole, parts, "section"))
    refuse(
        problem("not_allowed", f"[{name}] must be a table", path, name=name)
        for name, part in parts.items()
        if not isinstance(part, dict)
    )
    values, shapes, tests = parts.values()
    place = str(path)
    if sensitivity is not None:
        if not isinstance(test := tests.get(str(sensitivity)), dict):
            raise must_be("sensitivity", f"one of {', '.join(tests)}", sensitivity).at(path)
        place += f" with sensitivity test {sensitivity}"
        for name, change in test.items():
            if isinstance(change, dict) and isinstance(shapes.get(name), dict):
                shapes[name] |= change
            else:
                values[name] = change
    return _values(values, reef, f"{place}, [values]"), _shapes(shapes, place)


def _shapes(given: Mapping[str, Any], place: str) -> dict[str, Shape]:
    refuse(each.at(place) for each in unknown_keys(given, SHAPES, "shape"))
    shapes = {name: read_shape(given.get(name), f"{place}, shape {name}") for name in SHAPES}
    refuse(
        problem(
            "out_of_range",
            f"{place}, shape {name}: a breakpoint of {last:g} is above the most allowed, {most:g}. "
            "Write 20% as 0.2",
            name=name,
            most=most,
        )
        for name, shape in shapes.items()
        if (last := shape.corners()[-1][0])
        > (most := _HIGHEST_RATIO if name in _OF_RATIOS else _HIGHEST_SHARE)
    )
    return shapes


def _values(given: dict[str, Any], reef: Reef, place: str) -> Values:
    keys = {
        **dict.fromkeys(("commercial_day_cost", "fair_region_shares"), reef.regions),
        **dict.fromkeys(("mey_depletion", "stock_appeal", "local_share"), reef.stocks),
        "catch_costs": SECTORS[:2],
        "experience_weights": ("catch", "catch_rate", "effort"),
        "image_weights": ("target_biomass", "other_biomass", "flow_on_benefit"),
    }
    problems: list[Problem] = []
    for name in filter(given.__contains__, keys):
        try:
            given[name] = _in_order(name, given[name], keys[name])
        except InputError as error:
            problems += error.at(place).problems
    refuse(problems)
    return Values.from_mapping(given, place)


def _in_order(name: str, given: object, keys: Sequence[str]) -> Floats:
    """Numbers are given by name, since a list would change its meaning when a table is sorted."""
    if not isinstance(given, dict) or sorted(map(tidy, given)) != sorted(map(tidy, keys)):
        named = join_words([quote(key) for key in given]) if isinstance(given, dict) else ""
        example = ", ".join(f'"{key}" = ...' for key in keys)
        raise bad_input(
            "not_allowed",
            f"{name} must give one number for each name: {{ {example} }}"
            + (f". It names {named}" if named else ""),
            name=name,
        )
    by_key = {tidy(key): value for key, value in given.items()}
    most = 1 if name in _FRACTIONS else np.inf
    found = np.array([number(f"{name} of {key}", by_key[tidy(key)], 0, most) for key in keys])
    if name not in _WEIGHTS:
        return found
    if not found.any():
        raise bad_input("zero_weights", f"{name} must not all be 0", name=name)
    return np.asarray(found / found.sum())
