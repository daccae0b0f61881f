"""
`reconcile` on the reef line example: what a longer view trades.

    python benchmarks/reconciling.py
"""

import fishtargets
from fishtargets.tables.bundles import DATA

FOLDER = DATA / "reef-line"


def steadiness():
    print("horizon  penalty  yearly change  mean value  final B/B0")
    for horizon, penalty in ((1, 0), (1, 0.01), (5, 0), (5, 0.01), (10, 0), (10, 0.01)):
        found = fishtargets.reconcile(FOLDER, horizon=horizon, change_penalty=penalty)
        final = found.stocks["final_depletion"].round(2).tolist()
        print(
            f"{horizon:7}{penalty:9}{found.mean_limit_change:15.1%}{found.mean_value:12.4f}  "
            f"{final}",
            flush=True,
        )


if __name__ == "__main__":
    steadiness()
