"""Everything learnt from a set of batches."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fishtargets.base.arrays import Integers
from fishtargets.base.errors import InputError
from fishtargets.base.vocabulary import CELL_SHAPE, SHARE_AXIS
from fishtargets.dynamics.growth import GrowthModel, growth_model
from fishtargets.networks.inference import Network
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.trees import EVERY_CELL, Tree, narrowed

SHARE_GROUPS = tuple(
    narrowed(EVERY_CELL, SHARE_AXIS, group, group) for group in range(CELL_SHAPE[SHARE_AXIS])
)


@dataclass(frozen=True, eq=False)
class Surrogate:
    """One growth model's network and trees, the counts they came from, and their scores."""

    model: GrowthModel
    levels: Levels
    fitting: Counts
    sizing: Counts
    network: Network
    tree: Tree
    share_trees: tuple[Tree, ...]
    scores: Mapping[str, Any] = field(default_factory=dict)

    def named_trees(self) -> dict[str, Tree]:
        groups = [f"revenue share {name}" for name in self.levels.names("revenue_share")]
        return {"all stocks": self.tree, **dict(zip(groups, self.share_trees, strict=True))}


@dataclass(frozen=True, eq=False)
class Bundle:
    """`batches` says where the data came from; `histograms` how each input was distributed."""

    levels: Levels
    histograms: Integers
    surrogates: Mapping[str, Surrogate]
    batches: tuple[Mapping[str, Any], ...]
    name: str = "bundle"
    digest: str = ""

    def surrogate(self, model: object) -> Surrogate:
        name = growth_model(model).name
        if name not in self.surrogates:
            held = next(iter(self.surrogates))
            raise InputError(
                f"{self.name} holds only the {held} model. Ask for that model, or train a bundle "
                f"on a {name} batch as well"
            )
        return self.surrogates[name]
