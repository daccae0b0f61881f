"""A bundle as the objects of the libraries that fitted it. Each call gives new ones."""

from typing import Any

from fishtargets.surrogates.state_names import described
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.files import FilePath


def pgmpy_network(*, model: str = "fox", bundle: FilePath | None = None) -> Any:
    """The network as a pgmpy `DiscreteBayesianNetwork`, with the state names of the exports."""
    from fishtargets.networks.learning import to_pgmpy

    network = described(open_bundle(bundle).surrogate(model))
    return to_pgmpy(network.tables, network.states)


def sklearn_trees(*, model: str = "fox", bundle: FilePath | None = None) -> dict[str, Any]:
    """
    Each tree as a scikit-learn `DecisionTreeRegressor`, by its name in `rules_of_thumb`.

    They are fitted again from the bundle's counts. Their features are the levels, numbered from 1,
    of growth, catchability, capacity, cost and revenue share.
    """
    from fishtargets.surrogates.tree_fitting import fit_regressor

    surrogate = open_bundle(bundle).surrogate(model)
    return {
        name: fit_regressor(surrogate.fitting, tree.box, len(list(tree.leaves())))
        for name, tree in surrogate.named_trees().items()
        if tree.stocks
    }
