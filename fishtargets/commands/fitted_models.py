"""A bundle as the objects of the libraries that fitted it. Each call gives new ones."""

from typing import TYPE_CHECKING

from fishtargets.commands.docstrings import documented
from fishtargets.surrogates.exchange import Described
from fishtargets.surrogates.trees import fit_regressor
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath

if TYPE_CHECKING:
    from pgmpy.models import DiscreteBayesianNetwork
    from sklearn.tree import DecisionTreeRegressor


@documented()
def pgmpy_network(
    *, model: str = "fox", bundle: FilePath | None = None
) -> "DiscreteBayesianNetwork":
    """
    Give the bundle's network as pgmpy holds it.

    Returns
    -------
    pgmpy.models.DiscreteBayesianNetwork
        A new one at each call, with the state names of the exports.

    Examples
    --------
    >>> pgmpy_network().check_model()
    True
    """
    from fishtargets.networks.learning import to_pgmpy

    network = Described(open_bundle(bundle).surrogate(model))
    return to_pgmpy(network.tables, network.states, network.structure)


@documented()
def sklearn_trees(
    *, model: str = "fox", bundle: FilePath | None = None
) -> dict[str, "DecisionTreeRegressor"]:
    """
    Give the bundle's trees as scikit-learn holds them.

    They are fitted again from the bundle's counts. Their features are the levels, numbered from 1,
    of growth, catchability, capacity, cost and revenue share. The realistic bundle's are those of
    relative pressure, current cost share, fishery depletion, fishery pressure and revenue share.
    Only its tree of the fishery's effort, which predicts the best effort over today's, splits on
    the fourth. In a bundle of format 2, the fourth is optimum cost share, and is never split on.

    Returns
    -------
    dict of sklearn.tree.DecisionTreeRegressor
        By their names in `rules_of_thumb`.

    Examples
    --------
    >>> sklearn_trees()["all stocks"].n_features_in_
    5
    """
    surrogate = open_bundle(bundle).surrogate(model)
    return {
        name: fit_regressor(
            surrogate.fitting,
            tree.box,
            len(list(tree.leaves())),
            surrogate.structure,
            "effort" if tree is surrogate.effort_tree else "ratio",
        )
        for name, tree in surrogate.named_trees().items()
        if tree.stocks
    }
