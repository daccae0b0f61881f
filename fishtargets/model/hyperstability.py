"""
Where a stock settles when its catch rate is not in proportion to its biomass.

With a stock elasticity β, catchability goes as (D / D_base)^(β - 1). For β < 1, the F from a steady
effort then rises as the stock falls. So there is a greatest effort that the stock can bear, and a
depletion below which it spirals down at efforts that it could bear from higher up. The equilibrium
here is the one that a projection from today's depletion ends at, which may be collapse.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.model.growth import PellaTomlinson

# The work is in the *decline*, the log of unfished biomass over biomass. Nothing is left of a stock
# past the first of these, and a turning point past the second is too far off to steer a search.
_GONE, _NEAR = 40.0, 8.0
_MOST_STEPS = 60


@dataclass(frozen=True, eq=False)
class Hyperstable:
    """
    Answers as the `model` does, but every pressure is the one that the effort would put on the
    stock at its `base` depletion. `start` is today's.
    """

    model: PellaTomlinson
    elasticity: Floats
    base: Floats
    start: Floats

    def depletion(self, pressure: Floats) -> Floats:
        """B/B0 in the long run under this pressure."""
        bearable = pressure < self._most_pressure
        decline = self._decline(pressure * bearable * self._at_unfished)
        settled: Floats = np.exp(-decline) * bearable * self._unfished
        return settled

    def pressure(self, depletion: Floats) -> Floats:
        """The most under which the stock settles at or above this depletion."""
        return np.minimum(self._holding(np.maximum(depletion, self._turning)), self._most_pressure)

    def slopes(self, pressure: Floats) -> tuple[Floats, Floats]:
        """The depletion and its derivative."""
        depletion = self.depletion(pressure)
        return depletion, -depletion / self._against_decline(depletion)[0]

    def curvature(self, pressure: Floats, slope: Floats) -> Floats:
        """The second derivative of the depletion, from its first."""
        first, second = self._against_decline(self.depletion(pressure))
        return -slope / first * (1 + second / first)

    @cached_property
    def _rise(self) -> Floats:
        """How fast log catchability rises with the decline."""
        return 1 - self.elasticity

    @cached_property
    def _power(self) -> Floats:
        return np.asarray(self.model.power, dtype=self.base.dtype)

    @cached_property
    def _unfished(self) -> Floats | float:
        return 1.0 if self.model.productivity is None else self.model.productivity

    @cached_property
    def _at_unfished(self) -> Floats:
        """An unfished stock's catchability, over that at the base."""
        return (self.base / self._unfished) ** self._rise

    @cached_property
    def _turning(self) -> Floats:
        """The depletion at which the greatest pressure is borne."""
        rise, power = self._rise, self._power
        turns = (rise > 0) & (rise + power > 0)
        decline = np.log1p(np.where(turns, power / np.where(turns, rise, 1), 0)) / power
        return self._unfished * np.exp(-np.where(turns, np.minimum(decline, _GONE), _GONE))

    @cached_property
    def _most_pressure(self) -> Floats:
        """A stock that starts below the turning point has to be able to grow where it is."""
        return self._holding(np.clip(self.start, np.exp(-_GONE), self._turning))

    def _holding(self, depletion: Floats) -> Floats:
        return self.model.pressure(depletion) * (depletion / self.base) ** self._rise

    def _against_decline(self, depletion: Floats) -> tuple[Floats, Floats]:
        """The first two derivatives of the pressure that holds a stock. A dead one has any."""
        alive = np.where(depletion > 0, depletion, 1)
        growth, rise = self.model.pressure(alive), self._rise
        slope = 1 - self._power * growth
        scale = (alive / self.base) ** rise
        first = np.maximum(slope - rise * growth, 1e-12)
        return scale * first, scale * (rise**2 * growth - (self._power + 2 * rise) * slope)

    @cached_property
    def _first_guess(self) -> tuple[Floats, Floats, Floats]:
        """
        Terms for a decline of x / (1 + a (√(1 - x/peak) - 1) + b x), at a pressure x on the
        unfished stock. That is right for a small x, and at the turning point, where Newton is slow.
        """
        rise, power = self._rise, self._power
        decline = -np.log(self._turning / self._unfished)
        near = decline < _NEAR
        peak = np.where(near, self._holding(self._turning) * self._at_unfished, np.inf)
        bend = np.where(near, rise * (rise + power), 1)
        a = np.where(near, peak, 0) * np.sqrt(2 / bend) / decline**2
        b = np.where(near, 1 / decline + (a - 1) / peak, np.maximum(-rise - power / 2, 0))
        return 1 / peak, a, b

    def _decline(self, pressure: Floats) -> Floats:
        """
        Newton's method on ln(growth a head / F), which is concave, so it closes on the stable root
        from below. After the first step, only the stocks that have not settled are taken further.
        """
        over_peak, a, b = self._first_guess
        pressure = np.maximum(pressure, 1e-20)
        root = np.sqrt(np.maximum(1 - pressure * over_peak, 0))
        found: Floats = np.minimum(pressure / (1 + a * (root - 1) + b * pressure), _GONE)
        terms = (found, pressure, self._power, self._rise)
        decline, pressure, power, rise = (np.ravel(each) for each in np.broadcast_arrays(*terms))
        tolerance, unsettled = 30 * np.finfo(found.dtype).eps ** 0.5, None
        for _ in range(_MOST_STEPS):
            fall = np.expm1(-power * decline)
            growth = -fall / power
            slope = np.maximum((1 + fall) / growth - rise, 1e-12)
            step = (rise * decline - np.log(growth / pressure)) / slope
            decline = np.minimum(np.maximum(decline + step, decline / 4), _GONE)
            left = np.flatnonzero((abs(step) > tolerance * decline) & (decline < _GONE))
            if unsettled is None:
                found, unsettled = decline.reshape(found.shape), left
            else:
                found.put(unsettled, decline)
                unsettled = unsettled[left]
            if not left.size:
                break
            decline, pressure, power, rise = (e[left] for e in (decline, pressure, power, rise))
        return found
