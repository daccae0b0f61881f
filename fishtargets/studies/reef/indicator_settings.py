"""The reef line model's indicators.toml: its shapes, values and sensitivity tests."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, Problem, bad_input, must_be, problem, quote, refuse
from fishtargets.base.settings import number, unknown_keys
from fishtargets.base.wording import join_words
from fishtargets.decisions.value_functions import Shape, read_shape
from fishtargets.studies.reef.economy import Values
from fishtargets.studies.reef.indicators import SHAPES
from fishtargets.studies.reef.model import SECTORS, Reef
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.formats.toml import read_toml

# Every shape is of a share or a ratio, so a far higher breakpoint is a percentage.
_HIGHEST_SHARE, _HIGHEST_RATIO = 1.5, 9
_OF_RATIOS = ("bycatch", "ecological_risk", "protected_species", "profit", "share_of_best_year")
_SHARES = ("mey_depletion", "local_share")
_WEIGHTS = ("experience_weights", "stock_appeal", "image_weights", "fair_region_shares")


def read_indicators(
    path: FilePath, reef: Reef, sensitivity: object = None
) -> tuple[Values, dict[str, Shape]]:
    """The values and shapes, with the changes of one named sensitivity test."""
    whole = read_toml("indicators", path)
    parts: dict[str, Any] = {
        name: whole.pop(name, {}) for name in ("values", "shapes", "sensitivity")
    }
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
    most = 1 if name in _SHARES else np.inf
    found = np.array([number(f"{name} of {key}", by_key[tidy(key)], 0, most) for key in keys])
    if name not in _WEIGHTS:
        return found
    if not found.any():
        raise bad_input("zero_weights", f"{name} must not all be 0", name=name)
    return np.asarray(found / found.sum())
