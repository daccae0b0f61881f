"""The advice's money and risk, when it is followed in an age-structured world."""

import sys

import numpy as np

import fishtargets
from fishtargets.studies.robustness.age_world import HISTORIES
from fishtargets.studies.robustness.promises import score_money, score_risk

FISHERIES, SEED = 150, 2
TOLD = {
    "the rate and both responses": {},
    "the rate alone": {"responses": False},
    "nothing": {"responses": False, "rate": False},
}

if __name__ == "__main__":
    fisheries, seed = map(int, sys.argv[1:]) if sys.argv[1:] else (FISHERIES, SEED)
    for history in HISTORIES:
        stated, found = score_risk(fishtargets.advise, history, 2 * fisheries, seed).T
        high = stated > 0.05
        unwarned = np.mean((stated <= 0.1) & (found > 0.2))
        print(
            f"{history:11} risk stated {stated.mean():.2%}, found {found.mean():.2%}; where over "
            f"5% is stated, {stated[high].mean():.1%} and {found[high].mean():.1%}; "
            f"{unwarned:.1%} of stocks have over 20% with no warning"
        )
    for name, told in TOLD.items():
        for history in HISTORIES:
            scores = score_money(fishtargets.advise, history, fisheries, seed, **told)
            figures = ", ".join(f"{key} {value:.1%}" for key, value in scores._asdict().items())
            print(f"Told {name}, {history}: {figures}", flush=True)
