"""The yield curve, and the history beside the data. Bands hold 90% of the accepted trials."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fishtargets.base.arrays import Floats
from fishtargets.evaluation.statistics import geometric_mean
from fishtargets.reports.panels import Line, Panel, panels_figure, ribbon
from fishtargets.studies.skipjack.biology import (
    AGE_LENGTH_KEY,
    LENGTHS,
    MAIN_FISHERIES,
    METHODS,
    REGIONS,
    fishery_index,
)
from fishtargets.studies.skipjack.conditioning import total_mortality
from fishtargets.studies.skipjack.model import AfterHistory
from fishtargets.studies.skipjack.population import Moment, Population, point_at
from fishtargets.studies.skipjack.reading import Observed

_SHOWN = 200
_MOST_PRIORS = 20
_REGION_NAMES = ("West", "Maldives", "East")
# The tagging's length classes are 5 cm wide, from this length.
_SHORTEST_TAGGED = 45


def _replay(origin: AfterHistory, as_published: bool) -> Iterator[Moment]:
    values = origin.conditioned.values(origin.conditioned.accepted[:_SHOWN])
    return origin.history.replay(Population(values, as_published), values["deviations"], None)


def _beside(times: ArrayLike, model: Floats, data: ArrayLike) -> list[Line]:
    return [ribbon("Model", times, model), Line("Data", times, data, dots=True)]


def _by_year(quarters: Floats) -> Floats:
    return geometric_mean(quarters.reshape(-1, 4, quarters.shape[-1]).swapaxes(0, 1))


def fit_figure(origin: AfterHistory, observed: Observed, as_published: bool) -> Figure:
    years = np.array(origin.history.years)
    each = [(now.depletion, now.state.vulnerable) for now in _replay(origin, as_published)]
    depletion, vulnerable = map(np.array, zip(*each, strict=True))
    panels = [Panel("B/B0", [ribbon("Model", years, _by_year(depletion))])]
    for name in dict.fromkeys((*MAIN_FISHERIES, *observed.cpue)):
        cpue = _by_year(vulnerable[:, *fishery_index(name)])
        data = {year: value for year, value in observed.cpue.get(name, {}).items() if year in years}
        shared = np.isin(years, list(data) or years)
        lines = [ribbon("Model", years, cpue / geometric_mean(cpue[shared]))]
        if data:
            seen = np.array(list(data.values()))
            lines.append(Line("Data", list(data), seen / geometric_mean(seen), dots=True))
        panels.append(Panel(f"{name} catch rate, relative", lines))
    return panels_figure(panels)


def regions_figure(origin: AfterHistory, _: Observed, as_published: bool) -> Figure:
    years, catch = np.array(origin.history.years), origin.history.catch.sum(axis=1)
    moments = _replay(origin, as_published)
    spawners = np.array([now.population.spawners(now.state.numbers) for now in moments])
    stocks, catches = [], []
    for at, name in enumerate(_REGION_NAMES):
        model = ribbon("Model", years, _by_year(spawners[:, at]))
        stocks.append(Panel(f"{name}: spawners, t", [model]))
        lines = [Line(method, years, catch[:, at, m]) for m, method in enumerate(METHODS)]
        catches.append(Panel(f"{name}: catch, t", lines))
    return panels_figure(stocks + catches)


def tagging_figure(origin: AfterHistory, observed: Observed, as_published: bool) -> Figure:
    assert observed.tagging is not None
    tagged = observed.tagging.assign(time=lambda rows: rows["year"] + rows["quarter"] / 4)
    moments = [now for now in _replay(origin, as_published) if now.year in set(tagged["year"])]
    times, panels = [now.year + (now.quarter - 1) / 4 for now in moments], []
    for size in sorted(set(tagged["zsize"])):
        rows, shortest = tagged[tagged["zsize"] == size], _SHORTEST_TAGGED + 5 * size
        bins = (shortest <= LENGTHS) & (shortest + 5 > LENGTHS)
        model = np.array([total_mortality(now, "WE", bins) for now in moments])
        data = Line("Tagging", rows["time"], rows["mean"], dots=True)
        title = f"West, {shortest} to {shortest + 5} cm"
        panels.append(Panel(title, [ribbon("Model", times, model), data]))
    return panels_figure(panels, "Total mortality Z, a quarter")


def size_samples(
    origin: AfterHistory, observed: Observed, as_published: bool
) -> dict[str, tuple[Floats, ...]]:
    """By fishery: each sample's time, its shares at length, and the model's in each trial."""
    assert observed.sizes is not None
    keys = ["region", "method", "year", "quarter"]
    seen = observed.sizes.pivot_table("proportion", keys, "class", fill_value=0)
    seen = seen.reindex(columns=range(LENGTHS.size), fill_value=0)
    seen = seen[seen.sum(axis=1) > 0]
    wanted = {time: rows.index for time, rows in seen.groupby(level=["year", "quarter"])}
    found: dict[tuple[int, int], list[tuple[float, Floats, Floats]]] = {}
    for now in _replay(origin, as_published):
        time = now.year + (now.quarter - 1) / 4
        for key in wanted.get((now.year, now.quarter - 1), ()):
            region, method = key[:2]
            at_length = AGE_LENGTH_KEY.T @ now.state.numbers[region]
            caught = now.population.biology.length_selectivity[method] * at_length
            shares = seen.loc[key].to_numpy()
            sample = time, shares / shares.sum(), caught / (caught.sum(axis=0) + 1e-100)
            found.setdefault((region, method), []).append(sample)
    return {
        f"{REGIONS[region]}-{METHODS[method]}": tuple(map(np.array, zip(*samples, strict=True)))
        for (region, method), samples in sorted(found.items())
    }


def mean_lengths_figure(origin: AfterHistory, observed: Observed, as_published: bool) -> Figure:
    panels = [
        Panel(name, _beside(times, LENGTHS @ model, data @ LENGTHS))
        for name, (times, data, model) in size_samples(origin, observed, as_published).items()
    ]
    first = min(np.min(panel.lines[0].across) for panel in panels)
    figure = panels_figure(panels, "Mean length caught, cm")
    for axes in figure.axes:
        axes.set(ylim=(30, LENGTHS[-1]), xlim=(first - 1, origin.history.years.stop))
    return figure


def sizes_figure(origin: AfterHistory, observed: Observed, as_published: bool) -> Figure:
    panels = [
        Panel(name, _beside(LENGTHS, model.mean(axis=0), data.mean(axis=0)), across="Length, cm")
        for name, (_, data, model) in size_samples(origin, observed, as_published).items()
    ]
    return panels_figure(panels, "Share of the catch, mean over samples")


def yield_figure(population: Population) -> Figure:
    rates = np.linspace(0, 0.95, 39)
    points = [point_at(population, rate) for rate in rates]
    series = {
        "Catch a year": np.array([4 * point.catch for point in points]),
        "B/B0": np.array([point.spawners / population.unfished for point in points]),
    }
    across = "Quarterly exploitation rate"
    panels = [Panel(name, [ribbon("", rates, up)], across=across) for name, up in series.items()]
    return panels_figure(panels)


def priors_figure(origin: AfterHistory) -> Figure:
    """The parameters that conditioning moved most."""
    found, panels = origin.conditioned, []
    for name, tried in found.trials.items():
        if tried.ndim == 1 and np.ptp(tried) > 0:
            counts, edges = np.histogram(tried, 10)
            prior = counts / tried.size
            accepted = np.histogram(tried[found.accepted], edges)[0] / found.accepted.size
            middles = (edges[1:] + edges[:-1]) / 2
            lines = [Line("Accepted", middles, accepted), Line("Prior", middles, prior)]
            panels.append((abs(prior - accepted).sum(), Panel(name, lines, across=" ")))
    panels.sort(key=lambda pair: -pair[0])
    shown = [panel for _, panel in panels[:_MOST_PRIORS]]
    return panels_figure(shown or [Panel("All fixed", [])], "Share")
