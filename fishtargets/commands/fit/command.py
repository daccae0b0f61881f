"""The function `fit`."""

import re
import zlib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from fishtargets.assessment.fitting.diagnostics import StockFit, fit_stock
from fishtargets.assessment.fitting.priors import (
    FASTEST_GROWTH,
    FISH_SHAPES,
    Prior,
    Priors,
    f_msy_from_mortality,
)
from fishtargets.base.errors import InputError, bad_input, must_be, one_of, quote, refuse
from fishtargets.base.settings import number, seed_number
from fishtargets.base.vocabulary import M_TIMES_MAX_AGE
from fishtargets.base.wording import join_words, name_some
from fishtargets.commands.docstrings import documented
from fishtargets.commands.fit.result import Fit, describe_fits
from fishtargets.model.growth import MODELS
from fishtargets.parallel.workers import Progress
from fishtargets.reports.saving import check_out, made_by, name_of, save_result, save_table
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.gathering import as_sources
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.series.stocks import Choices, read_series

_ANY_SHAPE = "pella-tomlinson"
_OF_GROWTH = ("growth", "max_age", "natural_mortality")
_RANGES = {
    "shape": (0.2, 8),
    "growth": (0.005, FASTEST_GROWTH),
    "max_age": (1, 500),
    "natural_mortality": (0.005, 5),
    "capacity": (1e-9, float("inf")),
    "initial_depletion": (0.01, 2),
}


@documented()
def fit(
    series: Source,
    *more: Source,
    errors: Source | None = None,
    index: str | Sequence[str] = (),
    timing: str | Sequence[str] = (),
    absolute: str | Sequence[str] = (),
    model: str = "fox",
    shape: float | str | None = None,
    growth: float | str | None = None,
    max_age: float | str | None = None,
    natural_mortality: float | str | None = None,
    elasmobranch: bool = False,
    capacity: float | str | None = None,
    initial_depletion: float | str | None = None,
    seed: int = 0,
    out: FilePath | None = None,
    draws_out: FilePath | None = None,
    progress: Progress | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Fit:
    """
    Fit a production model to catches and indices of biomass.

    It gives the stock's status and reference points, and says whether they can be used. For shape,
    growth, capacity and initial depletion, a number fixes it, and a range such as 0.2..0.6 is a
    prior's 90% interval.

    Parameters
    ----------
    series : table
        The columns `year` and `catch`, and any whose names begin with cpue, index, survey or
        biomass; or else `effort`. It may be long, with `index` and `value`. A `stock` column fits
        several.
    *more : table
        Further files of indices, such as JABBA's cpue and se files.
    errors : table, optional
        The indices' standard errors on the log scale, under the same headers.
    index : str or list of str
        Fit only this index, whatever its header. Repeatable.
    timing : str or list of str
        When in the year the indices are taken: start (the default), middle, end, a month, or a
        fraction. For one index, such as "survey=October". Repeatable.
    absolute : str or list of str
        An index that is biomass itself, in the unit of catch. Repeatable.
    model : {"fox", "schaefer", "pella-tomlinson"}
        The growth model. The last estimates its shape.
    shape : float or str, optional
        Pella-Tomlinson's n: 1 is Fox's curve, and 2 Schaefer's.
    growth : float or str, optional
        The rate r, a year. F_MSY is r / n.
    max_age : float or str, optional
        The maximum age in years, for a prior on F_MSY.
    natural_mortality : float or str, optional
        Or M, a year.
    elasmobranch : bool
        With either of those: it is a shark, skate or ray.
    capacity : float or str, optional
        The unfished biomass, in the unit of catch.
    initial_depletion : float or str, optional
        The first year's B/B0; 1 if it was unfished.
    out : path, optional
        Also write the result as an .html or .docx report or an .xlsx, or the
        observation-error fit as a .csv.
    draws_out : path, optional
        Also write the joint draws as a .csv, for `advise`.

    Returns
    -------
    Fit
        Status, reference points and a verdict, with the checks behind it.

    Examples
    --------
    >>> catches = [50, 100, 150, 200, 200, 150, 50, 20, 20, 20, 50, 80]
    >>> biomass = [1000]
    >>> for catch in catches[:-1]:
    ...     biomass.append(biomass[-1] * (1.4 - 0.4 * biomass[-1] / 1000) - catch)
    >>> series = {"year": list(range(2001, 2013)), "catch": catches, "biomass": biomass}
    >>> round(fit(series, model="schaefer").growth, 2)
    0.4
    """
    of_one_stock = {
        "growth": growth,
        "max_age": max_age,
        "natural_mortality": natural_mortality,
        "capacity": capacity,
    }
    stated = {"shape": shape, **of_one_stock, "initial_depletion": initial_depletion}
    curve, priors, as_read = _read_priors(model, elasmobranch=elasmobranch, **stated)
    choices, seed = Choices.of(index, absolute, timing), seed_number(seed)
    sources = as_sources([series, *more])
    inputs = (*sources, errors)
    check_out(out, inputs, draws_out=draws_out)
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding, worksheet=worksheet)
    read = read_series(sources, errors, reading, choices)
    if len(read.stocks) > 1 and (own := [k for k, v in of_one_stock.items() if v is not None]):
        raise bad_input(
            "several_stocks",
            f"{name_some(own)} can be given for one stock at a time. Choose it, as with --where "
            f'"stock={read.stocks[0]}"',
        )
    fits: dict[str, StockFit] = {}
    for done, (name, own_series) in enumerate(read.series.items(), 1):
        stream = np.random.SeedSequence(seed, spawn_key=(zlib.crc32(name.encode()),))
        try:
            fits[name] = fit_stock(own_series, priors, stream)
        except InputError as error:
            place = name_of(sources[0]) + (f", stock {quote(name)}" if name else "")
            read.faults[name] = error.at(place)
        if progress is not None and len(read.series) > 1:
            progress("fitting stocks", done, len(read.series))
    if not fits:
        refuse(each for error in read.faults.values() for each in error.problems)
    made = made_by(
        series=name_some([name_of(source) for source in sources]),
        model=curve,
        **as_read,
        **({"errors": name_of(errors)} if errors is not None else {}),
        **{k: v for k, v in (("index", index), ("timing", timing), ("absolute", absolute)) if v},
        seed=seed,
    )
    result = describe_fits(curve, read, fits, _name_from_file(sources), made)
    save_result(out, result, keep=inputs)
    save_table(draws_out, result.draws)
    return result


def _name_from_file(sources: Sequence[Source]) -> str:
    """For a stock that its files do not name. JABBA's catchSWO.csv is of SWO."""
    first = sources[0]
    if not isinstance(first, str | PathLike) or first == "-":
        return "stock"
    stem = Path(first).stem
    if len(sources) == 1:
        return stem
    name = re.sub(r"(?i)^(catch(es)?|cpue)[ _.-]*|[ _.-](catch(es)?|cpue)$", "", stem)
    return name if any(map(str.isalpha, name)) else "stock"


def _read_priors(
    model: str, *, elasmobranch: bool, **stated: Any
) -> tuple[str, Priors, dict[str, Any]]:
    """The model's name, the priors, and the options as they were read."""
    model = one_of("model", model, (*MODELS, _ANY_SHAPE))
    given = {name: _prior(name, value) for name, value in stated.items() if value is not None}
    if len(ways := [name for name in given if name in _OF_GROWTH]) > 1:
        raise bad_input("conflict", f"{join_words(ways)} each set the prior on growth. Give one")
    if "shape" in given and model == "schaefer":
        raise bad_input(
            "conflict", f"Schaefer's shape is 2. For another, use the model {_ANY_SHAPE}"
        )
    model = _ANY_SHAPE if "shape" in given else model
    shape = given.get("shape", FISH_SHAPES) if model == _ANY_SHAPE else Prior(MODELS[model].shape)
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
