"""The statistics of Tables 8 and 9 of Bentley and Adam (2016)."""

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.evaluation.closed_loop import Arrays
from fishtargets.evaluation.statistics import geometric_mean, mean_change, mean_where
from fishtargets.studies.skipjack.parameters import MAIN_FISHERIES, METHODS
from fishtargets.studies.skipjack.population import Population
from fishtargets.studies.skipjack.references import Point

_PUBLISHED_QUARTERS = 43
# Tonnes a quarter.
_BASELINE_CATCH, _SHUTDOWN_CATCH = 425_000 / 4, 1000


def summarise_quarters(
    records: Arrays, population: Population, target: Point, msy: Point
) -> tuple[Arrays, Arrays]:
    published, biomass = population.as_published, records["biomass"]

    def relative(point: Point) -> tuple[Floats, Floats]:
        mortality = -np.log1p(-point.rate) if published else point.mortality
        return biomass / point.spawners.clip(1e-9), records["mortality"] / mortality.clip(1e-9)

    series = {
        "depletion": biomass / population.unfished,
        **dict(zip(("b_btarget", "f_ftarget"), relative(target), strict=True)),
        **dict(zip(("ratio", "f_fmsy"), relative(msy), strict=True)),
        "catch": 4 * records["catch"].sum(axis=1),
        **{f"catch_{name}": 4 * records["catch"][:, row] for row, name in enumerate(METHODS)},
    }
    cpue = records["cpue"] / records["cpue"][0].clip(1e-100)
    series |= {f"cpue_{name}": cpue[:, row] for row, name in enumerate(MAIN_FISHERIES)}
    yearly = {
        name: values.reshape(-1, 4, population.count).mean(axis=1)
        for name, values in series.items()
    }
    window = slice(_PUBLISHED_QUARTERS if published else None)
    counted = {name: values[window] for name, values in series.items()}
    catches = counted["catch"][::4] / 4 if published else yearly["catch"]
    return yearly, _levels(counted, published) | _stability(
        catches, records["catch_limit"][window][::4], published
    )


def _levels(series: Arrays, published: bool) -> Arrays:
    depletion, catch = series["depletion"], series["catch"] / 4
    healthy, gentle = series["b_btarget"] >= 1, series["f_ftarget"] <= 1
    red, bottom_left = ~healthy & ~gentle, ~healthy & gentle
    if published:
        red, bottom_left = bottom_left, red
    shares = {
        "kobe_green": healthy & gentle,
        "kobe_top_right": healthy & ~gentle,
        "kobe_red": red,
        "kobe_bottom_left": bottom_left,
        "safety": depletion >= 0.2,
        "safety_10": depletion >= 0.1,
        "baseline_catch_met": catch >= _BASELINE_CATCH,
        "shutdown": catch < _SHUTDOWN_CATCH,
    }
    found = {"lowest_depletion": depletion.min(axis=0)}
    for name, values in series.items():
        later = values[1:] if name.startswith("cpue") else values
        found[name] = values.mean(axis=0) if name.startswith("catch") else geometric_mean(later)
    return found | {name: flags.mean(axis=0) for name, flags in shares.items()}


def _stability(catches: Floats, limits: Floats, published: bool) -> Arrays:
    counted = catches > 0 if published else np.ones(catches.shape, dtype=bool)
    if published:
        # Changes are measured between successive years that have a catch.
        order = np.argsort(~counted, axis=0, kind="stable")
        catches = np.take_along_axis(catches, order, axis=0)
        counted = np.take_along_axis(counted, order, axis=0)
        change = mean_where(abs(catches[1:] / catches[:-1].clip(1e-100) - 1), counted[1:])
    else:
        change = mean_change(catches)
    years = counted.sum(axis=0)
    spread = mean_where((catches - mean_where(catches, counted)) ** 2, counted)
    steps = np.diff(limits, axis=0)
    return {
        "catch_change": change,
        "catch_variance": spread * years / np.maximum(years - 1, 1),
        "limit_decreases": mean_where(steps < 0, ~np.isnan(steps)),
        "limit_increases": mean_where(steps > 0, ~np.isnan(steps)),
    }
