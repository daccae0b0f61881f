"""Refusals and warnings for sheets that few fisheries, or no single optimum, can fit."""

import numpy as np

from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.errors import InputError
from fishtargets.base.notices import notice
from fishtargets.generator.optimum import best_effort
from fishtargets.model.growth import GrowthModel
from fishtargets.surrogates.cell_draws import DRAWS

# With fewer draws left than these, the sheet is impossible, or unlikely enough to say so.
_FEWEST_DRAWS, _FEW_DRAWS = 10, 150


def require_enough(case: Case, kept: Flags, fault: str) -> None:
    if kept.sum() < min(_FEWEST_DRAWS, kept.size):
        raise InputError(f"{case.place()}: these inputs cannot hold together: {fault}")
    if kept.sum() < min(_FEW_DRAWS, kept.size):
        case.warnings.append(
            notice("few_draws_fit", place=case.place(), draws=kept.sum(), fault=fault)
        )


def warn_if_ambiguous(
    model: GrowthModel, case: Case, earning: Floats, vulnerability: Floats, cost_share: float
) -> None:
    """Where the optimum jumps between peaks, two different costs can have the same cost share."""
    costs = earning.sum() * np.geomspace(1e-4, 1, 2000, endpoint=False)
    earning, vulnerability = np.tile(earning, costs.size), np.tile(vulnerability, costs.size)
    effort = best_effort(model, earning, vulnerability, costs)
    above = costs > cost_share * (earning * model.depletion(vulnerability * effort)).sum(axis=0)
    if np.count_nonzero(above[1:] & ~above[:-1]) > 1:
        case.warnings.append(notice("cost_share_ambiguous", place=case.place()))


def profitable_draws(case: Case, optimum: Floats, among: Flags, quiet: bool = False) -> Flags:
    profitable = optimum > 0
    share = profitable[among].mean()
    if share < _FEW_DRAWS / DRAWS:
        charged = case.given("bycatch_cost").any()
        bycatch = ", and that bycatch_cost is in the unit of price" if charged else ""
        raise InputError(
            f"{case.place()}: no effort is profitable{' in most draws' if share else ''}: costs "
            f"exceed net revenue even with the stocks unfished. Check {case.cost_from}{bycatch}"
        )
    if share < 0.95 and not quiet:
        case.warnings.append(notice("some_draws_unprofitable", place=case.place(), share=1 - share))
    return profitable
