"""An ensemble's equilibrium profit as the solvers need it: a row a draw, with derivatives."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import equilibrium_derivatives, total_profit

_SOLVED_BY_DRAW = ("earning", "vulnerability", "cost")


def times(matrices: Floats, vectors: Floats) -> Floats:
    product: Floats = np.einsum("nsm,nm->ns", matrices, vectors)
    return product


def transposed_times(matrices: Floats, vectors: Floats) -> Floats:
    product: Floats = np.einsum("nsm,ns->nm", matrices, vectors)
    return product


@dataclass(frozen=True, eq=False)
class Curves:
    """Efforts have a row a draw. `earning` and `vulnerability` are by draw, stock and métier."""

    ensemble: Ensemble

    @cached_property
    def earning(self) -> Floats:
        return self.ensemble.earning.T[..., None] * self.ensemble.fleet_earning

    @cached_property
    def vulnerability(self) -> Floats:
        return self.ensemble.vulnerability.T[..., None] * self.ensemble.fleet_vulnerability

    @property
    def cost(self) -> Floats:
        return self.ensemble.cost.T

    def take(self, which: Integers | Flags) -> "Curves":
        """These draws. A draw may be repeated, to solve it from several starts."""
        ensemble = self.ensemble
        by_draw = {name: getattr(ensemble, name)[:, which] for name in _SOLVED_BY_DRAW}
        return Curves(replace(ensemble, **by_draw))

    def unit_effort(self, fallback: Floats) -> Floats:
        """The effort that puts a pressure of one on each métier's most vulnerable stock."""
        most = self.vulnerability.max(axis=(0, 1))
        return np.where(most > 0, 1 / np.maximum(most, 1e-100), fallback)

    def pressure(self, effort: Floats) -> Floats:
        return self.ensemble.pressure(effort.T).T

    def profit(self, effort: Floats) -> Floats:
        return total_profit(self.ensemble, effort.T)

    def derivatives(self, effort: Floats) -> tuple[Floats, Floats]:
        """The gradient and the Hessian of profit."""
        return equilibrium_derivatives(self.ensemble, effort.T)
