"""The distributions that random fisheries are drawn from."""

import math
from collections.abc import Container, Mapping
from dataclasses import asdict, dataclass, field, fields
from numbers import Real
from typing import Any, TypeGuard, cast

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError, bad_input, did_you_mean, must_be, one_of
from fishtargets.base.settings import whole_number

# A recipe is written in the oldest format that can hold it, so that more releases read it.
RECIPE_FORMAT, STEADY_FORMAT, REALISTIC_FORMAT = 1, 2, 3
# A realistic stock's B_MSY/B0 lies between these.
MSY_DEPLETIONS = 0.2, 0.7
MOST_STOCKS = 200
NET_REVENUE_SHARE = 0.525
_MOST_FLEXIBILITY = 0.8
# Far wider than any real quantity, and narrow enough that products cannot overflow.
SMALLEST, LARGEST = 1e-15, 1e15
# The least and most of the settings that format 3 adds. The first few are never distributions.
_PLAIN_NUMBERS = {
    **dict.fromkeys(("share_at_age", "share_changed"), (0.0, 1.0)),
    **dict.fromkeys(("biomass_sd", "catchability_sd", "opinion_sd"), (0.0, 1.0)),
    "persistence": (0.0, 0.95),
}
_LIVING = {
    **_PLAIN_NUMBERS,
    "max_age": (3.0, 150.0),
    "steepness": (0.25, 0.99),
    "m_over_k": (0.3, 4.0),
    "length_at_maturity": (0.2, 0.9),
    "length_at_capture": (0.3, 1.3),
    "unevenness": (0.0, 1.0),
    "effort_change": (0.05, 20.0),
    "change_began": (1.0, 25.0),
    "recruitment_sd": (0.0, 1.5),
    "stock_elasticity": (0.3, 1.0),
    "price_flexibility": (0.0, _MOST_FLEXIBILITY),
}
# A past and a search are in single precision. Format 2 needs neither, and has no such bounds.
REALISTIC_BOUNDS = {
    **_LIVING,
    "f_msy": (1e-4, 10.0),
    "catchability": (1e-9, 1000.0),
    "current_f_fmsy": (0.001, 100.0),
    "current_cost_share": (1e-4, 100.0),
}
_SETTINGS = {
    "uniform": ("low", "high"),
    "loguniform": ("low", "high"),
    "lognormal": ("median", "sd"),
    "poisson": ("mean", "shift"),
    "fixed": ("value",),
}


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, Real) and not isinstance(value, bool)


def _check_between(name: str, value: object, low: float, high: float) -> None:
    if not _is_number(value) or not low <= value <= high:
        raise must_be(name, f"a number from {low:g} to {high:g}", value)


@dataclass(frozen=True)
class Distribution:
    """
    The distribution of one positive quantity.

    `uniform` and `loguniform` take `low` and `high`; `lognormal` takes `median` and the `sd` of
    the logarithm; `poisson` takes `mean` and a `shift` added to each draw; `fixed` takes `value`.
    """

    distribution: str
    low: float | None = None
    high: float | None = None
    median: float | None = None
    sd: float | None = None
    mean: float | None = None
    shift: float | None = None
    value: float | None = None

    def __post_init__(self) -> None:
        kind = one_of("distribution", self.distribution, _SETTINGS)
        object.__setattr__(self, "distribution", kind)
        settings = self._settings()
        if set(settings) != set(_SETTINGS[kind]):
            raise bad_input(
                "wrong_settings",
                f"a {kind} distribution takes {' and '.join(_SETTINGS[kind])}; "
                f"got {', '.join(settings) or 'nothing'}",
            )
        for name, value in settings.items():
            _check_between(name, value, *((0, 3) if name == "sd" else (SMALLEST, LARGEST)))
        if "low" in settings and settings["high"] < settings["low"]:
            raise must_be("high", f"at least low ({self.low})", self.high)

    def _settings(self) -> dict[str, float]:
        return {k: v for k, v in vars(self).items() if v is not None and k != "distribution"}

    def _draw(self, random: np.random.Generator, size: int) -> Floats:
        given = self._settings()
        match self.distribution:
            case "uniform":
                return random.uniform(given["low"], given["high"], size)
            case "loguniform":
                return np.exp(random.uniform(math.log(given["low"]), math.log(given["high"]), size))
            case "lognormal":
                return random.lognormal(math.log(given["median"]), given["sd"], size)
            case "poisson":
                return random.poisson(given["mean"], size) + np.float64(given["shift"])
            case _:
                return np.full(size, float(given["value"]))


@dataclass(frozen=True)
class GrowthRelation:
    """ln r = intercept + slope ln K + N(0, sd). The defaults are Table 1 of Pascoe et al."""

    intercept: float = 1.461
    slope: float = -0.316
    sd: float = 0.395

    def __post_init__(self) -> None:
        _check_between("intercept", self.intercept, -30, 30)
        _check_between("slope", self.slope, -2, 2)
        _check_between("sd", self.sd, 0, 3)

    def _draw(self, random: np.random.Generator, capacity: Floats) -> Floats:
        noise = random.normal(self.intercept, self.sd, capacity.size)
        return np.exp(noise + self.slope * np.log(capacity))


@dataclass(frozen=True)
class StockCount:
    """The number of stocks in a fishery: uniform, both ends included."""

    low: int = 3
    high: int = 20

    def __post_init__(self) -> None:
        whole_number("low", self.low, 1, MOST_STOCKS)
        whole_number("high", self.high, self.low, MOST_STOCKS)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """
    How to draw a fishery. The defaults are the generic fishery of Pascoe et al. (2015).

    Profit is net_revenue_share x revenue - cost x effort. The report does not state that share;
    0.525 is inferred from the mean profits of its Table 10.

    >>> Recipe.from_dict({"cost": {"high": 2500}}).cost.high
    2500
    """

    stock_count: StockCount = field(default_factory=StockCount)
    capacity: Distribution = field(default=Distribution("uniform", low=800, high=60_000))
    growth: GrowthRelation | Distribution = field(default_factory=GrowthRelation)
    catchability: Distribution = field(default=Distribution("uniform", low=0.0001, high=0.05))
    price: Distribution = field(default=Distribution("poisson", mean=2, shift=1))
    cost: Distribution = field(default=Distribution("uniform", low=300, high=1800))
    net_revenue_share: float | Distribution = NET_REVENUE_SHARE

    def __post_init__(self) -> None:
        share = self.net_revenue_share
        if isinstance(share, Distribution):
            name = "net_revenue_share's high end (use uniform, loguniform or fixed)"
            _check_between(name, share.value or share.high, 0.001, 1)
        else:
            _check_between("net_revenue_share", share, 0.001, 1)
        _check_kinds(self, but=("net_revenue_share",))

    def to_dict(self) -> dict[str, Any]:
        """The recipe as its TOML file holds it."""
        return {"format_version": RECIPE_FORMAT, **_as_settings(self)}

    @classmethod
    def from_dict(cls, settings: Mapping[str, Any]) -> "Recipe":
        """A recipe from nested settings. What is left out keeps its default."""
        return cls(**_parts(cls(), dict(settings), (RECIPE_FORMAT,)))


@dataclass(frozen=True, kw_only=True)
class RealisticRecipe:
    """
    How to draw a fishery as it is today, at any effort and with a real fishery's costs.

    By default its stocks are production curves, and all is steady. The shipped network's fisheries
    live: start from `recipe(example="realistic")` for those. docs/retraining.md has each setting.

    >>> RealisticRecipe.from_dict({"current_cost_share": {"low": 0.6}}).current_cost_share.low
    0.6
    """

    stock_count: StockCount = field(default=StockCount(1, 20))
    f_msy: Distribution = field(default=Distribution("lognormal", median=0.16, sd=0.92))
    capacity: Distribution = field(default=Distribution("lognormal", median=20_000, sd=1.0))
    catchability: Distribution = field(default=Distribution("uniform", low=0.0001, high=0.05))
    price: Distribution = field(default=Distribution("lognormal", median=3, sd=0.6))
    shape_sd: float = 0.25
    current_f_fmsy: Distribution = field(default=Distribution("uniform", low=0.2, high=2.0))
    current_cost_share: Distribution = field(default=Distribution("uniform", low=0.2, high=1.1))

    share_at_age: float = 0.0
    max_age: Distribution = field(default=Distribution("lognormal", median=25, sd=0.75))
    steepness: Distribution = field(default=Distribution("uniform", low=0.46, high=0.95))
    m_over_k: Distribution = field(default=Distribution("uniform", low=1.0, high=2.5))
    length_at_maturity: Distribution = field(default=Distribution("uniform", low=0.43, high=0.7))
    length_at_capture: Distribution = field(default=Distribution("uniform", low=0.7, high=1.1))
    unevenness: float | Distribution = 1.0
    share_changed: float = 0.0
    effort_change: Distribution = field(default=Distribution("lognormal", median=1, sd=0.8))
    change_began: Distribution = field(default=Distribution("loguniform", low=2, high=20))
    recruitment_sd: float | Distribution = 0.0
    biomass_sd: float = 0.0
    persistence: float = 0.43
    catchability_sd: float = 0.0
    opinion_sd: float = 0.0
    stock_elasticity: float | Distribution = 1.0
    price_flexibility: float | Distribution = 0.0

    def __post_init__(self) -> None:
        numbers = [part.name for part in fields(self) if isinstance(part.default, float)]
        _check_kinds(self, but=numbers)
        # As in a sheet, either sign is a fall.
        if _is_number(fall := self.price_flexibility) and 0 < -fall <= _MOST_FLEXIBILITY:
            object.__setattr__(self, "price_flexibility", -fall)
        _check_between("shape_sd", self.shape_sd, 0, 1)
        for name, (least, most) in self._bounds.items():
            value = getattr(self, name)
            if not isinstance(value, Distribution) or name in _PLAIN_NUMBERS:
                _check_between(name, value, least, most)
                continue
            for setting, end in value._settings().items():
                if setting != "sd":
                    _check_between(f"{name}'s {setting}", end, least, most)

    @property
    def is_steady(self) -> bool:
        """Whether every stock stands at its equilibrium today."""
        luck = self.biomass_sd or (self.share_at_age and self.recruitment_sd)
        return not (luck or self.share_changed or self.catchability_sd)

    @property
    def _fits_format_2(self) -> bool:
        return all(getattr(self, name) == getattr(RealisticRecipe, name) for name in _LIVING)

    @property
    def _bounds(self) -> dict[str, tuple[float, float]]:
        return _LIVING if self._fits_format_2 else REALISTIC_BOUNDS

    def _draw(self, name: str, random: np.random.Generator, size: int) -> Floats:
        """A distribution's tails are cut off at the setting's bounds."""
        value = getattr(self, name)
        if not isinstance(value, Distribution):
            return np.full(size, float(value))
        return np.clip(value._draw(random, size), *self._bounds.get(name, (0, np.inf)))

    def to_dict(self) -> dict[str, Any]:
        """The recipe as its TOML file holds it."""
        version, left_out = (
            (STEADY_FORMAT, _LIVING) if self._fits_format_2 else (REALISTIC_FORMAT, {})
        )
        settings = {k: v for k, v in _as_settings(self).items() if k not in left_out}
        return {"format_version": version, "kind": "realistic", **settings}

    @classmethod
    def from_dict(cls, settings: Mapping[str, Any]) -> "RealisticRecipe":
        """A recipe from nested settings. What is left out keeps its default."""
        given = {name: _as_meant(name, value) for name, value in settings.items()}
        one_of("kind", given.pop("kind", "realistic"), ("realistic",))
        return cls(**_parts(cls(), given, (STEADY_FORMAT, REALISTIC_FORMAT)))


def _as_meant(name: str, value: Any) -> Any:
    """Distributions are positive, but a flexibility has either sign, and ranges may start at 0."""
    if not isinstance(value, Mapping) or REALISTIC_BOUNDS.get(name, (1,))[0]:
        return value
    table = dict(value)
    if name == "price_flexibility":
        ends = {k: v for k, v in table.items() if _is_number(v) and k != "sd"}
        if all(end <= 0 for end in ends.values()):
            table |= {setting: -end for setting, end in ends.items()}
            if {"low", "high"} <= ends.keys():
                table["low"], table["high"] = sorted((table["low"], table["high"]))
    if table.get("distribution") == "uniform" and table.get("low") == 0:
        table["low"] = SMALLEST
    return table


def recipe_of(settings: Mapping[str, Any]) -> Recipe | RealisticRecipe:
    return (RealisticRecipe if "kind" in settings else Recipe).from_dict(settings)


def _as_settings(recipe: Any) -> dict[str, Any]:
    return asdict(recipe, dict_factory=lambda pairs: {k: v for k, v in pairs if v is not None})


def _parts(default: Any, given: dict[str, Any], versions: tuple[int, ...]) -> dict[str, Any]:
    if (stated := given.pop("format_version", versions[0])) not in versions:
        hint = "A higher number needs a newer fishtargets."
        if stated in (STEADY_FORMAT, REALISTIC_FORMAT):
            hint = 'Add kind = "realistic", or for another kind install a newer fishtargets.'
        raise must_be("format_version", " or ".join(map(str, versions)), stated, hint)
    _check_names(given, default)
    problems = list[str]()
    for name in given:
        if isinstance(getattr(default, name), float) and not isinstance(given[name], Mapping):
            continue
        try:
            given[name] = _changed(getattr(default, name), given[name])
        except InputError as error:
            problems += error.at(f"[{name}]").problems
    if problems:
        raise InputError(*problems)
    return given


def _check_kinds(recipe: Any, but: Container[str]) -> None:
    for part in fields(recipe):
        value, kind = getattr(recipe, part.name), cast("type", part.type)
        if part.name not in but and not isinstance(value, kind):
            wanted = getattr(kind, "__name__", "GrowthRelation or Distribution")
            raise must_be(part.name, f"a {wanted}", value)


def _check_names(settings: Mapping[str, Any], kind: Any) -> None:
    known = [part.name for part in fields(kind)]
    for name in settings:
        if name not in known:
            hint = did_you_mean(name, known)
            raise must_be("a setting", f"one of {', '.join(known)}", name, hint)


def _changed(default: Any, settings: object) -> Any:
    if not isinstance(settings, Mapping):
        raise must_be("this", "a table of settings", settings)
    # Another kind of distribution inherits nothing from the default one.
    kind = getattr(default, "distribution", None)
    if isinstance(default, float) or (
        not isinstance(default, StockCount) and settings.get("distribution", kind) != kind
    ):
        _check_names(settings, Distribution)
        given: dict[str, Any] = {"distribution": None, **settings}
        return Distribution(**given)
    _check_names(settings, default)
    return type(default)(**{**vars(default), **settings})
