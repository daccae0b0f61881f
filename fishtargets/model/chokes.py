"""Which catch limit stops each fleet first, if catch is in proportion to effort within a year."""

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Ensemble

_TIED = 1e-6


def find_chokes(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """
    Tables by fleet, by stock, and by both.

    `rows` has `fleet`, `stock`, `catch` at today's `effort`, and `catch_limit` (NaN for none).
    A fleet that no limit stops keeps today's effort. Limits that tie are all credited and named in
    `choke_stocks`, and `choke_stock` is the first of them in the alphabet.
    """
    reach = (rows["catch_limit"] / rows["catch"].where(rows["catch"] > 0)).fillna(np.inf)
    least = reach.groupby(rows["fleet"], sort=False).min()
    share = least.where(np.isfinite(least), 1.0)
    stops = rows[np.isfinite(reach) & (reach <= rows["fleet"].map(least) * (1 + _TIED))]
    tied = stops.sort_values("stock", key=lambda names: names.str.lower()).groupby("fleet")["stock"]
    fleets = pd.DataFrame(
        {
            "fleet": least.index,
            "choke_stock": tied.first().reindex(least.index).to_numpy(),
            "effort_share": share.to_numpy(),
            "effort": share.to_numpy()
            * rows.groupby("fleet", sort=False)["effort"].max().to_numpy(),
            "choke_stocks": tied.agg(", ".join).reindex(least.index).to_numpy(),
        }
    )
    taken = rows["catch"] * rows["fleet"].map(share)
    left = rows["catch_limit"] - taken
    pairs = rows[["fleet", "stock", "catch_limit"]].assign(
        taken=taken, untaken=left.mask(left <= _TIED * rows["catch_limit"], 0)
    )
    stocks = pairs.drop(columns="fleet").groupby("stock", sort=False).sum(min_count=1).reset_index()
    stopping = stocks["stock"].map(stops["stock"].value_counts()).fillna(0).astype(int)
    return fleets, stocks.assign(fleets_stopped=stopping), pairs


def share_limits(fishery: Ensemble, catch_limit: Floats) -> pd.DataFrame:
    """Rows for `find_chokes`, with each stock's limit shared as today's catch is."""
    catch = fishery.catchability * fishery.effort.T * fishery.depletion * fishery.capacity
    fleets = list(fishery.fleets)
    by_fleet = (
        pd.DataFrame(catch.T, columns=fishery.stocks).groupby(np.array(fleets), sort=False).sum()
    )
    total = by_fleet.sum()
    shares = (by_fleet / total.where(total > 0)).fillna(1 / len(by_fleet))
    effort = pd.Series(fishery.effort[:, 0]).groupby(np.array(fleets), sort=False).sum()
    return pd.DataFrame(
        {
            "fleet": by_fleet.index.repeat(len(fishery.stocks)),
            "stock": fishery.stocks * len(by_fleet),
            "catch": by_fleet.to_numpy().ravel(),
            "catch_limit": (shares.to_numpy() * catch_limit).ravel(),
            "effort": effort.to_numpy().repeat(len(fishery.stocks)),
        }
    )
