"""
The time that advice from status takes, against a released commit and as the stocks grow in number.

    python benchmarks/advising.py [COMMIT]

Each version waits in a process of its own, and they take turns, so that both meet the same machine.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

RELEASED, ROUNDS, ROOT = "95f5c4f", 40, Path(__file__).parents[1]


def arguments(stocks, everything):
    """With `everything`: a history, an interim year, discounting and both responses."""
    random = np.random.default_rng(1)
    figures = {
        "current_ratio": random.lognormal(0, 0.5, stocks),
        "current_f_fmsy": random.lognormal(-0.3, 0.4, stocks),
        "catch": random.uniform(100, 5000, stocks),
    }
    names = [f"stock {row}" for row in range(stocks)]
    sheet = {"stock": names, **figures, "f_msy": random.uniform(0.08, 0.5, stocks)}
    sheet |= {"price": random.uniform(1.5, 9, stocks)}
    if not everything:
        return {"sheet": sheet}
    history = {"stock": np.repeat(names, 11), "year": np.tile(np.arange(2014, 2025), stocks)}
    for name, today in figures.items():
        walk = random.normal(0, 0.12, (stocks, 11)).cumsum(axis=1)
        history[name] = (today[:, None] * np.exp(walk - walk[:, -1:])).ravel()
    told = {"discount_rate": 0.05, "stock_elasticity": "0.6..0.9", "price_flexibility": -0.3}
    return {"sheet": sheet | {"year": 2024}, "history": pd.DataFrame(history), **told}


def serve():
    import fishtargets

    for line in sys.stdin:
        given, start = arguments(*map(int, line.split())), time.perf_counter()
        fishtargets.advise(**given, current_cost_share="0.6..0.8")
        print(time.perf_counter() - start, flush=True)


def timer(tree):
    settings = os.environ | {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = subprocess.Popen([sys.executable, __file__, "--serve"], env=settings, **pipes)

    def seconds(stocks, everything):
        print(stocks, int(everything), file=process.stdin, flush=True)
        return float(process.stdout.readline())

    return seconds


def compare(title, ours, base, rounds):
    times = np.array([[job() for job in (ours, base)] for _ in range(rounds + 1)])[1:]
    low, middle, high = np.quantile(times[:, 0] / times[:, 1], (0.25, 0.5, 0.75))
    print(f"{title}: {np.median(times[:, 0]):.3f} s, {middle:.2f} times ({low:.2f} to {high:.2f})")


def main(commit):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "fishtargets"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        now, then = timer(ROOT), timer(folder)
        compare("20 stocks / released", lambda: now(20, False), lambda: then(20, False), ROUNDS)
        compare(
            "With everything / released", lambda: now(20, True), lambda: then(20, False), ROUNDS
        )
        compare("200 with everything / 20", lambda: now(200, True), lambda: now(20, True), 8)


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main(*sys.argv[1:] or [RELEASED])
