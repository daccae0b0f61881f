"""The nodes of each network, and the parents of each node."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fishtargets.base.vocabulary import (
    CELL_INPUTS,
    INPUT_SHAPE,
    INPUTS,
    PLAIN_INPUTS,
    SOLE_SHARE,
)
from fishtargets.networks.distribution import BINS

# F_MEY/F_MSY, and the best effort over today's.
LOG_OUTCOMES = ("f_ratio", "effort")


class Hidden(NamedTuple):
    """A node that a lookup is not told: the generator's column for it, and its states' edges."""

    column: str
    edges: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Structure:
    """
    `version` is that of its bundles' format. `inputs` are in axis order, and the first five, which
    end in revenue share, define a cell. Trees split on the `tree_inputs`. `parents` lists each
    node after its own parents, and `places` lay the nodes out.
    """

    version: int
    inputs: tuple[str, ...]
    shape: tuple[int, ...]
    parents: Mapping[str, tuple[str, ...]]
    outcomes: tuple[str, ...]
    tree_inputs: tuple[str, ...]
    places: Mapping[str, tuple[int, int]]
    hidden: Mapping[str, Hidden] = field(default_factory=dict)

    def __reduce__(self) -> str:
        # So that a worker's copy is the same object as its own.
        return next(name for name, value in globals().items() if value is self)

    @cached_property
    def realistic(self) -> bool:
        return self is not REPORT

    @cached_property
    def name(self) -> str:
        return "realistic" if self.realistic else "report"

    @property
    def cell_inputs(self) -> tuple[str, ...]:
        return self.inputs[: len(CELL_INPUTS)]

    @property
    def cell_shape(self) -> tuple[int, ...]:
        return self.shape[: len(CELL_INPUTS)]

    @cached_property
    def states(self) -> dict[str, int]:
        hidden = {name: len(node.edges) + 1 for name, node in self.hidden.items()}
        inputs = dict(zip(self.inputs, self.shape, strict=True))
        return inputs | hidden | dict.fromkeys(self.outcomes, BINS)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {node: number for number, node in enumerate(self.parents)}

    @cached_property
    def bins(self) -> dict[str, slice]:
        """Where each outcome is in a distribution of them all. A ratio may fix the depletion."""
        found = {node: slice(at * BINS, (at + 1) * BINS) for at, node in enumerate(self.outcomes)}
        return {"depletion": found["ratio"]} | found

    def family(self, node: str) -> tuple[str, ...]:
        """The axes of a node's table: its parents, then itself."""
        return (*self.parents[node], node)

    def table_shape(self, node: str) -> tuple[int, ...]:
        return tuple(self.states[name] for name in self.family(node))

    def ancestry(self, nodes: Iterable[str]) -> list[str]:
        """These nodes and their ancestors. No other table bears on them."""
        found = set(nodes)
        for node in reversed(list(self.parents)):
            found.update(self.parents[node] if node in found else ())
        return [node for node in self.parents if node in found]

    def telling(self, known: tuple[int, ...]) -> tuple[int, ...]:
        """Without hidden nodes, the other inputs act only through those of the cell."""
        return known[:5] if known[:5] == (0, 1, 2, 3, 4) and not self.hidden else known


# Growth depends on capacity, and revenue share on every other input. Independent roots would
# give wrong answers to any question that leaves one of them out.
REPORT = Structure(
    1,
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
# The realistic network of older bundles, which knows only steady fisheries.
STEADY = Structure(
    2,
    (*PLAIN_INPUTS, "revenue_share", "growth", "catchability"),
    (5, 5, 5, 5, 7, 5, 5),
    {
        "growth": (),
        "catchability": (),
        "revenue_share": ("growth", "catchability"),
        "relative_pressure": ("growth", "catchability", "revenue_share"),
        "fishery_depletion": ("relative_pressure", "revenue_share"),
        "current_cost_share": ("fishery_depletion",),
        "optimum_cost_share": _TODAY,
        **dict.fromkeys(("ratio", "depletion"), (*PLAIN_INPUTS, "revenue_share")),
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

_F_EDGES = tuple(round(10 ** (step / 12), 4) for step in range(-12, 11))
_RATIO_EDGES = (
    0.05,
    0.1,
    0.17,
    0.25,
    0.35,
    0.45,
    0.55,
    0.67,
    0.8,
    0.93,
    1.08,
    1.25,
    1.45,
    1.7,
    2,
    2.4,
    3,
)
# This has the mechanism's shape, which keeps its tables small. The fishery's state and costs give
# its best effort. That and a stock's F today give its target F, and with its resilience, its
# biomass. What people judge of a stock follows from its F, and from how the effort has changed.
REALISTIC = Structure(
    3,
    (
        *PLAIN_INPUTS[:3], "fishery_pressure", "revenue_share", "growth", "catchability",
        "optimum_cost_share", "status", "trend", "effort_trend", "resilience", "max_age",
    ),
    (5, 5, 5, 5, 7, 5, 5, 5, 5, 3, 3, 3, 5),
    {
        "effort_change": (),
        "effort_trend": ("effort_change",),
        "mean_f_fmsy": ("effort_change",),
        "fishery_pressure": ("mean_f_fmsy",),
        "fishery_depletion": ("mean_f_fmsy", "effort_change"),
        "current_cost_share": (),
        "effort": ("mean_f_fmsy", "effort_change", "fishery_depletion", "current_cost_share"),
        "optimum_cost_share": ("effort", "fishery_pressure", "current_cost_share"),
        "max_age": (),
        "resilience": (),
        "growth": ("max_age", "resilience"),
        "catchability": (),
        "revenue_share": ("growth", "catchability"),
        "sole_stock": ("revenue_share",),
        "relative_pressure": ("growth", "catchability", "revenue_share"),
        "current_f_fmsy": ("mean_f_fmsy", "relative_pressure", "sole_stock"),
        "current_ratio": ("current_f_fmsy", "effort_change", "fishery_depletion", "max_age"),
        "status": ("current_ratio",),
        "trend": ("current_f_fmsy", "current_ratio", "effort_change", "max_age"),
        "spr": ("current_f_fmsy", "effort_change", "resilience"),
        "f_ratio": ("effort", "current_f_fmsy", "sole_stock"),
        **dict.fromkeys(("ratio", "depletion"), ("f_ratio", "resilience")),
    },
    ("ratio", "depletion", *LOG_OUTCOMES),
    _TODAY,
    {
        "effort_trend": (90, 50), "effort_change": (290, 50), "fishery_pressure": (90, 170),
        "mean_f_fmsy": (290, 170), "fishery_depletion": (290, 290), "current_cost_share": (90, 290),
        "effort": (190, 530), "optimum_cost_share": (90, 410), "max_age": (1090, 50),
        "resilience": (1290, 50), "growth": (890, 50), "catchability": (690, 50),
        "revenue_share": (890, 170), "sole_stock": (890, 290), "relative_pressure": (690, 170),
        "current_f_fmsy": (590, 290), "current_ratio": (690, 410), "status": (890, 530),
        "trend": (1090, 410),
        "spr": (1290, 290), "f_ratio": (440, 530), "ratio": (690, 650), "depletion": (1090, 650),
    },
    {
        "effort_change": Hidden("effort_trend", (0.3, 0.42, 0.55, 0.7, 0.87, 1.15, 1.5, 2.2)),
        "mean_f_fmsy": Hidden(
            "fishery_pressure", (0.25, 0.33, 0.41, 0.5, 0.61, 0.75, 0.91, 1.1, 1.33, 1.6, 2, 2.6)
        ),
        "sole_stock": Hidden("revenue_share", (SOLE_SHARE,)),
        "current_f_fmsy": Hidden("current_f_fmsy", _F_EDGES),
        "current_ratio": Hidden("current_ratio", _RATIO_EDGES),
        "spr": Hidden("spr", (0.1, 0.15, 0.2, 0.25, 0.3, 0.36, 0.43, 0.52, 0.64, 0.8)),
    },
)  # fmt: skip
