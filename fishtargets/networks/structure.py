"""The nodes of each network, and the parents of each node."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from fishtargets.base.vocabulary import (
    CELL_INPUTS,
    INPUT_SHAPE,
    INPUTS,
    REALISTIC_INPUTS,
    REALISTIC_SHAPE,
)
from fishtargets.networks.distribution import BINS


@dataclass(frozen=True, eq=False)
class Structure:
    """
    `inputs` are in axis order. The first five, which end in revenue share, define a cell and are
    the parents of the `outcomes`. Trees split on the `tree_inputs`. `places` lay the nodes out.
    """

    name: str
    inputs: tuple[str, ...]
    shape: tuple[int, ...]
    parents: Mapping[str, tuple[str, ...]]
    outcomes: tuple[str, ...]
    tree_inputs: tuple[str, ...]
    places: Mapping[str, tuple[int, int]]

    def __reduce__(self) -> str:
        # So that a worker's copy is the same object as its own.
        return self.name.upper()

    @property
    def cell_inputs(self) -> tuple[str, ...]:
        return self.inputs[: len(CELL_INPUTS)]

    @property
    def cell_shape(self) -> tuple[int, ...]:
        return self.shape[: len(CELL_INPUTS)]

    @cached_property
    def states(self) -> dict[str, int]:
        return dict(zip(self.inputs, self.shape, strict=True)) | dict.fromkeys(self.outcomes, BINS)

    def family(self, node: str) -> tuple[str, ...]:
        """The axes of a node's table: its parents, then itself."""
        return (*self.parents[node], node)

    def table_shape(self, node: str) -> tuple[int, ...]:
        return tuple(self.states[name] for name in self.family(node))


# Growth depends on capacity, and revenue share on every other input. Independent roots would
# give wrong answers to any question that leaves one of them out.
REPORT = Structure(
    "report",
    INPUTS,
    INPUT_SHAPE,
    {
        "capacity": (),
        "growth": ("capacity",),
        "catchability": (),
        "cost": (),
        "price": (),
        "stock_count": (),
        "revenue_share": ("growth", "catchability", "capacity", "cost", "price", "stock_count"),
        "ratio": CELL_INPUTS,
    },
    ("ratio",),
    CELL_INPUTS,
    {
        "capacity": (110, 70),
        "growth": (110, 260),
        "price": (350, 70),
        "stock_count": (590, 70),
        "catchability": (830, 70),
        "cost": (830, 260),
        "revenue_share": (470, 260),
        "ratio": (470, 450),
    },
)

_TODAY = ("relative_pressure", "current_cost_share", "fishery_depletion", "revenue_share")
# Each stock has its own B_MSY/B0, so its ratio does not fix its depletion, and both are nodes.
REALISTIC = Structure(
    "realistic",
    REALISTIC_INPUTS,
    REALISTIC_SHAPE,
    {
        "growth": (),
        "catchability": (),
        "revenue_share": ("growth", "catchability"),
        "relative_pressure": ("growth", "catchability", "revenue_share"),
        "fishery_depletion": ("relative_pressure", "revenue_share"),
        "current_cost_share": ("fishery_depletion",),
        "optimum_cost_share": _TODAY,
        **dict.fromkeys(("ratio", "depletion"), REALISTIC_INPUTS[:5]),
    },
    ("ratio", "depletion"),
    # Few advisers know the optimum's cost share, and a rule stops at a split on what is unknown.
    _TODAY,
    {
        "growth": (250, 50),
        "catchability": (600, 50),
        "revenue_share": (110, 190),
        "relative_pressure": (740, 190),
        "fishery_depletion": (400, 320),
        "current_cost_share": (60, 400),
        "optimum_cost_share": (850, 400),
        "ratio": (330, 540),
        "depletion": (620, 540),
    },
)
