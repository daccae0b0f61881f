"""`catch_limit`."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishtargets.base.errors import must_be
from fishtargets.base.notices import notice
from fishtargets.base.settings import number
from fishtargets.base.wording import format_amount
from fishtargets.evaluation.harvest_rules import Mald2016
from fishtargets.reports.result import Outline, Part, Result
from fishtargets.reports.saving import made_by

_STEPS = {
    "uncapped": "intensity x target rate x biomass",
    "after_max_catch": "after the cap on catch",
    "after_max_change": "after the cap on change",
    "catch_limit": "after the closure rule",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class CatchLimit(Result):
    """A yearly catch limit, and in `steps` what it was before and after each cap."""

    catch_limit: float
    depletion: float
    intensity: float
    steps: pd.DataFrame


def catch_limit(
    *,
    biomass: float | str,
    unfished: float | str,
    target_rate: float | str,
    previous_limit: float | str,
    threshold: float | str = Mald2016.threshold,
    closure: float | str = Mald2016.closure,
    max_intensity: float | str = Mald2016.max_intensity,
    max_catch: float | str = Mald2016.max_catch,
    max_change: float | str = Mald2016.max_change,
) -> CatchLimit:
    """
    Work out a catch limit from an assessment's numbers, under IOTC Resolution 16/02 (Mald2016).

    Parameters
    ----------
    biomass : float or str
        Today's spawning biomass, in tonnes.
    unfished : float or str
        Unfished spawning biomass, in tonnes.
    target_rate : float or str
        The yearly catch over spawning biomass, at the target.
    previous_limit : float or str
        In tonnes. 0 puts no cap on change.
    threshold : float or str
        The B/B0 below which fishing is cut.
    closure : float or str
        The B/B0 at which the fishery closes.
    max_intensity : float or str
        The most that is fished, as a share of the target rate.
    max_catch : float or str
        A cap on the limit, in tonnes.
    max_change : float or str
        A cap on its change, as a share of the previous limit.

    Returns
    -------
    CatchLimit
        The limit, and what it was before and after each cap.

    Examples
    --------
    >>> catch_limit(biomass=5e5, unfished=2e6, target_rate=0.6, previous_limit=2e5).catch_limit
    150000.0
    """
    controls = {
        "threshold": threshold,
        "closure": closure,
        "max_intensity": max_intensity,
        "max_catch": max_catch,
        "max_change": max_change,
    }
    rule = Mald2016.from_mapping(controls, "the rule")
    inputs = {
        "biomass": number("biomass", biomass),
        "unfished": number("unfished", unfished, 1e-9),
        "target_rate": number("target_rate", target_rate, 0, 5, share=True),
        "previous_limit": number("previous_limit", previous_limit),
    }
    if inputs["biomass"] > 2 * inputs["unfished"]:
        raise must_be("biomass", "at most twice unfished, in the same unit", biomass)
    now, full, rate, previous = map(np.array, inputs.values())
    found = {k: round(float(v), 9) for k, v in rule.steps(now, full, rate, previous, False).items()}
    steps = pd.DataFrame({"step": _STEPS.values(), "catch_limit": [found[key] for key in _STEPS]})
    said = (
        f"The stock is at {found['depletion']:.3f} B0, so fishing intensity is "
        f"{found['intensity']:.0%}."
    )
    doubts = {
        "previous_limit_far": previous > 0 and not 0.005 < previous / full < 5,
        "biomass_tiny": found["depletion"] < 0.01,
        "limit_above_biomass": found["catch_limit"] > now,
    }
    return CatchLimit(
        catch_limit=found["catch_limit"],
        depletion=found["depletion"],
        intensity=found["intensity"],
        steps=steps,
        summary={"Catch limit": f"{format_amount(found['catch_limit'])} a year. {said}"},
        warnings=[notice(code) for code, holds in doubts.items() if holds],
        notes=[],
        provenance=made_by(**inputs, **{name: getattr(rule, name) for name in controls}),
        _outline=Outline("Catch limit", "steps", [Part("Step by step", steps)]),
    )
