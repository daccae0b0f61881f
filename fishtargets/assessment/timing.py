"""The years of a fishery's figures: which biomass a catch belongs to, and how old each is."""

from dataclasses import dataclass

import numpy as np

from fishtargets.assessment.case import Case
from fishtargets.assessment.cell_draws import CellDraws, first_known, known
from fishtargets.assessment.status import Status
from fishtargets.base.arrays import Flags, Floats, Integers, median
from fishtargets.base.sheet import UNSTATED, History

# Spawners are only part of what is fished. Catch goes as their change to this power, with this sd.
SPAWNER_POWER, _SPAWNER_POWER_SD = 0.5, 0.5
# Further ahead than this, a projection from old figures adds nothing but doubt.
MOST_INTERIM_YEARS = 10
# An assessment is usually of biomass a year or two before the year of the advice.
_USUAL_AGE = 2
# A catch further than this from F times biomass is in another unit, and not of another year.
_MOST_CHANGE = 4
_FAR_ABOVE_CATCH = 2


@dataclass(frozen=True, eq=False)
class Timing:
    """
    Arrays have an entry or a row a stock, and years are NaN where unknown.

    Each stock is projected for its `interim` years to reach the `advice_year`, and the last of them
    at its `tac` if it has one. Its catch was taken `catch_after` years after its biomass was known,
    or else from `then` times today's biomass. `catch_then` is that too, but is also inferred from F
    where there is no history. The agency's `catch_at_f_msy` is for the advice year.
    """

    advice_year: int | None
    biomass_year: Floats
    f_year: Floats
    catch_year: Floats
    interim: Integers
    catch_after: Integers
    then: Floats
    catch_then: Floats
    tac: Floats
    catch_at_f_msy: Floats


def in_years(history: History, figures: Floats, years: Floats) -> Floats:
    """NaN for a year that the history lacks."""
    at = years - history.years[0]
    inside = (at >= 0) & (at < figures.size)
    return np.where(inside, figures[np.where(inside, at, 0).astype(int)], np.nan)


def read_timing(cells: CellDraws, status: Status, exact: bool) -> Timing:
    case = cells.case
    years = np.array(
        [first_known(cells[f"{of}_year"], cells["year"])[:, 0] for of in ("biomass", "f", "catch")]
    )
    biomass_year, f_year, catch_year = years
    advice_year = _advice_year(case, cells["advice_year"][:, 0], years)
    has_catch = known(status.catch) & (status.today["catch"] > 0)
    tac, at_f_msy = (np.where(has_catch, cells[n][:, 0], np.nan) for n in ("tac", "catch_at_f_msy"))
    case.warn("tonnes_without_catch", case.given("tac", "catch_at_f_msy") & ~has_catch)
    of_other_year = (cells["advice_year"][:, 0] < (advice_year or 0)) & ~np.isnan(at_f_msy)
    case.warn("forecast_of_other_year", of_other_year, advice_year=advice_year)
    at_f_msy[of_other_year] = np.nan
    # A stock with no year is taken to be as recent as the others.
    latest = next((np.nanmax(each) for each in years if not np.isnan(each).all()), np.nan)
    age = (advice_year or np.nan) - np.nan_to_num(biomass_year, nan=latest)
    interim = np.nan_to_num(age, nan=float(not np.isnan(tac).all())).clip(0, MOST_INTERIM_YEARS)

    case.warn("tac_has_no_year", ~np.isnan(tac) & (interim == 0))
    far_above = (tac > _FAR_ABOVE_CATCH * status.today["catch"]) & (interim > 0)
    case.warn("tac_far_above_catch", far_above, times=_FAR_ABOVE_CATCH)
    case.remark("tac_taken", ~np.isnan(tac) & (interim > 0) & ~far_above)

    biomass_then, f_then = _in_catch_years(case, catch_year)
    earlier = (catch_year < biomass_year) & ~status.inferred["catch"]
    paired = earlier & (biomass_then > 0)
    is_rate = cells.yes("f_is_harvest_rate") | case.sheet.has_draws[case.indices]
    is_rate |= status.f_from_catch
    power: Floats = np.where(is_rate, 1, SPAWNER_POWER)[:, None]
    if not exact and (paired & ~is_rate).any():
        power = power + _SPAWNER_POWER_SD * cells.normal("spawners") * ~is_rate[:, None]
    then = np.where(paired, biomass_then, 1)[:, None] ** power
    then = then * np.where((f_then > 0) & (catch_year != f_year), f_then, 1)[:, None]
    # A harvest rate shows by itself what biomass the catch was taken from.
    with np.errstate(divide="ignore", invalid="ignore"):
        implied = median(status.catch) / (status.today["f"] * status.today["biomass"])
        by_rate = is_rate & ~paired & ~(catch_year >= biomass_year) & ~status.inferred["f_msy"]
        by_rate &= np.isin(case.biomass_units, ("", "t", UNSTATED))
        by_rate &= abs(np.log(implied)) < np.log(_MOST_CHANGE)
    case.warn("catch_of_other_biomass", earlier & ~paired & ~by_rate & has_catch)
    _warn_of_years(case, years, advice_year, (age > _USUAL_AGE) | (biomass_year < latest))
    return Timing(
        advice_year=advice_year,
        biomass_year=biomass_year,
        f_year=f_year,
        catch_year=catch_year,
        interim=interim.astype(int),
        catch_after=np.nan_to_num(catch_year - biomass_year).clip(0, interim).astype(int),
        then=then,
        catch_then=np.where(by_rate[:, None], implied[:, None], then),
        tac=tac,
        catch_at_f_msy=at_f_msy,
    )


def _advice_year(case: Case, stated: Floats, years: Floats) -> int | None:
    """The latest that is stated, or else the year after the latest figure."""
    after = np.nanmax(years[1:] + 1, initial=0)
    earliest = max(after, np.nanmax(years[0], initial=0))
    if (given := np.nanmax(stated, initial=0)) >= earliest:
        return int(given) or None
    if given:
        case.warn("advice_year_passed", year=int(given))
    return int(np.nanmax(years)) + 1


def _in_catch_years(case: Case, catch_year: Floats) -> Floats:
    """Biomass and F when each stock's catch was taken, over today's."""
    found = np.full((2, catch_year.size), np.nan)
    for row, past in enumerate(case.histories):
        if past is not None:
            years = catch_year[row] - np.arange(past.averaged)
            found[:, row] = [in_years(past, each, years).mean() for each in (past.biomass, past.f)]
    return found


def _warn_of_years(case: Case, years: Floats, advice_year: int | None, stale: Flags) -> None:
    """Stocks with the same years share a warning. F and catch may be a year older than biomass."""
    behind = years[0] - years[1:]
    apart = ((behind < 0) | (behind > 1)).any(axis=0) | (abs(years[1] - years[2]) > 0)
    figures = np.nan_to_num(years).astype(int).T
    for own in np.unique(figures[stale | apart], axis=0):
        which = (figures == own).all(axis=1) & (stale | apart)
        dated = zip(("biomass", "F", "catch"), own.tolist(), strict=True)
        case.warn(
            "years_apart" if apart[which].any() else "years_stale",
            which,
            years=[f"{name} of {year}" for name, year in dated if year],
            advice_year=advice_year,
        )
