"""
Each stock's status as draws: its production curve, B/B_MSY, F/F_MSY, limit and catch.

A sheet may give any of several sets of columns. Each figure is taken from the most direct that it
has. A missing biomass or F comes from the realistic network, and the rest from real stocks.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from fishtargets.assessment import real_stocks
from fishtargets.assessment.cell_draws import CellDraws, first_known, known, only, varies
from fishtargets.assessment.settings import Settings
from fishtargets.assessment.status_checks import (
    MSY_DEPLETIONS,
    stated_ratios,
    status_problems,
    unfished_biomass,
)
from fishtargets.assessment.unassessed import Unassessed
from fishtargets.base.arrays import Flags, Floats, interval, median
from fishtargets.base.columns import STATUS_MEASURES
from fishtargets.base.errors import bad_input, refuse
from fishtargets.base.sheet import UNSTATED
from fishtargets.base.vocabulary import JUDGED_EDGES, MSY_DEPLETION_BY_STEEPNESS
from fishtargets.model.growth import GrowthModel, PellaTomlinson, shape_for
from fishtargets.surrogates.cell_draws import as_ranges

_USUAL_CV, _ERROR_CORRELATION = 0.2, -0.7
_SHAPE_LOG_SD, _GUESSED_MSY_DEPLETIONS = 0.25, (0.12, 0.75)
# B_MSY as a multiple of another reference point, and its log sd.
_B_MSY_MULTIPLES = {"b_trigger": (1.8, 0.3), "b_lim": (2.5, 0.35)}
_POINT_NAMES = {"b_trigger": "MSY Btrigger", "b_lim": "B_lim"}
# An F_MSY above this is a percentage or an index. So is a catch this many times the biomass.
_FASTEST_RATE = 2.5
_LEAST_RATIO, _LITTLE_DOUBT = 1e-4, 0.85
_ONLY_TO_INFER = ("spr", "effort_trend", "fishery_pressure")
# A real stock's F_MSY and B_MSY seldom agree as a model's do. So the F/F_MSY that an assessment
# would find differs from the one that explains its biomass. This log sd is from the RAM series.
_POINTS_LOG_SD = 0.7
# A catch may be several times F x spawners, as young fish are caught too, but not this many.
_FAR_FROM_CATCH = 30
_ELASMOBRANCHS = ("shark", "skate", "ray", "rays", "dogfish", "spurdog", "smoothhound", "tope")


@dataclass(frozen=True, kw_only=True, eq=False)
class Status:
    """
    Arrays have a row a stock, and a column a draw or one column. They are NaN where unknown.

    `f_msy` is a rate a year, `unfished` is B0 in the sheet's unit and `limit` is B/B0. `today` has
    each stock's central figures, by the name of the answer's column, and `inferred` marks those
    that the sheet did not give. `assessed` stocks have a biomass against some reference point.
    `unassessed` inferred whatever biomass or F was missing, if any was.
    """

    model: PellaTomlinson
    ratio: Floats
    f_fmsy: Floats
    f_msy: Floats
    unfished: Floats
    limit: Floats
    catch: Floats
    today: dict[str, Floats]
    inferred: dict[str, Flags]
    assessed: Flags
    below_limit: Flags
    f_from_catch: Flags
    f_fmsy_interval: Floats
    unassessed: Unassessed | None

    @property
    def depletion(self) -> Floats:
        found: Floats = self.ratio * self.model.msy_depletion
        return found


@dataclass(frozen=True)
class _Biomass:
    """As the sheet gives it, before assessment error. `guessed_scale`: B_MSY is a rule of thumb."""

    msy_depletion: Floats
    b_msy: Floats
    ratio: Floats
    amount: Floats
    has_shape: Flags
    has_ratio: Flags
    has_depletion: Flags
    guessed_scale: Flags


@dataclass(frozen=True)
class _Fishing:
    """As the sheet gives it. `f` is in the sheet's own unit, and `f_msy` is a rate a year."""

    f_fmsy: Floats
    f: Floats
    f_msy: Floats
    from_catch: Flags
    has_ratio: Flags
    has_f_msy: Flags


def draw_status(cells: CellDraws, settings: Settings, central_curves: bool) -> Status:
    with np.errstate(divide="ignore", invalid="ignore"):
        refuse(status_problems(cells))
        return _status(cells, settings, _read_biomass(cells, settings.model, central_curves))


def _status(cells: CellDraws, settings: Settings, biomass: _Biomass) -> Status:
    case, exact = cells.case, settings.assessment.exact
    model = PellaTomlinson(shape_for(biomass.msy_depletion))
    fishing = _read_fishing(cells, biomass, settings.model, model)
    assessed, has_f = known(biomass.ratio), known(fishing.f_fmsy)
    judged = ~assessed & case.given("status", "spr")
    case.warn("unassessed", ~assessed & ~has_f & ~judged)
    case.warn("judged", ~assessed & ~has_f & judged)
    case.warn("biomass_inferred", ~assessed & has_f)
    case.warn("f_inferred", assessed & ~has_f)

    stated_ratio, stated_f = np.maximum(biomass.ratio, _LEAST_RATIO), fishing.f_fmsy
    unassessed = None
    if not (assessed & has_f).all():
        own_f_msy = only(fishing.has_f_msy, fishing.f_msy)
        unassessed = Unassessed(cells, stated_ratio, stated_f, own_f_msy, model)
        stated_ratio, stated_f = unassessed.completed()
        unassessed.warn_of_doubts()
    elif unused := [name for name in _ONLY_TO_INFER if case.given(name).any()]:
        case.remark("nothing_to_infer", columns=unused)
    biomass_error, f_error = _assessment_errors(cells, exact)
    # An F that came from the catch is wrong by just as much as the biomass is.
    f_error = np.where(fishing.from_catch[:, None], 1 / biomass_error, f_error)
    ratio = stated_ratio * np.where(assessed[:, None], biomass_error, 1)
    f_fmsy = stated_f * np.where(has_f[:, None], f_error, 1)

    b_msy = first_known(biomass.b_msy, biomass.amount / stated_ratio)
    unfished = b_msy / biomass.msy_depletion
    limit, in_b0 = _limits(cells, settings, unfished, biomass.msy_depletion)
    stated_depletion = stated_ratio * biomass.msy_depletion
    # F times an index, or a number of eggs, is no catch.
    weighed = np.isin(case.biomass_units, ("", "t", UNSTATED))
    rate = only(has_f & fishing.has_f_msy & weighed, stated_f * fishing.f_msy)
    catch = first_known(cells["catch"], rate * biomass.amount)
    in_one_unit = weighed & (case.sheet.units.get("catch", "") in ("", "t", UNSTATED))
    taken = median(cells["catch"] / (rate * biomass.amount))
    far = (taken > _FAR_FROM_CATCH) | ((taken < 1 / _FAR_FROM_CATCH) & (taken > 0))
    case.warn("check_catch_unit", in_one_unit & far, times=_FAR_FROM_CATCH)
    # One digit too many is not far enough for that, but gives a catch that no stock could bear.
    too_much = (taken > 4) & (median(cells["catch"] / biomass.amount) > 1)
    case.warn("catch_above_biomass", in_one_unit & too_much & ~far)
    catch_inferred = known(catch) & ~known(cells["catch"])
    has_draws = case.sheet.has_draws[case.indices]
    case.warn("catch_from_f", catch_inferred & ~has_draws)
    case.remark("catch_from_draws", catch_inferred & has_draws)
    scale_known = biomass.has_ratio | biomass.has_depletion
    has_depletion = biomass.has_depletion | (scale_known & biomass.has_shape)
    above_b_msy = median(limit / biomass.msy_depletion) > 1
    case.warn("limit_above_b_msy", in_b0 & above_b_msy & biomass.has_ratio & ~has_depletion)
    points = first_known(cells["b_lim"], cells["b_trigger"], cells["b_msy"])
    case.warn("check_biomass_unit", median(cells["biomass"] / points) < 0.01)
    case.remark("limit_is_a_guess", in_b0 & assessed & ~has_depletion & (not exact))

    f_msy = fishing.f_msy
    if not known(f_msy).all():
        case.remark("speed_is_a_guess", ~known(f_msy))
        typical = np.full_like(f_msy, real_stocks.TYPICAL_F_MSY)
        f_msy = first_known(f_msy, typical if exact else real_stocks.typical_f_msy(cells))
    today = {
        "current_ratio": stated_ratio,
        "current_depletion": stated_depletion,
        "current_f_fmsy": stated_f,
        "f": first_known(fishing.f, only(fishing.has_f_msy, stated_f * fishing.f_msy)),
        "biomass": first_known(biomass.amount, stated_ratio * b_msy),
        "catch": catch,
        "msy_depletion": biomass.msy_depletion,
        "limit": limit,
        "limit_ratio": limit / biomass.msy_depletion,
        "b_lim": limit * unfished,
    }
    return Status(
        model=model,
        ratio=ratio,
        f_fmsy=f_fmsy,
        f_msy=f_msy,
        unfished=unfished,
        limit=limit,
        catch=catch * np.where(catch_inferred[:, None], biomass_error * f_error, 1),
        today={name: median(values) for name, values in today.items()},
        inferred={
            "current_ratio": ~(biomass.has_ratio | (scale_known & biomass.has_shape)),
            "current_depletion": ~has_depletion,
            "current_f_fmsy": ~fishing.has_ratio,
            "f": ~has_f,
            "f_msy": ~fishing.has_f_msy,
            "b_msy": biomass.guessed_scale | (known(b_msy) & ~known(biomass.b_msy)),
            "msy_depletion": ~biomass.has_shape,
            "catch": catch_inferred,
            "biomass": known(b_msy) & ~known(biomass.amount),
            "limit": ~in_b0 & ~(biomass.has_shape & ~biomass.guessed_scale),
            "b_lim": known(b_msy)
            & ~known(cells["b_lim"])
            & (biomass.guessed_scale | ~assessed | (in_b0 & ~has_depletion)),
        },
        assessed=assessed,
        # A guess counts towards safety alone, unless a word or an SPR leaves little doubt.
        below_limit=(assessed & (median(stated_depletion / np.maximum(limit, 1e-300)) < 1 - 1e-9))
        | (judged & ((stated_depletion < limit).mean(axis=1) > _LITTLE_DOUBT)),
        f_fmsy_interval=interval(
            f_fmsy * cells.lognormal("F_MSY", np.where(has_f, 0, _POINTS_LOG_SD)[:, None])
        ),
        unassessed=unassessed,
        f_from_catch=fishing.from_catch,
    )


def _read_biomass(cells: CellDraws, usual: GrowthModel, central_curves: bool) -> _Biomass:
    def factors(purpose: str, log_sd: float) -> Floats:
        return cells.lognormal(purpose, 0 if central_curves else log_sd)

    biomass, b0 = cells["biomass"], unfished_biomass(cells)
    ratio, depletion, own_msy_depletion = stated_ratios(cells)
    msy_depletion = np.clip(own_msy_depletion, *MSY_DEPLETIONS)
    if not known(own_msy_depletion).all():
        intercept, slope = MSY_DEPLETION_BY_STEEPNESS
        by_resilience = (intercept + slope * _steepness(cells)) * factors(
            "shape", _SHAPE_LOG_SD / 2
        )
        guess = first_known(by_resilience, usual.msy_depletion * factors("shape", _SHAPE_LOG_SD))
        msy_depletion = first_known(msy_depletion, np.clip(guess, *_GUESSED_MSY_DEPLETIONS))

    stated = first_known(ratio, depletion / msy_depletion)
    b_msy = first_known(cells["b_msy"], msy_depletion * b0, biomass / stated)
    amount = first_known(biomass, depletion * b0, stated * b_msy)
    scaled = known(b_msy)
    for name, (multiple, log_sd) in _B_MSY_MULTIPLES.items():
        if (needed := ~known(b_msy) & known(cells[name])).any():
            factor = multiple * factors(f"B_MSY from {name}", log_sd)
            b_msy = first_known(b_msy, cells[name] * np.maximum(factor, 1))
            point = _POINT_NAMES[name]
            cells.case.remark("b_msy_from_trigger", needed, multiple=multiple, point=point)
    if (unrelated := known(stated) & ~scaled & known(cells["b_lim"])).any():
        raise bad_input(
            "limit_without_scale",
            "a limit in biomass needs biomass, b_msy or b0 to be compared with. Give one, or else "
            "limit_ratio (B/B_MSY) or limit (B/B0)",
        ).at(cells.case.place(unrelated, "b_lim"))
    return _Biomass(
        msy_depletion=msy_depletion,
        b_msy=b_msy,
        ratio=first_known(stated, biomass / b_msy),
        amount=amount,
        has_shape=known(own_msy_depletion),
        has_ratio=known(ratio),
        has_depletion=known(depletion),
        guessed_scale=known(b_msy) & ~scaled,
    )


def _steepness(cells: CellDraws) -> Floats:
    """A word for resilience stands for its range."""
    ends = (0.4, *JUDGED_EDGES["resilience"], 0.95)
    return cells.drawn(
        "resilience", [as_ranges(cell, ends) for cell in cells.case.cells["resilience"]]
    )


def _read_fishing(
    cells: CellDraws, biomass: _Biomass, usual: GrowthModel, model: PellaTomlinson
) -> _Fishing:
    case = cells.case
    ratio = first_known(cells["current_f_fmsy"], cells["f"] / cells["f_msy"])
    stated_f_msy = first_known(cells["f_msy"], only(median(ratio) > 0, cells["f"] / ratio))
    stated_f_msy = only(median(stated_f_msy) > 0, stated_f_msy)
    not_rates = median(first_known(stated_f_msy, cells["f"])) > _FASTEST_RATE
    # Some assessments give F as a multiple of F_MSY, which they then list as 1.
    not_rates |= (median(cells["f_msy"]) == 1) & known(cells["f"])
    units = case.sheet.units.get("f", "") + case.sheet.units.get("f_msy", "")
    not_rates |= ("%" in units) & case.given("f", "f_msy")
    case.warn("f_not_a_rate", not_rates)
    # A growth rate belongs to the curve that it was fitted with.
    msy_pressure = np.where(biomass.has_shape[:, None], model.msy_pressure, usual.msy_pressure)
    f_msy = first_known(only(~not_rates, stated_f_msy), cells["growth"] * msy_pressure)

    lacks_f = ~known(ratio) & ~known(cells["f"])
    caught = _harvest_rate(cells, biomass, wanted=lacks_f)
    from_catch = known(caught) & lacks_f
    unlike = from_catch & known(cells["f_msy"])
    case.remark("f_from_catch", from_catch & ~unlike)
    case.warn("catch_rate_beside_f_msy", unlike)
    plausible = (median(caught / ratio) < _FASTEST_RATE) & (median(caught) > 0)
    f_msy = first_known(f_msy, only(plausible, caught / ratio))
    has_f_msy = known(f_msy)
    from_life = real_stocks.f_msy_from_life_history(cells)
    named = [bool(set(stock.lower().split()) & set(_ELASMOBRANCHS)) for stock in case.stocks]
    taken_as_bony = ~has_f_msy & known(from_life) & ~case.given("elasmobranch")
    case.warn("may_be_elasmobranch", taken_as_bony & named)
    f_msy = first_known(f_msy, from_life, cells.levels("growth") * usual.msy_pressure)

    rate = first_known(only(~not_rates, cells["f"]), only(from_catch, caught))
    if (rough := known(rate) & ~known(ratio) & ~has_f_msy).any():
        case.warn("f_msy_inferred", rough)
        f_msy = first_known(f_msy, only(rough, real_stocks.typical_f_msy(cells)))
    f_fmsy = first_known(ratio, rate / f_msy)
    return _Fishing(
        f_fmsy=f_fmsy,
        f=first_known(cells["f"], ratio * stated_f_msy, rate),
        f_msy=f_msy,
        from_catch=from_catch,
        has_ratio=known(f_fmsy) & ~rough & ~unlike,
        has_f_msy=has_f_msy,
    )


def _harvest_rate(cells: CellDraws, biomass: _Biomass, wanted: Flags) -> Floats:
    """Catch over biomass, where the two seem to be in one unit."""
    catch_unit, units = cells.case.sheet.units.get("catch", ""), cells.case.biomass_units
    rate = cells["catch"] / biomass.amount
    central = median(rate)
    comparable = (central < _FASTEST_RATE) & ((central > 1e-4) | (central == 0))
    differ = (units != "") & (units != catch_unit) & bool(catch_unit)
    # A sheet of several assessments may have one stock's biomass as an index, which is no slip.
    if cells.case.sheet.units.get("biomass") and (needed := differ & known(rate) & wanted).any():
        raise bad_input(
            "mixed_units",
            "F is to come from catch and biomass, so both must be weights, with their units in "
            f"the headers. The catch's is {catch_unit}, and the biomass's is {units[needed][0]}. "
            "Correct that, or give f",
        ).at(cells.case.place(needed, "catch"))
    comparable &= ~differ
    cells.case.warn("catch_not_comparable", known(rate) & ~comparable & wanted)
    return only(comparable, rate)


def _assessment_errors(cells: CellDraws, exact: bool) -> tuple[Floats, Floats]:
    """Factors on biomass and on F. An assessment that has too many fish has too low an F."""
    if exact:
        return np.ones((1, 1)), np.ones((1, 1))
    in_biomass, own = cells.normal("biomass error"), cells.normal("F error")
    in_f = _ERROR_CORRELATION * in_biomass + math.sqrt(1 - _ERROR_CORRELATION**2) * own
    return np.exp(_log_sd(cells, "biomass_cv") * in_biomass), np.exp(_log_sd(cells, "f_cv") * in_f)


def _log_sd(cells: CellDraws, cv_column: str) -> Floats:
    """From the assessment's CV or interval, or else the usual CV. A range gets no CV on top."""
    measures = [name for name, column in STATUS_MEASURES.items() if column == cv_column]
    score = NormalDist().inv_cdf((1 + cells.case.sheet.interval) / 2)
    from_intervals = []
    for name in measures:
        estimate = median(cells[name])[:, None]
        lower, upper = cells[f"{name}_lower"], cells[f"{name}_upper"]
        widths = np.log(upper / lower) / 2, np.log(upper / estimate), np.log(estimate / lower)
        from_intervals += [only(np.isfinite(width[:, 0]), width / score) for width in widths]
    ranged = np.any([varies(cells[name]) for name in measures], axis=0)
    usual = np.where(ranged, 0, math.sqrt(math.log1p(_USUAL_CV**2)))[:, None]
    return first_known(np.sqrt(np.log1p(cells[cv_column] ** 2)), *from_intervals, usual)


def _limits(
    cells: CellDraws, settings: Settings, unfished: Floats, msy_depletion: Floats
) -> tuple[Floats, Flags]:
    """As B/B0, the highest that a stock's row gives; and the stocks whose limit was in B/B0."""
    own_unit = np.fmax(cells["b_lim"] / unfished, cells["limit_ratio"] * msy_depletion)
    stated = np.fmax(own_unit, cells["limit"])
    if (ratio := settings.assessment.limit_ratio) is not None:
        if known(stated).all():
            cells.case.warn("limit_ratio_unused")
        return first_known(stated, ratio * msy_depletion), known(stated) & ~known(own_unit)
    return first_known(stated, np.full((len(stated), 1), settings.limit)), ~known(own_unit)
