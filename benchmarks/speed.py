"""
Speed, as ratios to a baseline timed in the same run.

    python benchmarks/speed.py [NAME ...]
"""

import compileall
import itertools
import multiprocessing
import statistics
import subprocess
import sys
import sysconfig
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import plain_loop
from accuracy import fresh, level_sheet
from scipy.optimize import minimize_scalar
from timing import report, seconds, side_by_side

import fishtargets
from fishtargets.base.vocabulary import CELL_INPUTS, LEVELS
from fishtargets.generator.fisheries import CHUNK, simulate_chunk
from fishtargets.generator.realistic import draw_realistic, simulate_realistic
from fishtargets.model.growth import FOX, MODELS
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.recipes import chosen_recipe


def cold():
    """The installed command, against starting Python and importing NumPy or pandas."""
    program = Path(sysconfig.get_path("scripts"), "fishtargets")

    compileall.compile_dir(Path(fishtargets.__file__).parent, quiet=1)  # As pip does.

    def run(*words):
        return lambda: subprocess.run(words, check=True, capture_output=True)

    for line, library, goal in (
        ("lookup --growth low --catchability high --revenue-share 10%", "numpy", 2.5),
        ("advise --example", "pandas", 1.5),
    ):
        baseline = run(sys.executable, "-c", f"import {library}")
        ours, theirs = side_by_side(run(program, *line.split()), baseline, 21)
        report(f"cold {line.split()[0]} / import {library}", ours, theirs, goal, slower=True)


def elimination(questions, bundle=None):
    """pgmpy's VariableElimination on the same network, set up beforehand."""
    from pgmpy.inference import VariableElimination

    from fishtargets.networks.learning import to_pgmpy

    surrogate = open_bundle(bundle).surrogate("fox")
    structure = surrogate.structure
    states = {name: list(surrogate.levels.tokens(name)) for name in structure.inputs}
    states = {name: list(map(str, range(n))) for name, n in structure.states.items()} | states
    engine = VariableElimination(to_pgmpy(surrogate.network.tables, states, structure))
    return lambda: [engine.query(["ratio"], given, show_progress=False) for given in questions]


def every_cell(bundle=None):
    """The report's network has 2,500, and the realistic one 4,375."""
    levels = open_bundle(bundle).levels
    names = levels.structure.cell_inputs
    combinations = itertools.product(*map(levels.tokens, names))
    return [dict(zip(names, each, strict=True)) for each in combinations]


def ask_each_once(opening, questions):
    """The opening question reads the bundle, as the baseline's network is set up beforehand."""
    fishtargets.lookup(**opening)

    def ask():
        for given in questions:
            fishtargets.lookup(**given)

    return seconds(ask)


def warm(rounds=9):
    """No question is asked twice in a process, and each round has a new one."""
    for name, bundle in (("report's", None), ("realistic", "realistic")):
        opening, *questions = every_cell(bundle)[:: 40 if bundle else 1]
        baseline, times = elimination(questions, bundle), []
        for _ in range(rounds):
            with multiprocessing.get_context("spawn").Pool(1) as process:
                ours = process.apply(ask_each_once, (opening, questions))
            times.append((ours / len(questions), seconds(baseline) / len(questions)))
        ours, pgmpy = map(statistics.median, zip(*times, strict=True))
        report(f"first lookup, {name} network / pgmpy", ours, pgmpy, 25)


def advise(rows=100_000):
    """Levels with a tenth left blank, and revenue shares that all differ."""
    random = np.random.default_rng(1)
    sheet = pd.DataFrame({"stock": [f"stock {row}" for row in range(rows)]})
    for name in CELL_INPUTS[:4]:
        sheet[name] = random.choice([*LEVELS, ""], rows, p=[0.18] * 5 + [0.1])
    sheet["revenue_share"] = random.uniform(0, 0.4, rows)
    questions = every_cell()[::5]
    baseline = elimination(questions)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stocks.csv")
        sheet.to_csv(path, index=False)
        for kind, source in (("DataFrame", sheet), ("CSV file", path)):
            ours, pgmpy = side_by_side(
                lambda source=source: fishtargets.advise(source, method="network"), baseline
            )
            name = f"advise, a row of a {kind} / the same"
            report(name, ours / rows, pgmpy / len(questions), 200)


def scipy_loop(model, count):
    """Bounded Brent on fisheries drawn beforehand. It finds a peak, not always the highest."""
    drawn = simulate_chunk(fishtargets.Recipe(), model, count, 1, 0).fisheries
    earnings = np.split(drawn.earning, drawn.first_stock[1:])
    vulnerabilities = np.split(drawn.vulnerability, drawn.first_stock[1:])

    def loss(effort, earning, vulnerability, cost):
        return effort * (cost - earning @ model.depletion(vulnerability * effort))

    def solve_all():
        for fishery in zip(earnings, vulnerabilities, drawn.cost, strict=True):
            bounds = 0, model.msy_pressure / fishery[1].min()
            minimize_scalar(loss, bounds=bounds, args=fishery, method="bounded")

    return solve_all


def solve(count=200_000):
    for model in MODELS.values():
        ours, scipy = side_by_side(
            lambda model=model: all(
                simulate_chunk(fishtargets.Recipe(), model, count, 1, start)
                for start in range(0, count, CHUNK)
            ),
            scipy_loop(model, 2000),
        )
        report(f"draw and solve, {model.name} / minimize_scalar", ours / count, scipy / 2000, 100)


def at_age(few=50):
    """The plain loop does the same job, on fisheries that were drawn beforehand."""
    recipe = replace(chosen_recipe("realistic"), share_at_age=1.0)
    drawn = draw_realistic(recipe, FOX, few, 1, 0)
    ours, loop = side_by_side(
        lambda: simulate_realistic(recipe, FOX, CHUNK, 1, 0), lambda: plain_loop.solve_all(*drawn)
    )
    report("draw and solve, at age / a plain loop", ours / CHUNK, loop / few, 100)


def fishery():
    """Levels, revenue shares and a cost share, against 300 solves; then against 20 stocks."""

    def advising(stocks, model):
        recipe = fishtargets.Recipe(stock_count=fishtargets.StockCount(stocks, stocks))
        sheet = level_sheet(fresh(model, 1, recipe))
        return lambda: fishtargets.advise(sheet, method="fishery", model=model.name)

    for model in MODELS.values():
        twenty = advising(20, model)
        ours, scipy = side_by_side(twenty, scipy_loop(model, 300), 15)
        report(f"20 {model.name} stocks together / 300 solves", ours, scipy, 1, slower=True)
        for stocks in (100, 200):
            ours, base = side_by_side(advising(stocks, model), twenty)
            report(f"{stocks} {model.name} stocks / 20", ours, base, stocks / 20, slower=True)


BENCHMARKS = {work.__name__: work for work in (cold, warm, advise, solve, at_age, fishery)}

if __name__ == "__main__":
    print(f"{'':46}{'ours (us)':>12}{'baseline (us)':>14}")
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
