"""A fishery's rows, checked to hold together at equilibrium."""

from collections.abc import Iterable, Mapping

import numpy as np

from fishtargets.assessment.case import Case, excess_shares, repeated_stocks, set_costs, sorted_case
from fishtargets.base.arrays import Integers
from fishtargets.base.cells import Cell, Term, is_numeric
from fishtargets.base.errors import Problem, problem, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import AGREEMENT, TODAY
from fishtargets.model.growth import GrowthModel
from fishtargets.rules.questions import outside_range
from fishtargets.surrogates.levels import Levels


def read_case(
    sheet: Sheet,
    indices: Integers,
    name: str | None,
    levels: Levels,
    model: GrowthModel,
    cost_shares: Mapping[str, Cell],
) -> Case:
    case = sorted_case(sheet, indices, name)
    problems = [*repeated_stocks(case), *set_costs(case, cost_shares)]
    if case.cost_from == "current_cost_share" and not case.knows_today:
        problems.append(
            problem(
                "needed",
                "today's cost share needs today's state. Give current_depletion or "
                "current_f_fmsy for at least one stock. It is not the share at the optimum",
                case.place(),
            )
        )
    problems += [
        *excess_shares(case),
        *_share_problems(case),
        *_state_problems(case, model),
        *_scale_problems(case, levels),
        *_bycatch_problems(case),
    ]
    refuse(problems)
    return case


def _share_problems(case: Case) -> Iterable[Problem]:
    shared, caught = case.given("revenue_share"), case.given("catch")
    high = case.bounds("revenue_share")[1]
    unsold = (case.bounds("discard_share")[0] == 1) | (case.bounds("price")[1] == 0)
    uncaught = (case.bounds("catchability")[1] == 0) | (case.bounds("catch")[1] == 0)
    if shared.any():
        # So that the remainder goes to stocks that can earn it.
        for row in np.flatnonzero((unsold | uncaught) & ~shared):
            case.cells["revenue_share"][row] = (Term(1.0, None, 0.0, 0.0),)
    if (impossible := (unsold | uncaught) & (high > 0)).any():
        yield problem(
            "contradiction",
            "a stock that is not caught or not sold earns no share",
            case.place(impossible),
        )
    elif (unsold | uncaught | (high == 0)).all():
        yield problem(
            "no_profit", "no stock earns anything, so no effort is profitable", case.place()
        )
    if caught.any() and not shared.any():
        if (missing := ~caught | ~(case.given("price") | unsold)).any():
            yield problem(
                "needed",
                "revenue shares from catch and price need both for every "
                "stock. Fill them in, or give revenue_share",
                case.place(missing),
            )
    elif caught.any() and not case.given("bycatch_cost").any():
        case.remark("catch_unused")


def _state_problems(case: Case, model: GrowthModel) -> Iterable[Problem]:
    low, high = case.bounds("current_depletion")
    deepest, lightest = (
        model.depletion(model.msy_pressure * ends) for ends in case.bounds("current_f_fmsy")[::-1]
    )
    if (apart := (low > lightest + AGREEMENT) | (high < deepest - AGREEMENT)).any():
        yield problem(
            "contradiction",
            "current_depletion and current_f_fmsy cannot both hold at "
            f"equilibrium under the {model.name} model. Use the assessment method",
            case.place(apart),
        )
    if (gone := (high == 0) | (lightest == 0)).any():
        yield problem(
            "out_of_range",
            f"today's state is a stock at zero under the {model.name} model, "
            "which hides what it would earn if it recovered. Give a depletion above 0",
            case.place(gone),
        )
    untouched = np.where(np.isnan(low), deepest, low) == 1
    earning = (case.bounds("revenue_share")[1] > 0) | (case.bounds("catch")[1] > 0)
    if (odd := untouched & (earning | untouched.all())).any():
        yield problem(
            "contradiction",
            "a stock that is caught cannot be unfished. Give a "
            "current_depletion below 1, or a current_f_fmsy above 0",
            case.place(odd),
        )


def _scale_problems(case: Case, levels: Levels) -> Iterable[Problem]:
    """Levels and blanks are on the training scale, so numbers beside them must be too."""
    price_needed = not case.given("revenue_share").all() or case.cost_from == "cost"
    if case.given("catch").any() and not case.given("revenue_share").any():
        # A blank price is reported by the check on shares.
        price_needed = bool((case.given("price") | case.given("discard_share")).all())
    for name, needed in (
        ("catchability", not case.given(*TODAY).all() or case.cost_from == "cost"),
        ("price", price_needed),
    ):
        cells = case.cells[name]
        unsold = case.bounds("discard_share")[0] == 1 if name == "price" else False
        numbers = case.bounds(name)[1] > 0
        generic = ~np.array([is_numeric(cell) for cell in cells]) & ~np.array(unsold)
        if not (numbers.any() and generic.any()):
            continue
        foreign = numbers & [outside_range(levels, name, cell) for cell in cells]
        if needed and foreign.any():
            yield problem(
                "mixed_units",
                "these numbers are not on the scale of the levels, "
                "so cannot be compared with the other rows. Give every stock a number or a "
                "range, or every stock a level",
                case.place(foreign, name),
            )
        elif needed:
            case.warnings.append(notice("numbers_beside_levels", place=case.place(numbers, name)))


def _bycatch_problems(case: Case) -> Iterable[Problem]:
    costly = case.bounds("bycatch_cost")[1] > 0
    if not costly.any():
        if case.given("discard_share").any() and case.given("revenue_share").all():
            case.remark("discards_change_little")
        return
    priced = np.array([is_numeric(cell) for cell in case.cells["price"]])
    sold = priced & (case.bounds("revenue_share")[0] > 0)
    weighed = case.given("catch") & (sold & case.given("catch")).any()
    by_catch = case.given("catch").all() and not case.given("revenue_share").any()
    unsold = case.bounds("discard_share")[0] == 1
    by_biomass = case.numeric("capacity") and not case.given("revenue_share", "catch").any()
    own_money = (priced | unsold).all() and (by_catch or by_biomass)
    if (unknown := costly & ~(sold | weighed | own_money | case.all_numbers)).any():
        yield problem(
            "needed",
            "a cost a tonne needs tonnes and prices to "
            "weigh it against revenue. Give catch and price as numbers for the stocks",
            case.place(unknown, "bycatch_cost"),
        )
    if (whole := costly & ~case.given("discard_share")).any():
        case.notes.append(
            notice("bycatch_cost_on_whole_catch", place=case.place(whole, "bycatch_cost"))
        )
