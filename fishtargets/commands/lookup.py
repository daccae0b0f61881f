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
    Look up B_MEY/B_MSY for one stock, with its uncertainty.

    An input is a level (low, below-average, average, above-average or high; or 1 to 5), a number, a
    range (0.1..0.2) or weights ("low:0.5 high:0.5"). Leave out what is unknown.

    Parameters
    ----------
    growth : str, float or mapping, optional
        How fast the stock grows (r).
    catchability : str, float or mapping, optional
        How easily it is caught (q).
    capacity : str, float or mapping, optional
        Its unfished biomass (K).
    cost : str, float or mapping, optional
        The fishery's cost of a unit of effort (c).
    revenue_share : str, float or mapping, optional
        Its share of the fishery's revenue, such as 0.1 or 10%.
    price : str, float or mapping, optional
        Its price, which helps if the share is unknown.
    stock_count : str, float or mapping, optional
        How many stocks the fishery has, which helps likewise.
    model : {"fox", "schaefer"}
        The growth model.
    bundle : path, optional
        A bundle to use in place of the shipped one.
    limit : float or str
        The lowest biomass allowed, as B/B0.

    Returns
    -------
    Answer
        The target, the optimum and its distribution.

    Examples
    --------
    >>> answer = lookup(growth="high", catchability={"low": 1.0})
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
