"""The options of `fit` that say what is already known of a stock."""

import re
from typing import Any

from fishtargets.assessment.fitting.priors import (
    FASTEST_GROWTH,
    FISH_SHAPES,
    Prior,
    Priors,
    f_msy_from_mortality,
)
from fishtargets.base.errors import bad_input, must_be, one_of
from fishtargets.base.settings import number
from fishtargets.base.wording import join_words
from fishtargets.model.growth import MODELS
from fishtargets.rules.life_history import M_TIMES_MAX_AGE

ANY_SHAPE = "pella-tomlinson"
_OF_GROWTH = ("growth", "max_age", "natural_mortality")
_RANGES = {
    "shape": (0.2, 8),
    "growth": (0.005, FASTEST_GROWTH),
    "max_age": (1, 500),
    "natural_mortality": (0.005, 5),
    "capacity": (1e-9, float("inf")),
    "initial_depletion": (0.01, 2),
}


def read_priors(
    model: str, *, elasmobranch: bool, **stated: Any
) -> tuple[str, Priors, dict[str, Any]]:
    """The model's name, the priors, and the options as they were read."""
    model = one_of("model", model, (*MODELS, ANY_SHAPE))
    given = {name: _prior(name, value) for name, value in stated.items() if value is not None}
    if len(ways := [name for name in given if name in _OF_GROWTH]) > 1:
        raise bad_input("conflict", f"{join_words(ways)} each set the prior on growth. Give one")
    if "shape" in given and model == "schaefer":
        raise bad_input(
            "conflict", f"Schaefer's shape is 2. For another, use the model {ANY_SHAPE}"
        )
    model = ANY_SHAPE if "shape" in given else model
    shape = given.get("shape", FISH_SHAPES) if model == ANY_SHAPE else Prior(MODELS[model].shape)
    mortality = given.get("natural_mortality")
    if age := given.get("max_age"):
        mortality = age._replace(median=M_TIMES_MAX_AGE / age.median)
    if elasmobranch and mortality is None:
        raise bad_input("goes_with", "elasmobranch goes with max_age or natural_mortality")
    free = [given.get(name) for name in ("growth", "capacity", "initial_depletion")]
    if all(prior and not prior.log_sd for prior in (*free, shape)):
        raise bad_input(
            "nothing_to_fit",
            "nothing is left to fit. Give growth, capacity or depletion as a range",
        )
    priors = Priors(
        shape=shape,
        growth=free[0],
        f_msy=mortality and f_msy_from_mortality(mortality, elasmobranch),
        capacity=free[1],
        initial_depletion=free[2],
    )
    as_read = {name: stated[name] if p.log_sd else p.median for name, p in given.items()}
    always = dict.fromkeys(("capacity", "initial_depletion"))
    return model, priors, always | as_read | ({"elasmobranch": True} if elasmobranch else {})


def _prior(name: str, value: object) -> Prior:
    ends = re.split(r"\.\.| to ", value, maxsplit=1) if isinstance(value, str) else [value]
    numbers = [number(name, end, *_RANGES[name]) for end in ends]
    if numbers[0] > numbers[-1]:
        raise must_be(f"a range of {name}", "written from low to high", value)
    return Prior.between(numbers[0], numbers[-1])
