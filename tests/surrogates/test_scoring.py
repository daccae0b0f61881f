import numpy as np
import pandas as pd
import pytest
from helpers import fresh
from sklearn.metrics import r2_score

import fishtargets
from fishtargets.base.vocabulary import CELL_INPUTS
from fishtargets.surrogates.scoring import Scorecard, scores_of
from fishtargets.tables.bundles import SHIPPED


@pytest.mark.parametrize(("model", "least_r2"), [("fox", 0.865), ("schaefer", 0.83)])
def test_the_shipped_bundle_is_accurate_and_its_scorecard_agrees(shipped, model, least_r2):
    solved = fresh(model, 10_000)
    sheet = pd.DataFrame({name: solved.values(name) for name in CELL_INPUTS})
    stocks = fishtargets.advise(
        sheet.assign(stock=sheet.index), model=model, method="network"
    ).stocks
    r2 = r2_score(solved.ratio, stocks.ratio_mean)
    coverage = np.mean((stocks.ratio_lower <= solved.ratio) & (solved.ratio <= stocks.ratio_upper))
    assert r2 >= least_r2
    assert 0.88 <= coverage <= 0.92

    scores = scores_of(Scorecard(shipped.surrogate(model)).totals(solved))
    assert (scores["methods"]["network"]["r2"], scores["coverage"]) == pytest.approx((r2, coverage))


def test_profit_lost_by_the_default_matches_a_plain_loop(shipped):
    solved = fresh(count=200)
    drawn, total = solved.fisheries, 0
    for start, size, cost in zip(drawn.first_stock, drawn.stock_count, drawn.cost, strict=True):
        rows = slice(start, start + size)
        r, k, q, p = (
            v[rows] for v in (drawn.growth, drawn.capacity, drawn.catchability, drawn.price)
        )
        main = solved.revenue_share[rows].argmax()
        effort = -np.log(1.2 / np.e) * r[main] / q[main]
        total += 0.525 * np.sum(p * q * k * effort * np.exp(-q * effort / r)) - cost * effort
    lost = scores_of(Scorecard(shipped.surrogate("fox")).totals(solved))["methods"]["default"][
        "profit_lost"
    ]
    assert lost == pytest.approx(1 - total / solved.profit.sum())


def test_the_shipped_bundle_is_large_in_data_and_small_on_disk(shipped):
    assert SHIPPED.stat().st_size < 5_000_000
    assert all(shipped.surrogate(m).fitting.fisheries[0] >= 2e6 for m in ("fox", "schaefer"))
