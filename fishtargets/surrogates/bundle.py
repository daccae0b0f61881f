"""Everything learnt from a set of batches."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fishtargets.base.arrays import Integers
from fishtargets.base.cells import Cell, Term
from fishtargets.base.errors import bad_input
from fishtargets.base.vocabulary import SHARE_AXIS, SHARE_LEVELS, Belief
from fishtargets.model.growth import GrowthModel, growth_model
from fishtargets.networks.inference import Network
from fishtargets.networks.structure import Structure
from fishtargets.surrogates.counts import Counts, ratio_scale
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.trees import Box, Tree, narrowed, whole_box

EFFORT_TREE = "the fishery's effort"


def share_groups(structure: Structure) -> tuple[Box, ...]:
    groups = range(structure.shape[SHARE_AXIS])
    return tuple(narrowed(whole_box(structure), SHARE_AXIS, group, group) for group in groups)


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
    effort_tree: Tree | None = None

    @cached_property
    def structure(self) -> Structure:
        return self.levels.structure

    @cached_property
    def ratio_scale(self) -> float:
        return ratio_scale(self.structure, self.model)

    def depletion_at(self, node: Tree) -> float:
        return node.ratio * self.model.msy_depletion if node.depletion is None else node.depletion

    def belief(self, name: str, cell: Cell) -> Belief:
        """The realistic network splits the share that is named high, as its stocks are spread."""
        if name == "revenue_share" and self.structure.realistic:
            cell = tuple(
                Term(term.weight * weight, level) if split else term
                for term in cell
                for split in [term.level == len(SHARE_LEVELS) - 1]
                for level, weight in (self.high_share if split else [(0, 1.0)])
            )
        return self.levels.belief(name, cell)

    @cached_property
    def high_share(self) -> Belief:
        """The chance of each level above 20%, for a stock among others."""
        first = len(SHARE_LEVELS) - 1
        chances = self.network.joint(("revenue_share",))[0, first:-1]
        return tuple(enumerate((chances / chances.sum()).tolist(), first))

    def named_trees(self) -> dict[str, Tree]:
        groups = [f"revenue share {name}" for name in self.levels.names("revenue_share")]
        trees = {"all stocks": self.tree, **dict(zip(groups, self.share_trees, strict=True))}
        return trees | ({EFFORT_TREE: self.effort_tree} if self.effort_tree else {})


@dataclass(frozen=True, eq=False)
class Bundle:
    """
    `batches` says where the data came from. Advice infers what a sheet lacks from the first of the
    `realistic` bundles that holds its model, and those are opened only then.
    """

    levels: Levels
    read_histograms: Callable[[], Integers]
    surrogates: Mapping[str, Surrogate]
    batches: tuple[Mapping[str, Any], ...]
    name: str = "bundle"
    digest: str = ""
    realistic: tuple[Callable[[], "Bundle"], ...] = ()
    _by_name: dict[str, Surrogate] = field(default_factory=dict, init=False, repr=False)

    @property
    def structure(self) -> Structure:
        return self.levels.structure

    @cached_property
    def histograms(self) -> Integers:
        """How each input was distributed. A realistic bundle has none, and a lookup needs none."""
        return self.read_histograms()

    def surrogate(self, model: object) -> Surrogate:
        if isinstance(model, str) and (found := self._by_name.get(model)):
            return found
        name = growth_model(model).name
        if name not in self.surrogates:
            held = next(iter(self.surrogates))
            raise bad_input(
                "model_not_held",
                f"{self.name} holds only the {held} model. Ask for that model, or train a bundle "
                f"on a {name} batch as well",
                file=self.name,
                model=name,
                held=held,
            )
        return self._by_name.setdefault(name, self.surrogates[name])
