"""
The realistic network: on fresh fisheries, in an age-structured world, and on the report's Table 13.

    python benchmarks/lookups.py [NAME ...]
    python benchmarks/lookups.py predation SHEET TRUTH
"""

import sys

import numpy as np
import pandas as pd
from accuracy import SEED, scores

import fishtargets
from fishtargets.base.vocabulary import TYPICAL_COST_SHARE
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.model.growth import MODELS
from fishtargets.studies.pascoe.checks import case_study_error
from fishtargets.studies.pascoe.published import TABLE_13
from fishtargets.studies.robustness.age_world import HISTORIES
from fishtargets.studies.robustness.lookups import OUTCOMES, Trial, in_words, lookup_scores
from fishtargets.tables.bundles import DATA

FOUR = ["relative_pressure", "current_cost_share", "fishery_depletion", "revenue_share"]
JUDGED = ["status", "trend", "effort_trend", "max_age"]
ASKED = {
    "all ten": [*FOUR, "fishery_pressure", "resilience", *JUDGED],
    "six": [*FOUR, "fishery_pressure", "resilience"],
    "four": FOUR,
    "words": ["current_cost_share", "revenue_share", *JUDGED],
}


def show(label, found):
    parts = (
        f"{name} R2 {found[f'{name}_r2']:5.2f} bias {found[f'{name}_bias']:+.2f} "
        f"covers {found[f'{name}_coverage']:.0%}"
        for name in OUTCOMES
    )
    print(
        f"{label:32}",
        *parts,
        *([f"lost {found['loss']:.1%}"] if "loss" in found else []),
        sep=" | ",
    )


def fresh(count=2000):
    for model in MODELS.values():
        solved = simulate_realistic(fishtargets.recipe(example="realistic"), model, count, SEED, 0)
        solved = solved.only(solved.effort > 0)
        stocks = pd.DataFrame(solved.columns).assign(fishery=solved.each_stock(solved.label))
        stocks["status"] = in_words("status", stocks["status"])
        stocks["trend"] = in_words("trend", stocks["trend"])
        for name, most in {
            "max_age": 150,
            "fishery_depletion": 1.5,
            "fishery_pressure": 30,
        }.items():
            stocks[name] = stocks[name].clip(upper=most)
        for label, names in ASKED.items():
            sheet = stocks[["fishery", *names]].assign(stock=stocks.index)
            found = fishtargets.advise(sheet, method="network", model=model.name).stocks
            show(f"{model.name}, {label}", lookup_scores(found, stocks))


def age(count=400):
    """The inputs are the true ones, so what is missed is the network's fault."""
    worlds = {"": {}, "responses ": {"responses": True}, "uneven ": {"spread": 0.6}}
    for world, settings in worlds.items():
        for history in HISTORIES:
            trial = Trial(history, count, SEED, **settings)
            for label in ["all ten"] if world else ASKED:
                show(f"{world}{history}, {label}", trial.score(fishtargets.advise, ASKED[label]))


def table_13():
    """Table 3's biomass gives the plain questions, if each stock is taken to be steady on Fox."""
    printed = pd.read_csv(DATA / "trawl" / "stocks.csv")
    depletion = printed["biomass"] / printed["capacity"]
    shares = np.array([stock.revenue_share for stock in TABLE_13])
    pressure = -np.log(depletion)
    example = fishtargets.example()
    plain = example[["stock", "revenue_share"]].assign(
        relative_pressure=pressure / np.average(pressure, weights=shares),
        fishery_depletion=np.average(depletion, weights=shares),
    )
    truth = np.array([stock.bioeconomic for stock in TABLE_13])
    for label, sheet, cost_share in (
        ("the report's network, from its levels", example, None),
        ("realistic, the same levels, typical costs", example, TYPICAL_COST_SHARE),
        ("realistic, from Table 3, costs unknown", plain, None),
        ("realistic, from Table 3, typical costs", plain, TYPICAL_COST_SHARE),
    ):
        found = fishtargets.advise(sheet, method="network", current_cost_share=cost_share).stocks
        error = case_study_error(found["ratio_mean"])
        print(f"{label:44}RMSE {error:.3f}  {scores(found, truth)}")


def predation(sheet, truth):
    """A size-spectrum North Sea, whose stocks eat one another. Its files are not shipped."""
    stocks, world = pd.read_csv(sheet), pd.read_csv(truth)
    revenue, f_fmsy = stocks["catch (t)"] * stocks["price"], stocks["f"] / stocks["f_msy"]
    shares = revenue / revenue.sum()
    asked = stocks[["stock"]].assign(
        relative_pressure=f_fmsy / (shares @ f_fmsy),
        fishery_pressure=shares @ f_fmsy,
        fishery_depletion=shares @ (stocks["biomass (t)"] / stocks["b0"]),
        revenue_share=shares,
    )
    for cost_share in (0.3, 0.5, 0.7):
        found = fishtargets.advise(asked, method="network", current_cost_share=cost_share).stocks
        profit = world["revenue over today's"] - cost_share * world["effort"]
        best = world.loc[profit.idxmax()]
        ratio = (
            np.array([best[f"{name} biomass (t)"] for name in stocks["stock"]]) / stocks["b_msy"]
        )
        effort, lower, upper = shares @ found[["effort_mean", "effort_lower", "effort_upper"]]
        lost = 1 - np.interp(effort, world["effort"], profit) / profit.max()
        print(
            f"cost share {cost_share}: effort {effort:.2f} ({lower:.2f} to {upper:.2f}), best "
            f"{best['effort']}, lost {lost:.0%}; B/B_MSY {scores(found, ratio.to_numpy())}"
        )


BENCHMARKS = {work.__name__: work for work in (fresh, age, table_13)}

if __name__ == "__main__":
    if sys.argv[1:2] == ["predation"]:
        predation(*sys.argv[2:])
    else:
        for name in sys.argv[1:] or BENCHMARKS:
            BENCHMARKS[name]()
