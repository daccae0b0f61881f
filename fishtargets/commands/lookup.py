"""`lookup`. It imports nothing heavier than NumPy."""

from fishtargets.base.cells import Value
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.rules.lookup import Answer, look_up
from fishtargets.rules.targets import fraction
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.files import FilePath


def lookup(
    *,
    growth: Value = None,
    catchability: Value = None,
    capacity: Value = None,
    cost: Value = None,
    revenue_share: Value = None,
    price: Value = None,
    stock_count: Value = None,
    model: str = "fox",
    bundle: FilePath | None = None,
    limit: float | str = DEFAULT_LIMIT,
) -> Answer:
    """
    B_MEY/B_MSY for one stock, with its uncertainty, from whatever is known.

    Each input is a level (`"low"`, or 1 to 5), a number, a range (`"0.1..0.2"`), weights
    (`{"low": 0.5, "average": 0.5}`) or None. `limit` is the lowest allowed B/B0.

    >>> answer = lookup(growth="high", catchability="low")
    >>> round(answer.ratio_mean, 1), round(answer.depletion_mean, 1)
    (2.5, 0.9)
    """
    values = {
        "growth": growth,
        "catchability": catchability,
        "capacity": capacity,
        "cost": cost,
        "revenue_share": revenue_share,
        "price": price,
        "stock_count": stock_count,
    }
    return look_up(open_bundle(bundle).surrogate(model), values, fraction("limit", limit))
