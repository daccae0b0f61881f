"""
Accuracy of the shipped bundle on fresh fisheries, through `advise` as a user would call it.

    python benchmarks/accuracy.py [NAME ...]
"""

import sys

import numpy as np
import pandas as pd

import fishtargets
from fishtargets.base.vocabulary import CELL_INPUTS, INPUTS
from fishtargets.generator.fisheries import simulate_chunk
from fishtargets.model.growth import MODELS
from fishtargets.surrogates.scoring import main_stocks
from fishtargets.tables.bundles import open_bundle

SEED = 1001  # The shipped bundle used 1 and 2.


def fresh(model, count, recipe=None):
    solved = simulate_chunk(recipe or fishtargets.Recipe(), model, count, SEED, 0)
    return solved.only(solved.effort > 0)


def scores(stocks, ratio):
    error = stocks["ratio_mean"].to_numpy() - ratio
    covered = (stocks["ratio_lower"] <= ratio + 1e-9) & (ratio - 1e-9 <= stocks["ratio_upper"])
    return (
        f"R2 {1 - np.mean(error**2) / ratio.var():6.3f}  bias {error.mean():+.3f}  "
        f"coverage {covered.mean():.1%}"
    )


def network():
    questions = {
        "all five": CELL_INPUTS,
        "growth, catchability, share": ("growth", "catchability", "revenue_share"),
        "growth, catchability": ("growth", "catchability"),
        "catchability": ("catchability",),
        "price and count for the share": (*CELL_INPUTS[:4], "price", "stock_count"),
    }
    for model in MODELS.values():
        solved = fresh(model, 20_000)
        sheet = pd.DataFrame({name: solved.values(name) for name in INPUTS})
        sheet["stock"] = np.arange(len(sheet))
        for label, names in questions.items():
            advice = fishtargets.advise(
                sheet[["stock", *names]], method="network", model=model.name
            )
            print(f"{model.name:9}{label:38}{scores(advice.stocks, solved.ratio)}")
            if names == CELL_INPUTS:
                small = sheet["stock_count"].to_numpy() <= 5
                line = scores(advice.stocks[small], solved.ratio[small])
                print(f"{model.name:9}{'  in fisheries of 3 to 5 stocks':38}{line}")


def cost_share(solved):
    costs = solved.fisheries.cost * solved.effort
    return costs / (costs + solved.profit)


def level_sheet(solved):
    """What the goal allows: levels, revenue shares, and the cost share at the optimum."""
    drawn, levels = solved.fisheries, open_bundle(None).levels
    sheet = pd.DataFrame({name: levels.of(name, solved.values(name)) + 1 for name in INPUTS[:3]})
    return sheet.assign(
        fishery=drawn.each_stock(solved.label),
        stock=sheet.index,
        revenue_share=solved.revenue_share,
        optimum_cost_share=drawn.each_stock(cost_share(solved)),
    )


def steer(solved, targets, weights):
    """The effort at which the true stocks' weighted mean pressure is that of the targets."""
    drawn = solved.fisheries
    aims = solved.model.pressure(targets)
    return drawn.total(weights * aims) / drawn.total(weights * drawn.vulnerability)


def judge(solved):
    """Advise from the sheet alone, then follow the advice in the true fishery."""
    model, drawn, sheet = solved.model, solved.fisheries, level_sheet(solved)
    safe, free = (fishtargets.advise(sheet, model=model.name, limit=limit) for limit in (0.2, 0))
    print("   ", scores(safe.stocks, solved.ratio))
    main = np.zeros(len(sheet))
    main[main_stocks(solved)] = 1
    binds = np.array([each.binding_stock is not None for each in safe.fisheries])
    promised = np.array([each.p_safe for each in safe.fisheries])
    print(f"    promised safe {promised.mean():.1%}; the limit binds in {binds.mean():.0%}")
    ways = {
        "by all targets": lambda advice: steer(
            solved, advice.stocks["target_depletion"].to_numpy(), solved.revenue_share
        ),
        "by the effort": lambda advice: np.array([each.effort for each in advice.fisheries]),
        "by the main stock": lambda advice: steer(
            solved, advice.stocks["target_depletion"].to_numpy(), main
        ),
    }
    for name, effort_of in ways.items():
        lost = 1 - drawn.profit_at(model, effort_of(free)).sum() / solved.profit.sum()
        depletion = model.depletion(drawn.vulnerability * drawn.each_stock(effort_of(safe)))
        kept = np.minimum.reduceat(depletion, drawn.first_stock) >= 0.2
        print(
            f"    {name:18} loses {lost:.2%} with no limit; safe {kept.mean():.1%}, "
            f"{kept[binds].mean():.1%} where 90% was promised"
        )


def fishery(count=2000):
    costly = fishtargets.Recipe.from_dict({"cost": {"low": 300, "high": 20_000}})
    for model in MODELS.values():
        print(f"{model.name}, {count:,} generic fisheries")
        judge(fresh(model, count))
        solved = fresh(model, 20_000, costly)
        wanted = (cost_share(solved) > 0.6) & (cost_share(solved) < 0.85)
        print(f"{model.name}, {count:,} with a cost share of 0.6 to 0.85")
        judge(solved.only(wanted & (np.cumsum(wanted) <= count)))


BENCHMARKS = {work.__name__: work for work in (network, fishery)}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
