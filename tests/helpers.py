"""Independent references for the tests: the model's equations written out, and brute force."""

import inspect
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path

import hypothesis
import numpy as np
import pandas as pd
import psutil
import pytest

from fishtargets import InputError, RealisticRecipe, Recipe, simulate
from fishtargets.generator.fisheries import CHUNK, simulate_chunk
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.model.growth import MODELS
from fishtargets.surrogates import passes
from fishtargets.tables.metiers import read_fishery
from fishtargets.tables.reading.reader import Reading


def fresh(model="fox", count=2000, seed=77, recipe=None):
    """Profitable fisheries that no shipped bundle has seen."""
    solved = simulate_chunk(recipe or Recipe(), MODELS[model], count, seed, 0)
    return solved.only(solved.effort > 0)


@cache
def realistic(model="fox", count=2000):
    solved = simulate_realistic(RealisticRecipe(), MODELS[model], count, 77, 0)
    return solved.only(solved.effort > 0)


def depletion_at(model, vulnerability, efforts):
    pressure = np.multiply.outer(efforts, vulnerability)
    return np.exp(-pressure) if model == "fox" else np.clip(1 - pressure, 0, None)


def profit_curve(model, earning, vulnerability, cost, efforts):
    return efforts * (depletion_at(model, vulnerability, efforts) @ earning - cost)


def dense_efforts(vulnerability, points=20_000):
    caught = vulnerability[vulnerability > 0]
    return np.r_[0, np.geomspace(1e-4 / caught.max(), 3 / caught.min(), points)]


def count_peaks(curve):
    return int(np.sum((curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])))


def fishery_frames(solved):
    """Each fishery as a DataFrame of its true numbers."""
    drawn = solved.fisheries
    names = ("growth", "capacity", "catchability", "price", "cost", "revenue_share")
    rows = pd.DataFrame({name: solved.values(name) for name in names})
    costs = drawn.cost * solved.effort
    rows = rows.assign(
        stock=[f"stock {index}" for index in rows.index],
        net_revenue_share=0.525,
        optimum_cost_share=drawn.each_stock(costs / (costs + solved.profit)),
        effort=drawn.each_stock(solved.effort),
        ratio=solved.ratio,
    )
    return [part.reset_index(drop=True) for _, part in rows.groupby(drawn.each_stock(solved.label))]


class Truth:
    """One fishery's curves by brute force."""

    def __init__(self, model, rows, earning=None):
        self.model, self.cost = model, rows.cost[0]
        self.vulnerability = (rows.catchability / rows.growth).to_numpy()
        gross = (rows.price * rows.catchability * rows.capacity).to_numpy()
        self.gross, self.earning = gross, 0.525 * gross if earning is None else earning
        self.efforts = dense_efforts(self.vulnerability, 60_000)
        self.profits = self.profit(self.efforts)
        self.best = self.efforts[self.profits.argmax()]

    def profit(self, efforts):
        return profit_curve(self.model, self.earning, self.vulnerability, self.cost, efforts)

    def depletion(self, effort):
        return depletion_at(self.model, self.vulnerability, effort)

    def today(self, effort):
        """The columns that describe this fishery at equilibrium under `effort`."""
        revenue = self.gross * self.depletion(effort)
        return {
            "current_depletion": self.depletion(effort),
            "revenue_share": revenue / revenue.sum(),
            "current_cost_share": self.cost / (0.525 * revenue.sum()),
        }


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return found


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(module, *words, **options):
    """A Python module as a process of its own, killed with its children on leaving."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, "-m", module, *map(str, words)], **quiet, **options)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for each in (*process.children(recursive=True), process):
                with suppress(psutil.NoSuchProcess):
                    each.kill()
        process.wait()


@contextmanager
def short_parts():
    """Files of a batch, and tasks, of one random stream each, so that a small run has many."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (sys.modules[simulate.__module__], passes):
            patch.setattr(module, "PART", CHUNK)
        yield


SHARED = Path(__file__).parents[2] / "shared" / "data"


@contextmanager
def refused(code, *named, **facts):
    """
    Expect a problem with this code and these facts, whatever its words. Its message must hold the
    values that are `named`. A file is known by its name alone.
    """
    with pytest.raises(InputError) as caught:
        yield caught

    def matches(found):
        known = found.facts | {"file": Path(found.facts.get("file", "")).name}
        stated = all(known.get(name) == value for name, value in facts.items())
        return found.code == code and stated and all(each in found for each in named)

    problems = caught.value.problems
    assert any(map(matches, problems)), [each.to_dict() for each in problems]


def refusal(code, *named, **facts):
    """`refused`, as a parameter of a test."""
    return partial(refused, code, *named, **facts)


def says(notice, code, *named):
    """Whether a warning or note has this code, and holds the values that are `named`."""
    return getattr(notice, "code", "") == code and all(each in notice for each in named)


def long(*values):
    """Cases of a parametrised test that only `make test-all` runs."""
    return [pytest.param(value, marks=pytest.mark.long) for value in values]


def for_any(*strategies, quick, full=150):
    """A property, on a few examples under `make test` and on all under `make test-all`."""

    def decorate(test):
        fixtures = list(inspect.signature(test).parameters)[: -len(strategies)]

        @pytest.mark.parametrize("examples", [quick, *long(full)])
        def at_one_size(request, examples):
            sized = hypothesis.settings(max_examples=examples)(hypothesis.given(*strategies)(test))
            sized(*map(request.getfixturevalue, fixtures))

        return at_one_size

    return decorate


def missing(reason):
    """Skip a test that lacks something. CI must have everything, so there the test fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared_data(name):
    if not (SHARED / name).exists():
        missing(f"needs {name}, which is other people's data and is not shipped")
    return SHARED / name


def random_tables(seed, stocks=5, metiers=3, other=True):
    """The three tables of `solve`, for a fishery in which some métiers miss some stocks."""
    random = np.random.default_rng(seed)
    names, gears = [f"s{i}" for i in range(stocks)], [f"m{i}" for i in range(metiers)]
    growth, capacity = random.uniform(0.1, 0.7, stocks), random.uniform(1e3, 3e4, stocks)
    price = random.uniform(1, 6, stocks)
    caught = random.random((stocks, metiers)) < 0.7
    caught[np.arange(stocks), np.arange(stocks) % metiers] = True
    caught[np.arange(metiers) % stocks, np.arange(metiers)] = True
    catchability = caught * random.lognormal(-5, 0.8, caught.shape) / metiers
    net = random.uniform(0.4, 0.7, metiers)
    cost = (price * capacity) @ catchability * net * random.uniform(0.1, 0.7, metiers)
    extra = {"other_rate": cost / 2, "other_decline": cost / 100, "other_price": 1} if other else {}
    rows, columns = np.nonzero(caught)
    return {
        "stocks": pd.DataFrame(
            {"stock": names, "growth": growth, "capacity": capacity, "price": price}
        ).assign(biomass=capacity * random.uniform(0.3, 0.8, stocks)),
        "metiers": pd.DataFrame(
            {"metier": gears, "cost": cost, "revenue_cost_share": 1 - net, "effort": 20.0, **extra}
        ),
        "catchability": pd.DataFrame(
            {"stock": np.take(names, rows), "metier": np.take(gears, columns)}
        ).assign(catchability=catchability[caught]),
    }


def as_fishery(tables, model="fox", limit=0.2):
    return read_fishery(tables, Reading(), MODELS[model], limit).fishery


def one_stock(growth=0.4, capacity=1000.0, price=2.0, cost=5.0, catchability=0.01, **metier):
    stock = {"stock": "cod", "growth": growth, "capacity": capacity, "price": price}
    return {
        "stocks": [{**stock, "biomass": capacity / 2}],
        "metiers": [{"metier": "trawl", "cost": cost, **metier}],
        "catchability": [{"stock": "cod", "metier": "trawl", "catchability": catchability}],
    }


def assert_as_pinned(checks, paper, drift=0.01):
    """The pinned file has columns of `validate --only PAPER`. `drift` guards our own figures."""
    pinned = pd.read_csv(Path(__file__).parent / "studies" / "pinned" / f"{paper}.csv")
    assert dict(zip(checks.name, checks.status, strict=True)) == dict(
        zip(pinned.name, pinned.status, strict=True)
    )
    assert checks.note[checks.status == "differs"].str.len().gt(20).all()
    ours = checks.measured.astype(float).tolist()
    assert ours == pytest.approx(pinned.measured.tolist(), rel=drift, abs=drift / 10, nan_ok=True)
