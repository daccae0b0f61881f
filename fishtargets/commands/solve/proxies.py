"""Proxy targets for a fishery whose own model is known."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fishtargets.advice.proxy_sheets import (
    lookup_sheet,
    one_effort_sheet,
    realistic_sheet,
    status_sheet,
)
from fishtargets.base.arrays import Floats
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.commands.advise.command import advise
from fishtargets.commands.advise.result import Advice
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.targets import revenue_shares
from fishtargets.networks.structure import REALISTIC
from fishtargets.tables.bundles import open_bundle, report_bundle
from fishtargets.tables.formats.files import FilePath

_NO_TARGETS = {"fishery": "no_fishery_proxy", "assessment": "no_status_proxy"}


def proxy_targets(
    fishery: Ensemble, best: Floats, sheet: Any, bundle: FilePath | None
) -> tuple[dict[str, Floats], list[str], list[str]]:
    """Depletions by method, from the adviser's sheet or else the model; warnings; and notes."""
    known = bool((fishery.pressure(fishery.effort)).sum() > 0)
    mix = fishery.effort[:, 0] if known else best
    common: dict[str, Any] = {"model": fishery.model.name, "bundle": bundle}
    notes, whole = [], None
    if sheet is not None:
        common["limit"] = float(fishery.limit.min())
        whole = advise(sheet, **common)
        alone = whole if whole.method == "network" else advise(sheet, method="network", **common)
    elif bundle is None or open_bundle(bundle).structure is REALISTIC:
        alone = advise(realistic_sheet(fishery, mix, today=known), method="network", **common)
        notes.append(notice("proxy_inputs", mix="today's" if known else "the optimum's"))
    else:
        shares, levels = revenue_shares(fishery, best), report_bundle(bundle).levels
        alone = advise(lookup_sheet(fishery, mix, shares, levels), method="network", **common)
        notes.append(notice("generic_proxy_inputs"))
    scale, warnings = fishery.model.msy_depletion, list(whole.warnings) if whole else []

    def by_method(method: str, derived: Callable[[], Any], note: str) -> dict[str, Floats]:
        """From the adviser's sheet if it calls for this method, and otherwise from the model."""
        if whole is not None and whole.method == method:
            return {method: _in_order(fishery, whole, "target_depletion")}
        if method == "assessment" and not (known and fishery.knows_today):
            notes.append(notice("no_assessment_proxy"))
            return {}
        try:
            advice = advise(derived(), method=method, **common)
        except InputError as error:
            warnings.append(notice(_NO_TARGETS[method], error=str(error)))
            return {}
        notes.append(note)
        return {method: _in_order(fishery, advice, "target_depletion")}

    one_effort = notice("fishery_proxy_inputs", mix="today's" if known else "the optimum's")
    targets = {
        "network": _in_order(fishery, alone, "target_depletion"),
        "tree": _in_order(fishery, alone, "rule_ratio") * scale,
        **by_method("fishery", lambda: one_effort_sheet(fishery, mix), one_effort),
        "default": np.full(len(fishery.stocks), DEFAULT_RATIO * scale),
        **by_method("assessment", lambda: status_sheet(fishery), notice("status_proxy_inputs")),
    }
    # Misses are measured as shares of the target, so no target may be zero.
    floor = np.maximum(fishery.limit[:, 0], 0.01)
    return {name: np.maximum(values, floor) for name, values in targets.items()}, warnings, notes


def _in_order(fishery: Ensemble, advice: Advice, column: str) -> Floats:
    values = dict(zip(map(tidy, advice.stocks["stock"]), advice.stocks[column], strict=True))
    source = advice.provenance["sheet"]
    refuse(f"{source} has no row for {quote(s)}" for s in fishery.stocks if tidy(s) not in values)
    if len(values) < len(advice.stocks):
        raise InputError(f"{source}: a stock is repeated. Give the rows of one fishery")
    return np.array([values[tidy(stock)] for stock in fishery.stocks])
