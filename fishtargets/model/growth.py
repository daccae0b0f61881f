"""
Pella-Tomlinson production curves, of which Fox's and Schaefer's are cases.

With shape n, a stock at depletion D = B/B0 grows by r (1 - D^(n-1)) / (n-1) a head each year. Fox
is the limit at n = 1, and Schaefer is n = 2. At equilibrium fishing acts through one number, the
*pressure* x = F/r, and catch is rK x D(x). F_MSY is r/n.
"""

import math
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import one_of

# The formulas divide by n - 1. This close to Fox, the difference is lost in rounding.
_NEAR_FOX = 1e-10


class PellaTomlinson:
    """
    `shape` is one number, or an array that broadcasts against the arguments.

    A stock may do better or worse than its reference points assume. Its `productivity`, an array
    like `shape`, then multiplies the biomass at which it settles under any F. Depletion is still
    measured against the B0 of those points, and `msy_depletion` is still theirs.

    >>> PellaTomlinson(np.array([0.5, 1.0, 2.0])).msy_depletion.round(3)
    array([0.25 , 0.368, 0.5  ])
    """

    name = "pella-tomlinson"

    def __init__(self, shape: Any, productivity: Floats | None = None) -> None:
        self.shape, self.productivity = shape, productivity
        self.power = np.where(abs(shape - 1) < _NEAR_FOX, _NEAR_FOX, shape - 1)
        self._fall = -self.power
        self.msy_pressure: Any = 1 / shape
        self.msy_depletion: Any = np.exp(-np.log1p(self.power) / self.power)

    @property
    def can_collapse(self) -> bool:
        """Whether a finite pressure drives a stock to zero. Up to Fox's shape, none does."""
        return bool(np.any(self.shape > 1))

    def part(self, index: Any = ..., dtype: Any = None) -> "PellaTomlinson":
        """The curves of some of the stocks or draws, in another precision if asked."""
        if np.ndim(self.shape) == 0:
            return self
        arrays = (each for each in (self.shape, self.productivity) if each is not None)
        return PellaTomlinson(*(np.asarray(each[index], dtype=dtype, order="C") for each in arrays))

    def with_productivity(self, productivity: Floats) -> "PellaTomlinson":
        return PellaTomlinson(*np.broadcast_arrays(self.shape, productivity))

    def depletion(self, pressure: Floats) -> Floats:
        """B/B0 at equilibrium under this pressure."""
        with np.errstate(divide="ignore"):
            found: Floats = np.exp(np.log1p(np.maximum(self._fall * pressure, -1)) / self.power)
        return found if self.productivity is None else found * self.productivity

    def pressure(self, depletion: Floats) -> Floats:
        """The pressure that holds a stock at this depletion. It is negative above B0."""
        if self.productivity is not None:
            depletion = depletion / self.productivity
        with np.errstate(divide="ignore"):
            # Never -0.0, which would flip a division.
            found: Floats = np.expm1(self.power * np.log(depletion)) / self._fall + 0.0
        return found

    def slopes(self, pressure: Floats) -> tuple[Floats, Floats]:
        """D(x) and its derivative."""
        depletion = self.depletion(pressure)
        return depletion, -depletion / self._left_before_collapse(pressure)

    def curvature(self, pressure: Floats, slope: Floats) -> Floats:
        """The second derivative of D(x), from its first."""
        bend: Floats = slope * (self.power - 1) / self._left_before_collapse(pressure)
        return bend

    def marginal_yield(self, pressure: Floats) -> Floats:
        """The slope of x D(x): 1 when unfished, 0 at MSY."""
        return self.depletion(pressure) * self.yield_elasticity(pressure)

    def yield_elasticity(self, pressure: Floats) -> Floats:
        """The percentage change in equilibrium catch for 1% more effort."""
        return 1 - pressure / self._left_before_collapse(pressure)

    def surplus(self, depletion: Floats) -> Floats:
        """A year's growth over rK, for a depletion above zero."""
        return depletion * self.pressure(depletion)

    def surplus_slope(self, depletion: Floats) -> Floats:
        """The derivative of `surplus`."""
        slope: Floats = self.shape * self.pressure(depletion) - 1
        return slope

    def _left_before_collapse(self, pressure: Floats) -> Floats:
        left: Floats = np.maximum(1 - self.power * pressure, 1e-12)
        return left


def shape_for(msy_depletion: Floats) -> Floats:
    """
    The shape whose B_MSY/B0 this is.

    >>> shape_for(np.array([0.25, 1 / math.e, 0.5])).round(9)
    array([0.5, 1. , 2. ])
    """
    # With y = ln n, -ln(B_MSY/B0) = y / (e^y - 1). Its logarithm is concave, and nearly straight.
    goal = np.log(-np.log(msy_depletion))
    log_shape = -2 * goal
    for _ in range(6):
        away = np.where(abs(log_shape) < 1e-7, 1e-7, log_shape)
        grown = np.expm1(away)
        log_shape = away - (np.log(away / grown) - goal) / (1 / away - 1 - 1 / grown)
    shape: Floats = np.exp(log_shape)
    return shape


class GrowthModel(PellaTomlinson):
    """A curve with a name, which a bundle can be trained on. Its closed forms are faster."""

    msy_depletion: float
    msy_pressure: float

    def __init__(self, name: str, shape: float, msy_depletion: float) -> None:
        super().__init__(shape)
        self.name, self.msy_depletion = name, msy_depletion


class Fox(GrowthModel):
    """
    Gompertz growth: D = exp(-x), and B_MSY = B0/e.

    >>> FOX.depletion(np.array([0.0, 1.0])).round(3)
    array([1.   , 0.368])
    """

    def __init__(self) -> None:
        super().__init__("fox", 1.0, 1 / math.e)

    def depletion(self, pressure: Floats) -> Floats:
        return np.exp(-pressure)

    def pressure(self, depletion: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return 0.0 - np.log(depletion)

    def slopes(self, pressure: Floats) -> tuple[Floats, Floats]:
        depletion = np.exp(-pressure)
        return depletion, -depletion

    def yield_elasticity(self, pressure: Floats) -> Floats:
        return 1 - pressure


class Schaefer(GrowthModel):
    """
    Logistic growth: D = 1 - x, floored at zero, and B_MSY = B0/2.

    >>> SCHAEFER.depletion(np.array([0.5, 2.0]))
    array([0.5, 0. ])
    """

    def __init__(self) -> None:
        super().__init__("schaefer", 2.0, 0.5)

    def depletion(self, pressure: Floats) -> Floats:
        return np.maximum(1 - pressure, 0)

    def pressure(self, depletion: Floats) -> Floats:
        return 1 - depletion

    def marginal_yield(self, pressure: Floats) -> Floats:
        return np.where(pressure < 1, 1 - 2 * pressure, 0.0)

    def slopes(self, pressure: Floats) -> tuple[Floats, Floats]:
        return self.depletion(pressure), np.where(pressure < 1, -1.0, 0.0)


FOX = Fox()
SCHAEFER = Schaefer()
MODELS: dict[str, GrowthModel] = {model.name: model for model in (FOX, SCHAEFER)}


def growth_model(name: object) -> GrowthModel:
    return MODELS[one_of("model", name, MODELS)]
