import itertools
import math

import numpy as np
import pandas as pd
import pytest
from helpers import refusal
from hypothesis import given
from hypothesis import strategies as st

import fishtargets
from fishtargets.evaluation import viability as sweeping
from fishtargets.evaluation.viability import (
    Indicator,
    Scales,
    parse_aggregation,
    sweep,
    viability_at,
)
from fishtargets.tables import simulations

OVER_SPACE = ["mean", "min", "max", "median", "quantile:0.1", "quantile:0.75"]


def aggregate(name, values, weights=None):
    """Table 1, as printed."""
    if name in ("mean", "last"):
        return values[-1] if name == "last" else np.average(values, weights=weights)
    rank = {"min": 0, "median": 0.5, "max": 1}.get(name) if ":" not in name else float(name[9:])
    return sorted(values)[math.ceil(0.5 + (len(values) - 1) * rank) - 1]


@given(
    seed=st.integers(0, 10**6),
    shape=st.tuples(st.integers(1, 3), st.integers(1, 4), st.integers(1, 5)),
    strict=st.lists(st.booleans(), min_size=1, max_size=3),
    space=st.sampled_from([*OVER_SPACE, "weighted"]),
    time=st.sampled_from([*OVER_SPACE, "last"]),
)
def test_the_sweep_equals_a_direct_count_ties_included(seed, shape, strict, space, time):
    random = np.random.default_rng(seed)
    indicators = [Indicator(random.choice([0, 1, 2, 3, np.inf], shape), each) for each in strict]
    grids = [np.sort(random.choice([0, 1, 1.5, 2, 3], random.integers(1, 4))) for _ in strict]
    weights = random.integers(1, 4, shape) / 3 if space == "weighted" else None
    space = space.replace("weighted", "mean")
    scales = Scales(parse_aggregation("space", space), parse_aggregation("time", time))
    swept = sweep(indicators, grids, weights, scales)
    for cell in itertools.product(*(range(grid.size + 1) for grid in grids)):
        levels = [np.r_[-1, grid][at] for grid, at in zip(grids, cell, strict=True)]
        met = [
            i.values > t if i.strict else i.values >= t
            for i, t in zip(indicators, levels, strict=True)
        ]
        viable = np.all(met, axis=0)
        direct = [
            aggregate(
                time,
                [
                    aggregate(space, viable[r, y], None if weights is None else weights[r, y])
                    for y in range(shape[1])
                ],
            )
            for r in range(shape[0])
        ]
        np.testing.assert_allclose(swept[:, *cell], direct, atol=1e-12)
        np.testing.assert_allclose(
            viability_at(indicators, levels, weights, scales), direct, atol=1e-12
        )


@pytest.fixture
def runs():
    index = pd.MultiIndex.from_product(
        [["Total ban", "Average"], range(6), range(8, 13), list("abcd")],
        names=["strategy", "replicate", "year", "region"],
    )
    random, table = np.random.default_rng(0), index.to_frame(index=False)
    return table.assign(
        biomass=random.integers(2, 10, len(table)) / 10,
        profit=random.integers(-2, 9, len(table)) * 1000.5,
        area=table.region.map({"a": 1, "b": 2, "c": 3, "d": 0}),
        zone=np.where(table.region < "c", "closed", "open"),
    )


def by_pandas(table, viable, time="min"):
    keys = ["strategy", "replicate", "year"]
    yearly = table.assign(viable=viable).groupby(keys, sort=False).viable.mean()
    return yearly.groupby(keys[:2], sort=False).agg(time).groupby("strategy", sort=False).mean()


def test_every_kind_of_file_in_any_row_order_gives_pandas_answer(
    runs, tmp_path, monkeypatch, run_json
):
    expected = by_pandas(runs, (runs.biomass >= 0.7) & (runs.profit > -1000.5), "last").to_dict()
    shuffled = runs.sample(frac=1, random_state=1)
    shuffled.astype({"biomass": "float32"}).to_parquet(tmp_path / "t.parquet")
    shuffled.to_parquet(tmp_path / "parts", partition_cols=["strategy"])
    shuffled.to_csv(tmp_path / "t.csv", sep=";", decimal=",", index=False, encoding="utf-16")
    shuffled.to_excel(tmp_path / "t.xlsx", index=False, startrow=2)
    shuffled.to_csv(tmp_path / "big.csv", index=False)
    monkeypatch.setattr(sweeping, "_CACHED_VALUES", 50)
    for name in ("t.parquet", "parts", "t.csv", "t.xlsx", "big.csv"):
        monkeypatch.setattr(simulations, "_SMALL_BYTES", 0 if name == "big.csv" else 10**7)
        found = run_json(
            "viability",
            name,
            "--require=Biomass>=0.7",
            "--require",
            "profit > -1000.5",
            "--time=last",
        )
        assert {row["strategy"]: row["viability"] for row in found["strategies"]} == pytest.approx(
            expected
        )


def test_scopes_filters_weights_and_other_names(runs):
    renamed = runs.rename(columns={"strategy": "plan", "year": "t"})
    result = fishtargets.viability(
        renamed.assign(biomass=runs.biomass.where(runs.zone == "closed")),
        require=["biomass>0.4 where zone=Closed", "profit<=6003"],
        where=["year>=10", "replicate!=0"],
        columns={"strategy": "plan", "year": "t"},
        weights="area",
        time="mean",
    )
    kept = runs.query("year >= 10 and replicate != 0")
    viable = ((kept.biomass > 0.4) | (kept.zone == "open")) & (kept.profit <= 6003)
    assert result.strategies.viability.tolist() == pytest.approx(
        by_pandas(kept, viable * kept.area / 1.5, "mean").tolist()
    )


def test_curves_surfaces_volume_dominance_and_compromise():
    runs = {
        "strategy": ["low", "high", "mixed"],
        "replicate": 1,
        "year": 1,
        "b": [0.3, 0.8, 1],
        "risk": [0.5, 0.2, 0.9],
    }
    result = fishtargets.viability(
        runs, require=["b>=0.5", "risk<0.6"], ranges={"b": (0, 1), "risk": (0, 1)}
    )
    assert result.strategies.viability.tolist() == [0, 1, 0]
    assert result.strategies.volume.tolist() == pytest.approx([4 * 5 / 121, 9 * 8 / 121, 11 / 121])
    assert result.dominance.to_numpy().tolist() == [["high", "low"]]
    assert result.compromises.iloc[1].tolist() == ["high", 0.8, pytest.approx(0.3), 1]
    curve = result.curves.query("strategy == 'low' and requirement == 'b >= 0.5'")
    assert curve.threshold[curve.viability == 1].max() == 0.3
    assert result.plots().keys() == {"curves", "volume", "surface 1 and 2"}


def test_a_coarse_grid_does_not_make_a_worse_strategy_dominant():
    runs = {"strategy": ["a", "b"], "year": 1, "x": [0.501, 0.502], "y": [1, 0.4]}
    result = fishtargets.viability(runs, require=["x>=0.502", "y>0"], ranges={"x": (0, 1)})
    assert result.dominance.empty


@pytest.mark.parametrize(
    ("spoil", "options", "expected"),
    [
        (
            lambda t: t.drop(5),
            {},
            refusal("missing_cells", "1 of 240", "replicate 0, year 9, region b"),
        ),
        (lambda t: pd.concat([t, t[2:3]]), {}, refusal("repeated", rows=[3, 241])),
        (lambda t: t.drop(columns="region"), {}, refusal("repeated", "region", rows=[1, 2, 3, 4])),
        (
            lambda t: t.assign(biomass=t.biomass.mask(t.index == 7)),
            {},
            refusal("not_numbers", "blank", rows=[8], column="biomass"),
        ),
        (
            lambda t: t.assign(region=t.region.mask(t.index == 7)),
            {},
            refusal("needed", rows=[8], column="region"),
        ),
        (
            lambda t: t.assign(biomass="high"),
            {},
            refusal("not_numbers", "finite", column="biomass"),
        ),
        (lambda t: t.assign(area=0), {"weights": "area"}, refusal("zero_weights", column="area")),
        (lambda t: t, {"require": "biomas>1"}, refusal("missing_column", "'biomass'")),
        (lambda t: t, {"require": "biomass=1"}, refusal("not_allowed", ">=", value="biomass=1")),
        (lambda t: t, {"require": "biomass>=20%"}, refusal("not_allowed", value="biomass>=20%")),
        (
            lambda t: t,
            {"require": "biomass>print(1)"},
            refusal("not_allowed", value="biomass>print(1)"),
        ),
        (
            lambda t: t,
            {"require": "0.2<biomass<0.5"},
            refusal("not_allowed", value="0.2<biomass<0.5"),
        ),
        (lambda t: t, {"require": "biomass>0 where zone=shut"}, refusal("no_row_selected", "shut")),
        (lambda t: t, {"where": "year>99"}, refusal("no_row_selected")),
        (lambda t: t, {"space": "last"}, refusal("not_allowed", name="space")),
    ],
)
def test_faults_are_reported_not_counted(runs, spoil, options, expected):
    with expected():
        fishtargets.viability(spoil(runs), **{"require": "biomass>=0.4", **options})
