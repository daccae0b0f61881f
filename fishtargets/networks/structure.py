"""The nodes of the network and the parents of each."""

from fishtargets.base.vocabulary import CELL_INPUTS, INPUT_SHAPE, INPUTS
from fishtargets.networks.distribution import BINS

# Growth depends on capacity, and revenue share on every other input. Independent roots would
# give wrong answers to any question that leaves one of them out.
PARENTS: dict[str, tuple[str, ...]] = {
    "capacity": (),
    "growth": ("capacity",),
    "catchability": (),
    "cost": (),
    "price": (),
    "stock_count": (),
    "revenue_share": ("growth", "catchability", "capacity", "cost", "price", "stock_count"),
    "ratio": CELL_INPUTS,
}
STATES = {**dict(zip(INPUTS, INPUT_SHAPE, strict=True)), "ratio": BINS}


def family(node: str) -> tuple[str, ...]:
    """The axes of a node's table: its parents, then itself."""
    return (*PARENTS[node], node)


def table_shape(node: str) -> tuple[int, ...]:
    return tuple(STATES[name] for name in family(node))
