"""
Realistic fisheries solved one at a time, with NumPy and SciPy in double precision.

This is the generator's oracle in the tests and its baseline in speed.py. It shares the generator's
draws and its constants, and none of its arithmetic. Fishing is measured as F/F_MSY.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from fishtargets.base.vocabulary import M_TIMES_MAX_AGE, TREND_YEARS
from fishtargets.generator.realistic import LEAST_RATE, MOST_SHARE
from fishtargets.generator.stocks import (
    AGE_CLASSES,
    LEAST_AT_FIRST,
    MOST_F_OVER_M,
    MOST_MSY_F_OVER_M,
    OGIVE_WIDTH,
    TRACE,
)
from fishtargets.model.simulate import SIMULATED_REMNANT

GRID_POINTS = 20


def peak(function, low, high):
    options = {"xatol": 1e-5 * high}
    return minimize_scalar(lambda x: -function(x), bounds=(low, high), options=options).x


class Curve:
    """Pella and Tomlinson's. `most` is the fishing past which no catch changes."""

    def __init__(self, drawn):
        self.f_msy, self.shape = drawn["f_msy"], drawn["shape"]
        self.power = self.shape - 1
        self.most = min(self.shape / self.power, 1e4) if self.power > 0 else 1e4

    def equilibrium(self, fishing):
        """Depletion, and the catch for each unit of F as a share of that when unfished."""
        depletion = max(1 - self.power * fishing / self.shape, 0) ** (1 / self.power)
        return depletion, depletion

    def live(self, fishing, luck):
        """The same for each year."""
        growth, power = self.f_msy * self.shape, self.power
        now, years = max(self.equilibrium(fishing[0])[0], LEAST_AT_FIRST), []
        for f, factor in zip(fishing * self.f_msy, luck, strict=True):
            # Depletion to the power 1 - shape follows a linear equation.
            rate = growth - power * f
            linear = now**-power * np.exp(-rate) - growth * np.expm1(-rate) / rate
            closing = linear ** (-1 / power)
            there = now * (1 + growth * max((1 - now**power) / power, 0))
            years.append((now, min((now + closing) / 2, there / f)))
            now = max(closing, SIMULATED_REMNANT) * factor
        return np.array(years)


class AtAge:
    """As `Curve`, for a stock with ages from 1 to a plus group."""

    def __init__(self, drawn):
        self.m, self.steepness = M_TIMES_MAX_AGE / drawn["max_age"], drawn["resilience"]
        oldest = next((n for n in AGE_CLASSES if n >= drawn["max_age"]), AGE_CLASSES[-1])
        length = 1 - np.exp(-self.m / drawn["m_over_k"] * np.arange(1, oldest + 1))
        mature_at = drawn["length_at_maturity"]
        caught_at = mature_at * drawn["length_at_capture"]
        self.selectivity = 1 / (1 + np.exp((caught_at - length) / OGIVE_WIDTH))
        self.fecundity = length**3 / (1 + np.exp((mature_at - length) / OGIVE_WIDTH))
        self.fished = length**3 * self.selectivity
        self.unfished = self.totals(*self.per_recruit(0))
        self.f_msy = peak(lambda f: f * self.under(f)[1], 0, MOST_MSY_F_OVER_M * self.m)
        self.most = MOST_F_OVER_M * self.m / self.f_msy

    def per_recruit(self, f):
        z = self.m + f * self.selectivity
        survival, numbers = np.exp(-z), np.ones(z.size)
        numbers[1:] = survival[:-1].cumprod()
        numbers[-1] /= 1 - survival[-1]
        return numbers, z, survival

    def totals(self, numbers, z, survival):
        """Spawners, and Baranov's catch for each unit of F."""
        return numbers @ self.fecundity, (numbers * (1 - survival) / z) @ self.fished

    def under(self, f):
        spawners, rate = self.totals(*self.per_recruit(f))
        spr, h = spawners / self.unfished[0], self.steepness
        recruits = (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr)
        return recruits * spr, recruits * rate / self.unfished[1]

    def equilibrium(self, fishing):
        within = min(fishing, self.most)
        depletion, rate = self.under(within * self.f_msy)
        return max(depletion, 0), max(rate, 0) * (within / fishing if fishing > within else 1)

    def live(self, fishing, luck):
        numbers, h, years = self.per_recruit(fishing[0] * self.f_msy)[0], self.steepness, []
        first = max(self.equilibrium(fishing[0])[0], LEAST_AT_FIRST)
        numbers *= first * self.unfished[0] / (numbers @ self.fecundity)
        for f, factor in zip(fishing * self.f_msy, luck, strict=True):
            z = self.m + f * self.selectivity
            years.append(self.totals(numbers, z, survival := np.exp(-z)))
            depletion, left = years[-1][0] / self.unfished[0], numbers * survival
            numbers[0] = factor * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
            numbers[1:] = left[:-1]
            numbers[-1] += left[-1]
        return np.array(years) / self.unfished


class Fished:
    """A stock in the long run, under multiples of the effort that gives it today's F."""

    def __init__(self, stock, today, rate, elasticity):
        self.stock, self.today = stock, today
        self.rate, self.hold = max(rate, LEAST_RATE), 1 - elasticity
        # The greatest effort that it can bear brackets every equilibrium, so is found once.
        top, steps = stock.most, 1.5 ** np.arange(24)
        if self.hold:
            gone = (f for f in steps[steps < top] if stock.equilibrium(f)[1] < 1e-9)
            end = next(gone, top)
            if stock.equilibrium(end)[1] < 1e-9:
                end = brentq(lambda f: stock.equilibrium(f)[1] - 1e-9, 0, end, xtol=1e-3)
            top = peak(self.effort_for, 0, end)
        self.top, self.bearable = top, self.effort_for(top)

    def effort_for(self, fishing):
        return fishing / self.today * (self.stock.equilibrium(fishing)[1] / self.rate) ** self.hold

    def settled(self, effort):
        """Fishing, depletion and catch rate."""
        if not self.hold:
            fishing = effort * self.today
        elif effort < self.bearable:
            fishing = brentq(lambda f: self.effort_for(f) - effort, 0, self.top, rtol=1e-6)
        elif self.top > 0.999 * self.stock.most:  # Its catch no longer changes with F.
            fishing = self.top * (effort / self.bearable) ** (1 / (1 - self.hold))
        else:  # It is lost, and its F runs away for as long as its catch rate holds up.
            return effort * self.today * (self.rate / LEAST_RATE) ** self.hold, 0, 0
        return fishing, *self.stock.equilibrium(fishing)


class Fishery:
    """`drawn` has an entry a stock on its last axis. `today` has the generator's columns."""

    def __init__(self, drawn, steady=False):
        kind = AtAge if drawn["at_age"][0] else Curve
        flat = {name: values for name, values in drawn.items() if values.ndim == 1}
        stocks = [
            kind(dict(zip(flat, row, strict=True))) for row in zip(*flat.values(), strict=True)
        ]
        self.cost, self.power = drawn["current_cost_share"][0], 1 - drawn["price_flexibility"][0]
        f_msy = np.array([stock.f_msy for stock in stocks])
        self.msy_depletion, self.msy_rate = np.array([stock.equilibrium(1) for stock in stocks]).T

        worth = drawn["price"] * drawn["capacity"] * f_msy * self.msy_depletion
        exposure = drawn["unevenness"] * np.log(drawn["catchability"] / f_msy)
        usual = drawn["current_f_fmsy"] * np.exp(exposure - np.average(exposure, weights=worth))
        fishing = usual * drawn["efforts"] * np.exp(drawn["wander"])
        depletion, rate = np.transpose(
            [
                [stock.equilibrium(f[0])] * f.size if steady else stock.live(f, luck)
                for stock, f, luck in zip(stocks, fishing.T, drawn["luck"].T, strict=True)
            ]
        )
        revenue = worth * (fishing[-1] * rate[-1] / self.msy_rate) ** self.power
        self.worth, share = worth / max(revenue.sum(), 1e-300), revenue / max(revenue.sum(), 1e-300)
        self.stocks = [
            Fished(*each, drawn["stock_elasticity"][0])
            for each in zip(stocks, fishing[-1], rate[-1], strict=True)
        ]

        def change(by_year):
            return np.maximum(by_year[-1], TRACE) / np.maximum(by_year[-1 - TREND_YEARS], TRACE)

        lately = zip(stocks, fishing[-TREND_YEARS:].mean(axis=0), strict=True)
        recent, h = np.array([stock.equilibrium(f)[0] for stock, f in lately]), drawn["resilience"]
        ratio, opinions = depletion[-1] / self.msy_depletion, drawn["opinions"]
        self.share, pressure = share, share @ fishing[-1] or 1
        self.today = {
            "f_msy": f_msy,
            "msy_depletion": self.msy_depletion,
            "current_f_fmsy": fishing[-1],
            "current_ratio": ratio,
            "catch_rate": rate[-1],
            "revenue_share": np.minimum(share, MOST_SHARE) if share.size > 1 else 1,
            "fishery_pressure": pressure,
            "relative_pressure": fishing[-1] / pressure,
            "fishery_depletion": share @ depletion[-1],
            "biomass_change": change(depletion),
            "catch_change": change(rate) * change(fishing),
            "effort_trend": change(drawn["efforts"]),
            "status": ratio * opinions[0],
            "trend": change(depletion) * np.sqrt(opinions[1]),
            "spr": np.minimum((recent * (5 * h - 1) + 1 - h) / (4 * h) * opinions[2], 1),
        }

    def settled(self, effort):
        """By stock: fishing, depletion and revenue."""
        fishing, depletion, rate = np.array([stock.settled(effort) for stock in self.stocks]).T
        catch = fishing * rate / self.msy_rate
        return fishing, depletion, self.worth * catch**self.power

    def profit(self, effort):
        return self.settled(effort)[2].sum() - self.cost * effort

    def best_effort(self, points=GRID_POINTS):
        """Bounded Brent about the best of a grid. That is a peak, but not always the highest."""
        at_msy = [stock.effort_for(1) for stock in self.stocks]
        high = min(self.worth.sum() / self.cost, max(at_msy))
        grid = np.r_[0, np.geomspace(min(min(at_msy), high) / 10, high, points), high]
        best = np.argmax([self.profit(effort) for effort in grid[1:-1]]) + 1
        effort = peak(self.profit, grid[best - 1], grid[best + 1])
        return effort if self.profit(effort) > 0 else 0.0

    def at(self, effort):
        """The generator's columns for the optimum, if it is at this effort."""
        fishing, depletion, revenue = self.settled(effort)
        return {
            "effort": effort,
            "profit": revenue.sum() - self.cost * effort,
            "optimum_cost_share": self.cost * effort / revenue.sum() if effort else 1,
            "optimum_pressure": self.share @ fishing,
            "f_ratio": fishing,
            "depletion": depletion,
            "ratio": depletion / self.msy_depletion,
        }


def fisheries(groups, drawn, steady=False):
    """Each of the generator's draws, lived through to today."""
    for first, count in zip(groups.first_stock, groups.stock_count, strict=True):
        own = {name: v[..., first : first + count].astype(float) for name, v in drawn.items()}
        yield Fishery(own, steady)


def solve_all(groups, drawn):
    return [each.today | each.at(each.best_effort()) for each in fisheries(groups, drawn)]
