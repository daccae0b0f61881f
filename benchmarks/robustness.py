"""The assessment method in an age-structured world, beside the equilibrium method."""

import sys

import fishtargets
from fishtargets.studies.robustness.age_world import HISTORIES
from fishtargets.studies.robustness.checks import SHEETS, score_advice

FISHERIES, SEED = 400, 2


def from_status(sheet):
    return fishtargets.advise(sheet, years=1)


def from_depletion(sheet):
    depletion = (sheet["current_ratio"] * sheet["msy_depletion"]).clip(upper=0.99)
    kept = sheet[["stock", "revenue_share", "current_cost_share"]]
    return fishtargets.advise(kept.assign(current_depletion=depletion), method="fishery")


if __name__ == "__main__":
    fisheries, seed = map(int, sys.argv[1:]) if sys.argv[1:] else (FISHERIES, SEED)
    runs = [(sheet, from_status, sheet) for sheet in SHEETS]
    for name, advise, sheet in [*runs, ("fishery method", from_depletion, "shape given")]:
        for history in HISTORIES:
            found = score_advice(advise, history, sheet, fisheries, seed)
            print(
                f"{name:16} {history:11} lost {found.loss:5.1%}  safe {found.safe:6.1%}  "
                f"covered {found.coverage:5.1%}  width {found.width:.2f} B0"
            )
