"""The plots. Each returns a matplotlib `Figure`; save it with `figure.savefig(path)`."""

import pandas as pd
from matplotlib.figure import Figure

from fishtargets.base.cells import Value, read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import bad_input, did_you_mean, must_be
from fishtargets.base.settings import depletion_limit
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.commands.advise.result import Advice
from fishtargets.commands.docstrings import documented
from fishtargets.reports import advice_plots, model_plots
from fishtargets.rules.lookup import Answer
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath

MOST_PLOTTED = 500


def plot_distribution(answer: Answer) -> Figure:
    """
    Plot a lookup's distribution, with its target, the limit and the default.

    Parameters
    ----------
    answer : Answer
        What `lookup` returned.

    Returns
    -------
    matplotlib.figure.Figure
        Save it with `figure.savefig(path)`.

    Examples
    --------
    >>> from fishtargets import lookup
    >>> plot_distribution(lookup(growth="low")).savefig("lookup.png")
    """
    return advice_plots.distribution_figure(answer)


@documented(like=plot_distribution)
def plot_targets(advice: Advice, *, fishery: str | None = None) -> Figure:
    """
    Plot each stock's target and interval.

    Parameters
    ----------
    advice : Advice
        What `advise` returned.
    fishery : str, optional
        The fishery's name, if the sheet has several.

    Examples
    --------
    >>> from fishtargets import advise
    >>> plot_targets(advise(example=True)).savefig("targets.png")
    """
    stocks = _stocks_of(advice, fishery)
    if len(stocks) > MOST_PLOTTED:
        raise bad_input("too_many", f"a plot can hold {MOST_PLOTTED} stocks; got {len(stocks):,}")
    return advice_plots.targets_figure(stocks, advice.model)


@documented(like=plot_targets)
def plot_profit(advice: Advice, *, fishery: str | None = None) -> Figure:
    """
    Plot profit and safety against effort, for advice on a fishery as a whole.

    Examples
    --------
    >>> from fishtargets import advise
    >>> plot_profit(advise("north-sea", example=True)).savefig("profit.png")
    """
    name = _stocks_of(advice, fishery).iloc[0].get("fishery")
    for whole in advice.fisheries:
        if whole.fishery == name:
            return advice_plots.profit_figure(whole)
    raise bad_input(
        "wrong_method", "a profit curve needs the fishery method: give the sheet a cost share"
    )


@documented(like=plot_distribution)
def plot_tree(
    *,
    revenue_share: Value = None,
    model: str = "fox",
    bundle: FilePath | None = None,
    limit: float | str = DEFAULT_LIMIT,
) -> Figure:
    """
    Plot a regression tree.

    Parameters
    ----------
    revenue_share : str, float or mapping, optional
        Plot the tree for the group that this falls in, not that for all stocks.

    Examples
    --------
    >>> plot_tree(revenue_share="10%").savefig("tree.png")
    """
    surrogate = open_bundle(bundle).surrogate(model)
    cell = read_cell(QUANTITIES["revenue_share"], revenue_share)
    groups = [group for group, _ in surrogate.belief("revenue_share", cell)]
    if len(groups) > 1:
        raise must_be("revenue_share", "within one group", revenue_share)
    which, tree = list(surrogate.named_trees().items())[groups[0] + 1 if groups else 0]
    title = f"{surrogate.model.name.title()} model, {which}"
    return model_plots.tree_figure(surrogate, tree, title, depletion_limit(limit))


@documented(like=plot_distribution)
def plot_network(*, bundle: FilePath | None = None) -> Figure:
    """
    Plot the Bayesian network's nodes and arrows.

    Parameters
    ----------
    bundle : path, optional
        A bundle whose network to plot, or "realistic" for that one.

    Examples
    --------
    >>> plot_network().savefig("network.png")
    """
    return model_plots.network_figure(open_bundle(bundle).structure)


@documented(like=plot_distribution)
def plot_sensitivity(influences: pd.DataFrame) -> Figure:
    """
    Plot how much each unknown input would sharpen a lookup.

    Parameters
    ----------
    influences : pandas.DataFrame
        What `sensitivity` returned.

    Examples
    --------
    >>> from fishtargets import sensitivity
    >>> plot_sensitivity(sensitivity(growth="low")).savefig("sensitivity.png")
    """
    return model_plots.sensitivity_figure(influences)


def _stocks_of(advice: Advice, fishery: str | None) -> pd.DataFrame:
    stocks = advice.stocks
    names = list(stocks["fishery"].unique()) if "fishery" in stocks else []
    if fishery is None and len(names) <= 1:
        return stocks
    if fishery not in names:
        allowed = f"one of {', '.join(names[:20])}" if names else "left out for this sheet"
        raise must_be("fishery", allowed, fishery, did_you_mean(fishery, names))
    return stocks[stocks["fishery"] == fishery]
