"""
The biomass and F that a sheet lacks, from the realistic network, for a fishery's stocks together.

The stocks share the fishery's mean F/F_MSY and its change in effort. So whatever is known of one
says something of the rest. Draws are taken from cumulative chances that are interpolated between
the network's bins, so they move smoothly as the evidence does.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.special import ndtr

from fishtargets.assessment.cell_draws import CellDraws, first_known, known
from fishtargets.assessment.trends import RISE, biomass_change, change_in
from fishtargets.base.arrays import Floats, median
from fishtargets.base.cells import Cell, describe, is_numeric
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import BONY_FISH, ELASMOBRANCH, M_TIMES_MAX_AGE
from fishtargets.model.growth import PellaTomlinson, shape_for
from fishtargets.networks.structure import REALISTIC

_MEAN_F, _F, _RATIO = "mean_f_fmsy", "current_f_fmsy", "current_ratio"
_CHANGE = "effort_change"
_SHARED = (_MEAN_F, _CHANGE)
# A number goes to the node that has finer bins than the input's levels, with this log sd of error.
_FINER = {
    "effort_trend": (_CHANGE, 0.12),
    "fishery_pressure": (_MEAN_F, 0.15),
    "spr": ("spr", 0.1),
}
_STATED_LOG_SD, _CATCH_LOG_SD = 0.25, 0.3
# What is said of a stock rules no state out, or one odd cell could overrule all the others.
_NEVER_RULED_OUT = 1e-3
# One thing that is said is at odds with another if that makes it this much less likely.
_AT_ODDS = 0.3
# The curve of the network's typical stock.
_NETWORK_CURVE = PellaTomlinson(shape_for(np.array(0.3)))
# The network would put a sharp rise, or a very high biomass, partly down to lucky years that hide a
# high F. A stock that is doing better could then be given less catch. So trends move log F by
# slopes from the generator instead. The network is told only that steady is the likeliest.
_STEADY_IS_LIKELIEST = np.array([0.2, 1, 0.2])
# What counts most is the fishery's mean trend: +1 for rising and -1 for falling, with some more
# stocks that are steady. The second slope is for a fishery whose change in effort is known.
TREND_SLOPES, STEADY_STOCKS, _MOST_RISES = (-0.9, -0.3), 3, 1.25
# A stock's own trend counts for more the further it is below B_MSY, in logarithms.
_OWN_TREND_SLOPE = -0.12
# Above a high B/B_MSY, F also falls by a power of the F that would hold the stock steady. The first
# is for a figure, and the second for a word, which is more often wrong.
_HIGH_RATIOS, _NEARLY_UNFISHED, _TOWARDS_STEADY = (1.5, 2.0), 0.8, 0.6
# With no F, a stock above this B/B0 is advised on as if it were there. The F that would hold it any
# higher is too small to guess, and real stocks so high are seldom fished that lightly.
_MOST_CREDITED = 0.7

Likelihoods = dict[tuple[str, ...], Floats]


def _log_edges(node: str) -> Floats:
    """The two outer bins are as wide as their neighbours."""
    edges = np.log(REALISTIC.hidden[node].edges)
    return np.array([2 * edges[0] - edges[1], *edges, 2 * edges[-1] - edges[-2]])


def _log_middles(node: str) -> Floats:
    edges = _log_edges(node)
    return (edges[1:] + edges[:-1]) / 2


def _near(node: str, draws: Floats, log_sd: float) -> Likelihoods:
    """The likelihood of each of a node's bins, from a figure's draws. Nothing if it is blank."""
    if np.isnan(draws[0]):
        return {}
    middles = _log_middles(node)
    logs = np.log(np.maximum(draws, 1e-9)).clip(middles[0], middles[-1])
    scores = (middles - logs.mean()) ** 2 / (logs.var() + log_sd**2)
    return {(node,): np.exp(-scores / 2)}


@dataclass(frozen=True, eq=False)
class Unassessed:
    """`ratio`, `f_fmsy` and `f_msy` are the sheet's, by stock and draw, and NaN where blank."""

    cells: CellDraws
    ratio: Floats
    f_fmsy: Floats
    f_msy: Floats
    curves: PellaTomlinson

    @cached_property
    def beyond_credit(self) -> Floats:
        """By stock, the factor by which its stated biomass is above the most that is credited."""
        depletion = np.nan_to_num(median(self.ratio * self.curves.msy_depletion))
        return np.maximum(depletion * ~known(self.f_fmsy) / _MOST_CREDITED, 1)[:, None]

    @cached_property
    def _network_ratio(self) -> Floats:
        return _on_curve(self.ratio / self.beyond_credit, self.curves, _NETWORK_CURVE)

    def completed(self) -> tuple[Floats, Floats]:
        """B/B_MSY and F/F_MSY, with their blanks drawn."""
        has_ratio, has_f = known(self.ratio), known(self.f_fmsy)
        uniform = {name: ndtr(self.cells.normal(f"unknown {name}")) for name in (_RATIO, _F)}
        shared = ndtr(self.cells.normal("the fishery's F")[0])
        chances = self._with_others(0, (_MEAN_F,))
        mean_f = _between_bins(_MEAN_F, _drawn(_MEAN_F, chances[None], shared))
        found = {name: np.full(uniform[name].shape, np.nan) for name in (_RATIO, _F)}
        for row in np.flatnonzero(~(has_ratio & has_f)).tolist():
            first, second = (_F, _RATIO) if has_f[row] else (_RATIO, _F)
            table = self._with_others(row, (_MEAN_F, first, second))
            stated = (self.f_fmsy if has_f[row] else self._network_ratio)[row]
            if np.isnan(stated[0]):
                given_f = mean_f @ _normalised(table.sum(axis=-1))
                stated = found[first][row] = _drawn(first, given_f, uniform[first][row])
            weights = mean_f[:, :, None] * _between_bins(first, stated)[:, None]
            given_both = weights.reshape(len(weights), -1) @ _normalised(
                table.reshape(-1, table.shape[-1])
            )
            found[second][row] = _drawn(second, given_both, uniform[second][row])
        shift = self._shift_in_log_f(first_known(self._network_ratio, found[_RATIO]))
        ratio = _on_curve(found[_RATIO], _NETWORK_CURVE, self.curves)
        f_fmsy = found[_F] * np.exp(shift)[:, None]
        return first_known(self.ratio, ratio), first_known(self.f_fmsy, f_fmsy)

    def warn_of_doubts(self) -> None:
        """Of what is said that does not hold together, or that could not be used."""
        case, guessed = self.cells.case, ~known(self.f_fmsy)
        case.warn("spr_disagrees", np.array(list(map(self._spr_disagrees, self._own))))
        by_catches = [own[_CHANGE,] for own in self._own if (_CHANGE,) in own]
        said = self._of_fishery.get((_CHANGE,))
        if (words := self._of_fishery.get(("effort_trend",))) is not None:
            said = self.cells.network.network.tables["effort_trend"] @ words
        if by_catches and said is not None:
            likeliest = np.log(by_catches).sum(axis=0).argmax()
            if said[max(likeliest - 1, 0) : likeliest + 2].max() < _AT_ODDS:
                case.warn("effort_disagrees")
        has_catches = [
            past is not None and not np.isnan(past.catch).all() for past in case.histories
        ]
        case.warn("past_catches_unused", guessed & has_catches & np.isnan(change_in(case, "catch")))
        case.warn("no_catch_but_fished", guessed & (case.bounds("catch")[1] == 0))

    def _spr_disagrees(self, own: Likelihoods) -> bool:
        if ("spr",) not in own:
            return False
        state = {nodes: own[nodes] for nodes in own.keys() & {("status",), (_RATIO,)}}
        weighed = self.cells.network.network.weighed
        given_state, usually = (
            _normalised(weighed(("spr",), each)) @ own["spr",] for each in (state, {})
        )
        return bool(given_state < _AT_ODDS * usually)

    def best_question(self, weights: Floats) -> tuple[int | None, str] | None:
        """
        The word not yet given that would say most of the unknown Fs, by its row and column.
        `weights` is how much each stock's F matters.
        """
        weights = weights * ~known(self.f_fmsy)
        return max(self._open_questions(), key=partial(self._telling, weights), default=None)

    def _open_questions(self) -> Iterator[tuple[int | None, str]]:
        if self._effort_is_open:
            yield None, "effort_trend"
        for row in np.flatnonzero(~known(self.f_fmsy)).tolist():
            if not self._own[row].keys() & {("status",), (_RATIO,), ("spr",)}:
                yield row, "status"

    def _telling(self, weights: Floats, question: tuple[int | None, str]) -> float:
        """How much the weighted mean of log F varies between the answers."""
        row, name = question
        table = self._with_others(row or 0, (name, _MEAN_F, _F))
        own = 0 if row is None else weights[row]
        log_f = (weights.sum() - own) * _log_middles(_MEAN_F)[:, None] + own * _log_middles(_F)
        chances = table.sum(axis=(1, 2))
        means = (table * log_f).sum(axis=(1, 2)) / chances
        chances /= chances.sum()
        return float(chances @ (means - chances @ means) ** 2)

    def _with_others(self, row: int, keep: tuple[str, ...]) -> Floats:
        """The chances of these nodes for one stock, up to a factor, given all of the sheet."""
        others = self._logs.sum(axis=0) - self._logs[row]
        likely = {**self._of_fishery, **self._own[row], _SHARED: np.exp(others - others.max())}
        return self.cells.network.network.weighed(keep, likely)

    @cached_property
    def _logs(self) -> Floats:
        """By stock, the log likelihood of its own evidence, for each state of the shared nodes."""
        network = self.cells.network.network
        prior = network.weighed(_SHARED, {})
        return np.log([network.weighed(_SHARED, own) / prior for own in self._own])

    @cached_property
    def _of_fishery(self) -> Likelihoods:
        case, found = self.cells.case, Likelihoods()
        for name in ("effort_trend", "fishery_pressure"):
            rows = case.in_sheet_order(range(len(case.stocks)), case.given(name))
            if len({describe(QUANTITIES[name], case.cells[name][row]) for row in rows}) > 1:
                case.warn("first_value_used", column=name)
            found |= self._said(name, rows[0]) if rows else {}
        return found

    @cached_property
    def _own(self) -> list[Likelihoods]:
        cells, case = self.cells, self.cells.case
        age = first_known(cells["max_age"], M_TIMES_MAX_AGE / cells["natural_mortality"])
        # The network's stocks are bony fish, and a shark is like one that lives longer.
        age = median(age) * np.where(cells.yes("elasmobranch"), BONY_FISH / ELASMOBRANCH, 1)
        growth = median(self.f_msy) / cells.network.model.msy_pressure
        # Catch goes as effort times biomass.
        effort = (change_in(case, "catch") / np.exp(biomass_change(case)))[:, None]
        found = []
        for row in range(len(age)):
            own = self._at_level("max_age", age[row]) | self._at_level("growth", growth[row])
            own |= _near(_F, self.f_fmsy[row], _STATED_LOG_SD)
            own |= _near(_RATIO, self._network_ratio[row], _STATED_LOG_SD) or self._said(
                "status", row
            )
            own |= _near(_CHANGE, effort[row], _CATCH_LOG_SD)
            for name in ("spr", "resilience"):
                own |= self._said(name, row)
            own["trend",] = _STEADY_IS_LIKELIEST
            found.append({nodes: chances + _NEVER_RULED_OUT for nodes, chances in own.items()})
        return found

    def _shift_in_log_f(self, ratio: Floats) -> Floats:
        """By stock, for the trends and for a high biomass. `ratio` is on the network's curve."""
        rises = np.clip(biomass_change(self.cells.case) / np.log(RISE), -_MOST_RISES, _MOST_RISES)
        mean_trend = rises[~known(self.f_fmsy)].sum() / (rises.size + STEADY_STOCKS)
        central = median(ratio)
        start, curve = np.where(known(self.ratio), *_HIGH_RATIOS), _NETWORK_CURVE
        holding, at_start = (
            curve.pressure(np.minimum(each * curve.msy_depletion, _NEARLY_UNFISHED))
            for each in (np.maximum(central, start), start)
        )
        shift: Floats = (
            TREND_SLOPES[not self._effort_is_open] * mean_trend
            + _OWN_TREND_SLOPE * rises * np.clip(-np.log(central), 0, 2)
            + _TOWARDS_STEADY * np.log(holding / at_start)
        )
        return shift

    @cached_property
    def _effort_is_open(self) -> bool:
        """Whether the sheet says nothing of how effort has changed."""
        case = self.cells.case
        return not case.given("effort_trend").any() and bool(
            np.isnan(change_in(case, "catch")).all()
        )

    def _said(self, name: str, row: int) -> Likelihoods:
        """The weights on a cell's levels are taken as their likelihoods."""
        cell: Cell = self.cells.case.cells[name][row]
        if name in _FINER and is_numeric(cell):
            return _near(_FINER[name][0], self.cells[name][row], _FINER[name][1])
        if not cell:
            return {}
        weights = np.zeros(REALISTIC.states[name])
        for level, weight in self.cells.network.belief(name, cell):
            weights[level] += weight
        return {(name,): weights}

    def _at_level(self, name: str, value: float) -> Likelihoods:
        level = self.cells.network.levels.of(name, np.array(value))
        return {} if np.isnan(value) else {(name,): np.eye(REALISTIC.states[name])[level]}


def _on_curve(ratio: Floats, own: PellaTomlinson, other: PellaTomlinson) -> Floats:
    """
    The B/B_MSY on the `other` curve that the same F/F_MSY holds steady. Curves part mostly above
    B_MSY, where twice B_MSY may be an unfished stock or one that is fished quite hard.
    """
    depletion = ratio * own.msy_depletion
    f_fmsy = own.pressure(np.minimum(depletion, 1)) / own.msy_pressure
    found = other.depletion(f_fmsy * other.msy_pressure) * np.maximum(depletion, 1)
    return np.where(ratio > 1, found / other.msy_depletion, ratio)


def _normalised(table: Floats) -> Floats:
    found: Floats = table / table.sum(axis=-1, keepdims=True)
    return found


def _between_bins(node: str, values: Floats) -> Floats:
    """For each value, weights on the two bins whose middles it lies between."""
    middles = _log_middles(node)
    position = np.interp(np.log(np.maximum(values, 1e-9)), middles, np.arange(middles.size))
    return np.maximum(1 - abs(position[:, None] - np.arange(middles.size)), 0)


def _drawn(node: str, chances: Floats, uniform: Floats) -> Floats:
    """The quantile at each of `uniform`, of one row of chances or of a row each."""
    chances = _normalised(chances)
    below = chances.cumsum(axis=-1) - chances
    filled = ((uniform[:, None] - below) / np.maximum(chances, 1e-300)).clip(0, 1)
    edges = _log_edges(node)
    drawn: Floats = np.exp(edges[0] + filled @ np.diff(edges))
    return drawn
