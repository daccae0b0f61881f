"""
The realistic network: on fresh fisheries, in an age-structured world, and on the report's Table 13.

    python benchmarks/lookups.py [NAME ...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy import SEED, scores

import fishtargets
from fishtargets.base.vocabulary import PLAIN_EDGES, TYPICAL_COST_SHARE
from fishtargets.generator.fisheries import CHUNK
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.model.growth import MODELS
from fishtargets.studies.pascoe.checks import case_study_error
from fishtargets.studies.pascoe.published import TABLE_13
from fishtargets.studies.robustness.age_world import HISTORIES, draw_fishery
from fishtargets.surrogates.scoring import STOCK_BANDS
from fishtargets.tables.bundles import DATA, open_bundle

ASKED = ["relative_pressure", "current_cost_share", "fishery_depletion", "revenue_share"]


def looked_up(stocks, names, **options):
    sheet = stocks[list(names)].assign(stock=stocks.index, fishery=stocks["fishery"])
    return fishtargets.advise(sheet, method="network", **options).stocks


def fresh_stocks(model, recipe, count):
    frames = []
    for start in range(0, count, CHUNK):
        solved = simulate_realistic(recipe, model, count, SEED, start)
        solved = solved.only(solved.effort > 0)
        names = (*open_bundle("realistic").structure.inputs, "ratio", "depletion")
        each = solved.fisheries.each_stock
        sizes = {"fishery": each(solved.label), "size": each(solved.fisheries.stock_count)}
        frames.append(pd.DataFrame({name: solved.values(name) for name in names} | sizes))
    return pd.concat(frames, ignore_index=True)


def score_fresh(model, recipe, bundle):
    stocks, levels = fresh_stocks(model, recipe, 2 * CHUNK), open_bundle(bundle).levels
    ratio, options = stocks["ratio"].to_numpy(), {"model": model.name, "bundle": bundle}
    found = looked_up(stocks, ASKED, **options)
    # These means are of the very stocks that they are scored on, so they err on the high side.
    cells = [levels.of(name, stocks[name].to_numpy()) for name in ASKED]
    ceiling = stocks["ratio"].groupby(cells).transform("mean").var() / stocks["ratio"].var()
    print(f"    {'three questions and share':34}{scores(found, ratio)}  ceiling {ceiling:.3f}")
    covered = (found["ratio_lower"] <= ratio) & (ratio <= found["ratio_upper"])
    for name, edges in (("current_cost_share", PLAIN_EDGES[ASKED[1]]), ("size", STOCK_BANDS[1:])):
        by_band = covered.groupby(np.digitize(stocks[name], edges)).mean()
        print(f"      cut at {name} {edges}:", *(f"{share:.1%}" for share in by_band))
    for label, names in {
        "and the optimum's cost share": [*ASKED, "optimum_cost_share"],
        "growth, catchability for pressure": ["growth", "catchability", *ASKED[1:]],
        "pressure alone": ASKED[:1],
    }.items():
        print(f"    {label:34}{scores(looked_up(stocks, names, **options), ratio)}")


def fresh():
    for model in MODELS.values():
        print(f"Curves around {model.name}, as shipped")
        score_fresh(model, fishtargets.RealisticRecipe(), "realistic")
    print("Plain Fox, trained here")
    recipe = fishtargets.RealisticRecipe(shape_sd=0.0)
    with tempfile.TemporaryDirectory() as folder:
        bundle = Path(folder, "plain.bundle")
        fishtargets.train(fisheries=400_000, seed=5, recipe=recipe, out=bundle, workers=2)
        score_fresh(MODELS["fox"], recipe, bundle)


def at_age(history, count):
    """The inputs are the true ones, so what is missed is the network's fault."""
    random, efforts, frames = np.random.default_rng(SEED), np.linspace(0, 5, 2001), []
    for label in range(count):
        fishery = draw_fishery(history, random)
        f_fmsy = fishery.f / [stock.f_msy for stock in fishery.stocks]
        depletion = fishery.settled(efforts[fishery.profit(efforts).argmax()])
        columns = {
            "fishery": label,
            "relative_pressure": f_fmsy / (fishery.shares @ f_fmsy),
            "current_cost_share": fishery.cost_share,
            "fishery_depletion": min(fishery.shares @ fishery.depletion, 1.0),
            "revenue_share": fishery.shares,
            "depletion": depletion,
            "ratio": depletion / [stock.msy_depletion for stock in fishery.stocks],
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def age(count=400):
    for history in HISTORIES:
        stocks = at_age(history, count)
        found = looked_up(stocks, ASKED)
        print(f"{history:11}B/B_MSY  {scores(found, stocks['ratio'].to_numpy())}")
        as_ratio = found.filter(like="depletion_").rename(
            columns=lambda name: name.replace("depletion", "ratio")
        )
        print(f"{'':11}B/B0     {scores(as_ratio, stocks['depletion'].to_numpy())}")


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


BENCHMARKS = {work.__name__: work for work in (fresh, age, table_13)}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
