"""The draws of one fishery, on which an effort is chosen."""

from dataclasses import dataclass
from functools import cached_property

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Ensemble


@dataclass(frozen=True)
class Draws:
    """
    An ensemble with one fleet. Its first `listed` stocks are the sheet's, then come other species.

    Effort is a multiple of today's where that is known. Otherwise no unit is shared by the draws,
    so effort is measured by its effect: the mean F/F_MSY, weighted by `weights`, the revenue
    shares. `unit` turns either into the effort that is reported. `optimum` is each draw's own best
    effort. `uncertain` holds the draws of each cell that matters, by row (None for the whole
    fishery) and column. Growth keeps all its draws even where the profit curve is known exactly,
    and so has one.
    """

    ensemble: Ensemble
    listed: int
    optimum: Floats
    weights: Floats
    unit: float
    uncertain: dict[tuple[int | None, str], Floats]

    @property
    def count(self) -> int:
        return self.optimum.size

    @cached_property
    def stocks(self) -> Ensemble:
        """Without the other species."""
        return self.ensemble.take_stocks(slice(self.listed))

    @cached_property
    def optimum_depletion(self) -> Floats:
        """Where each draw's own best effort leaves each stock."""
        return self.depletion(self.optimum)

    def profit(self, effort: Floats | float) -> Floats:
        return self.ensemble.profit(effort)

    def depletion(self, effort: Floats | float) -> Floats:
        return self.stocks.equilibrium(effort)
