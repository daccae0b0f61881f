"""Harvest rules. All but the TAC rule and the hockey stick follow Bentley and Adam (2016)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import Problem, bad_input, must_be, problem, refuse
from fishtargets.base.settings import Checked, number, setting, unknown_keys
from fishtargets.evaluation.closed_loop import (
    Assessment,
    FisherySpec,
    believed_catchability,
    exactly,
    spec_of,
)
from fishtargets.model.policies import Conduct, capped_change, ramp, ramp_to_target

Order = dict[str, Any] | None


def _efforts(given: Any) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise must_be("effort", "a table by fleet, such as { Beam = 0.8 }", given)
    return {str(fleet): number("effort", value, 0, 20) for fleet, value in given.items()}


@dataclass(frozen=True, kw_only=True)
class Tac(Checked):
    """
    A stock's TAC is its estimated biomass times the F of the `basis`. With a `threshold`, that F
    falls to zero at the limit, from that part of the way to the stock's target.
    """

    basis: str = setting("advice", choices=("advice", "f_msy"))
    multiplier: float = setting(1.0, 0, 4)
    threshold: float | None = setting(None, 0, 1)
    frequency: int = setting(1, 1, 50, whole=True)
    cv: float = setting(0.2, 0, 2)
    max_change: float | None = setting(None, 0.01, 10, share=True)
    shares: str = setting("today", choices=("today", "advice"))
    landing_obligation: bool = setting(True)
    max_effort: float = setting(2.0, 0, 20)
    effort: Any = setting(None, read=_efforts)

    @property
    def conduct(self) -> Conduct:
        return Conduct(
            landing_obligation=self.landing_obligation,
            advised=self.shares == "advice",
            max_effort=self.max_effort,
            on_effort=self.effort or {},
        )

    def __call__(self, seen: Assessment) -> dict[str, Any] | None:
        spec = spec_of(seen)
        if spec.growth is None:
            raise bad_input(
                "does_not_apply",
                f"TACs by stock need a sheet or the tables of solve, not {spec.name}",
            )
        refuse(unknown_keys(self.effort or {}, spec.fleets, "fleet"))
        if seen.elapsed % self.frequency:
            return None
        depletion = seen.estimate("depletion", self.cv)
        tac = self.multiplier * exactly(seen, f"catch_rate_at_{self.basis}") * depletion
        if self.threshold is not None:
            targets = spec.targets["recommended"]
            if self.basis == "f_msy":
                targets = np.broadcast_to(spec.growth.msy_depletion, targets.shape)
            tac = tac * ramp_to_target(depletion, spec.limits, targets, self.threshold)
        if self.max_change is not None:
            today = exactly(seen, "catch_rate_today") * exactly(seen, "depletion")
            tac = _steadied(seen, tac, today, self.max_change)
        return {
            "tac": tac if spec.has_tac is None else np.where(spec.has_tac[:, None], tac, np.inf)
        }


def _steadied(seen: Assessment, wanted: Floats, today: Floats, most_change: float) -> Floats:
    """Within `most_change` of the last order, or at first of `today`."""
    order = capped_change(seen.memory.get("last order", today), wanted, most_change)
    seen.memory["last order"] = order
    return order


def _in_order(low_name: str, low: float, threshold: float) -> Iterable[Problem]:
    if low >= threshold:
        yield problem(
            "conflict",
            f"{low_name} ({low:g}) must be below threshold ({threshold:g})",
            name=low_name,
        )


@dataclass(frozen=True, kw_only=True)
class ConstantCatch(Checked):
    catch: float = setting()

    def __call__(self, _: Assessment) -> Order:
        return {"catch": self.catch}


@dataclass(frozen=True, kw_only=True)
class ConstantEffort(Checked):
    """A multiple of today's effort, or a table of them by fleet."""

    effort: float | Mapping[str, float] = 1.0

    def __call__(self, seen: Assessment) -> Order:
        if seen.elapsed:
            return None
        given = self.effort
        table = given if isinstance(given, Mapping) else dict.fromkeys(seen.fleets, given)
        refuse(unknown_keys(table, seen.fleets, "fleet"))
        return {"effort": [[number("effort", table.get(name, 1), 0, 20)] for name in seen.fleets]}


@dataclass(frozen=True, kw_only=True)
class BRule(Checked):
    """Quarterly fishing mortality on a ramp of estimated depletion."""

    frequency: int = setting(2, 1, 50, whole=True)
    cv: float = setting(0.2, 0, 2)
    mortality: float = setting(0.25, 0, 5)
    threshold: float = setting(0.4, 0, 1)
    limit: float = setting(0.1, 0, 1)

    def _conflicts(self) -> Iterable[Problem]:
        return _in_order("limit", self.limit, self.threshold)

    def __call__(self, seen: Assessment) -> Order:
        if seen.elapsed % self.frequency:
            return None
        depletion = seen.estimate("depletion", self.cv)
        return {"mortality": self.mortality * ramp(depletion, self.limit, self.threshold)}


@dataclass(frozen=True, kw_only=True)
class FRange(Checked):
    """Effort changes when the estimated overall exploitation rate leaves a range."""

    frequency: int = setting(5, 1, 50, whole=True)
    cv: float = setting(0.2, 0, 2)
    target: float = setting(0.25, 0.001, 1)
    buffer: float = setting(0.05, 0, 1)
    max_change: float = setting(0.4, 0, 10, share=True)

    def __call__(self, seen: Assessment) -> Order:
        if seen.elapsed % self.frequency:
            return None
        rate, most = seen.estimate("overall_rate", self.cv), 1 + self.max_change
        change = np.clip(self.target / np.maximum(rate, 1e-12), 1 / most, most)
        change[abs(rate - self.target) <= self.buffer] = 1
        seen.memory["effort"] = seen.memory.get("effort", 1) * change
        return {"effort": seen.memory["effort"]}


@dataclass(frozen=True, kw_only=True)
class IRate(Checked):
    """A catch limit in proportion to an index, on a ramp of the smoothed index."""

    one_error_a_year: ClassVar[bool] = True
    cv: float = setting(0.2, 0, 2)
    responsiveness: float = setting(0.5, 0, 1)
    multiplier: float = setting(425_000)
    threshold: float = setting(0.5, 0, 10)
    limit: float = setting(0.1, 0, 10)
    max_change: float = setting(0.4, 0, 10, share=True)
    max_catch: float = setting(600_000)

    def _conflicts(self) -> Iterable[Problem]:
        return _in_order("limit", self.limit, self.threshold)

    def __call__(self, seen: Assessment) -> Order:
        index, memory = seen.estimate("index", self.cv), seen.memory
        smooth = memory.get("smooth", index)
        memory["smooth"] = smooth = smooth + self.responsiveness * (index - smooth)
        wanted = self.multiplier * ramp(smooth, self.limit, self.threshold) * index
        limit = np.minimum(wanted, self.max_catch)
        if seen.elapsed:
            last, most = memory["limit"], 1 + self.max_change
            capped = np.clip(limit, last / most, last * most)
            limit = np.where((last > 0) | spec_of(seen).as_published, capped, limit)
        memory["limit"] = limit
        return {"catch": limit}


@dataclass(frozen=True, kw_only=True)
class Mald2016(Checked):
    """The rule of IOTC Resolution 16/02. A limit applies `delay` years after it is worked out."""

    frequency: int = setting(3, 1, 50, whole=True)
    delay: int = setting(2, 0, 10, whole=True)
    cv: float = setting(0.1, 0, 2)
    threshold: float = setting(0.4, 0, 1)
    closure: float = setting(0.1, 0, 1)
    max_intensity: float = setting(1.0, 0, 4)
    max_catch: float = setting(900_000)
    max_change: float = setting(0.3, 0, 10, share=True)
    previous_limit: float = setting(425_000)

    def _conflicts(self) -> Iterable[Problem]:
        return _in_order("closure", self.closure, self.threshold)

    def steps(
        self, biomass: Floats, unfished: Floats, rate: Floats, previous: Floats, as_published: bool
    ) -> dict[str, Floats]:
        """The limit before and after each cap. A cap on change from zero would never reopen."""
        depletion = biomass / unfished
        intensity = self.max_intensity * ramp(depletion, self.closure, self.threshold)
        uncapped = intensity * rate * biomass
        below_most = np.minimum(uncapped, self.max_catch)
        steadied = np.clip(
            below_most, previous * (1 - self.max_change), previous * (1 + self.max_change)
        )
        limit = steadied
        if not as_published:
            steadied = np.where(previous > 0, np.minimum(steadied, self.max_catch), below_most)
            limit = np.where(depletion <= self.closure * (1 + 1e-12), 0, steadied)
        return {
            "depletion": depletion,
            "intensity": intensity,
            "uncapped": uncapped,
            "after_max_catch": below_most,
            "after_max_change": steadied,
            "catch_limit": limit,
        }

    def __call__(self, seen: Assessment) -> Order:
        memory = seen.memory
        if seen.elapsed % self.frequency == 0:
            biomass, unfished, rate = (
                seen.estimate(name, self.cv) for name in ("biomass", "unfished", "target_rate")
            )
            previous = memory.get("limit", np.array(self.previous_limit))
            steps = self.steps(biomass, unfished, rate, previous, spec_of(seen).as_published)
            memory["limit"] = memory[f"from {seen.elapsed + self.delay}"] = steps["catch_limit"]
        due = memory.pop(f"from {seen.elapsed}", None)
        return None if due is None else {"catch": due}


@dataclass(frozen=True, kw_only=True)
class HockeyStick(Checked):
    """
    The effort that would hold the stocks on target, on average by revenue, cut back on a ramp.

    Each stock's ramp rises from its limit to `threshold` of the way to its target. The cut is the
    mean of the ramps by revenue, or with `weakest_stock` the lowest. `targets` is the name of a
    set, one depletion for all, or a table by stock.
    """

    targets: str | float | Mapping[str, float] = "recommended"
    frequency: int = setting(1, 1, 50, whole=True)
    cv: float = setting(0.2, 0, 2)
    threshold: float = setting(0.5, 0, 1)
    max_intensity: float = setting(1.0, 0, 4)
    weakest_stock: bool = setting(False)
    max_change: float | None = setting(None, 0.01, 10, share=True)

    def depletions(self, spec: FisherySpec) -> Floats:
        given = self.targets
        if isinstance(given, str):
            refuse(unknown_keys([given], spec.targets, "set of targets"))
            return spec.targets[given]
        table = given if isinstance(given, Mapping) else dict.fromkeys(spec.stocks, given)
        refuse(unknown_keys(table, spec.stocks, "stock"))
        refuse(
            problem("needed", f"targets has no B/B0 for {name}", stock=name)
            for name in spec.stocks
            if name not in table
        )
        found = np.array([number("a target B/B0", table[name], 0.01) for name in spec.stocks])
        if found.max() > 1:
            hint = 'For 1.2 B_MSY, write "default"'
            raise must_be("a target", "a B/B0 of at most 1", float(found.max()), hint)
        return found

    def __call__(self, seen: Assessment) -> Order:
        spec = spec_of(seen)
        if spec.growth is None:
            raise bad_input(
                "does_not_apply",
                f"the hockey stick needs a sheet or the tables of solve, not {spec.name}",
            )
        if seen.elapsed % self.frequency:
            return None
        targets, limits, weights = self.depletions(spec), spec.limits, spec.weights
        wanted = weights @ spec.growth.pressure(np.maximum(targets, 1e-6))
        on_target = believed_catchability(seen, targets)
        fixed, steered = (
            weights @ (seen.estimate(name, self.cv) * on_target)
            for name in ("fixed_pressure", "steered_pressure")
        )
        holding = np.maximum(wanted - fixed, 0) / np.maximum(steered, 1e-12)
        ramps = ramp_to_target(seen.estimate("depletion", self.cv), limits, targets, self.threshold)
        cut = ramps.min(axis=0) if self.weakest_stock else weights @ ramps
        intensity = self.max_intensity * holding * cut
        if self.max_change is not None:
            intensity = _steadied(
                seen, intensity, exactly(seen, "todays_intensity")[0], self.max_change
            )
        return {"intensity": intensity}


PROCEDURES: dict[str, type[Checked]] = {
    "constant_catch": ConstantCatch,
    "constant_effort": ConstantEffort,
    "brule": BRule,
    "frange": FRange,
    "irate": IRate,
    "mald2016": Mald2016,
    "hockey_stick": HockeyStick,
    "tac": Tac,
}
