"""
The network in the text formats of GeNIe (xdsl), Netica (dne) and BIF.

All three list a table row by row, with the last parent varying fastest and then the node itself.
Probabilities are written with every digit.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape

from fishtargets.base.columns import QUANTITIES
from fishtargets.networks.distribution import EDGES, MIDDLES, from_log_scale
from fishtargets.networks.structure import LOG_OUTCOMES, Structure
from fishtargets.surrogates.bundle import Surrogate

_MEANINGS = {
    "ratio": "B_MEY/B_MSY",
    "depletion": "B_MEY/B0",
    "f_ratio": "F_MEY/F_MSY",
    "effort": "best effort over today's",
    "effort_change": "five-year change in effort",
    "mean_f_fmsy": "fishery's mean F/F_MSY",
    "sole_stock": "the only stock",
    "current_f_fmsy": "F/F_MSY today",
    "current_ratio": "B/B_MSY today",
    "spr": "SPR today",
}
# The room for a node's belief bars in Netica, in pixels: its width, a bar, and title and margins.
_WIDE, _A_BAR, _AROUND = 240, 14, 50


def node_meaning(node: str) -> str:
    return _MEANINGS.get(node) or node.replace("_", " ")


class Described:
    """
    A network whose `states` other programs accept: no spaces, signs or leading digits.

    `values` are the numbers that the states of an outcome or a hidden node stand for.
    """

    def __init__(self, surrogate: Surrogate) -> None:
        model, structure = surrogate.model, surrogate.structure
        self.name = f"fishtargets_{model.name}" + ("_realistic" if structure.realistic else "")
        self.tables, self.structure = surrogate.network.tables, structure
        nodes = {name: _input(surrogate, name) for name in structure.inputs}
        nodes |= {name: _hidden(name, node.edges) for name, node in structure.hidden.items()}
        nodes |= {name: _outcome(surrogate, name) for name in structure.outcomes}
        self.states = {
            name: [re.sub(r"\W", "_", state) for state in node.states]
            for name, node in nodes.items()
        }
        self.comments = {name: node.comment for name, node in nodes.items()}
        self.values = {name: node.values for name, node in nodes.items() if node.values}

    def rows(self, node: str, separator: str) -> list[str]:
        table = self.tables[node].reshape(-1, len(self.states[node]))
        return [separator.join(map(repr, row)) for row in table.tolist()]


class _Node(NamedTuple):
    states: Sequence[str]
    comment: str
    values: Sequence[float] = ()


def _input(surrogate: Surrogate, name: str) -> _Node:
    levels, quantity = surrogate.levels, QUANTITIES[name]
    names, words = levels.names(name), quantity.level_words or quantity.levels
    if name == "revenue_share" and len(names) > len(words):
        words = (*words[:-1], "from 20 to 40", "from 40 to 70", "over 70", "only stock")
    lead = "n" if quantity.whole else name.rpartition("_")[2]
    states = [re.sub(r"\W", "_", word) for word in words or [f"{lead} {n}" for n in names]]
    spans = (f"{state}: {levels.span(name, at, at)}" for at, state in enumerate(states))
    return _Node(states, "; ".join(spans))


def _hidden(name: str, edges: Sequence[float]) -> _Node:
    comment = f"Inferred from the inputs: {node_meaning(name)}"
    if name == "sole_stock":
        return _Node(("no", "yes"), comment, (0.0, 1.0))
    comment += ", as today's figure over the earlier one" if name.endswith("_change") else ""
    spans = (f"from {low:g} to {high:g}" for low, high in itertools.pairwise(edges))
    states = (f"under {edges[0]:g}", *spans, f"over {edges[-1]:g}")
    # An open end is valued as if it were as wide as the state beside it.
    steps = [high - low for low, high in itertools.pairwise(edges)] or [edges[0]]
    ends = (max(edges[0] - steps[0], 0), *edges, edges[-1] + steps[-1])
    return _Node(states, comment, [round((a + b) / 2, 6) for a, b in itertools.pairwise(ends)])


def _outcome(surrogate: Surrogate, name: str) -> _Node:
    what = f"{node_meaning(name)} under the {surrogate.model.name} model"
    if name in LOG_OUTCOMES:
        ends = [f"{edge:.3f}" for edge in from_log_scale(EDGES[1:-1])]
        spans = (f"{name[0]}{low} to {high}" for low, high in itertools.pairwise(ends))
        states = (f"under {ends[0]}", *spans, f"over {ends[-1]}")
        comment = f"{what}, in equal steps on a logarithmic scale"
        return _Node(states, comment, from_log_scale(MIDDLES).tolist())
    scale = surrogate.ratio_scale if name == "ratio" else 1
    ends = [f"{edge / scale:.2f}" for edge in EDGES[1:]]
    states = ("zero", *(f"{name[0]}{low} to {high}" for low, high in itertools.pairwise(ends)))
    return _Node(states, f"{what}: zero, then fifty equal steps", (MIDDLES / scale).tolist())


def _places_with_bars(structure: Structure) -> dict[str, tuple[int, int]]:
    """The nodes' places, spread out and moved down until each has room for a bar a state."""
    pairs = itertools.combinations(structure.places.values(), 2)
    stretch = max(1, *(_WIDE / abs(a[0] - b[0]) for a, b in pairs if a[1] == b[1]))
    found: dict[str, tuple[int, int]] = {}
    half = {node: (_A_BAR * states + _AROUND) // 2 for node, states in structure.states.items()}
    for node, (left, top) in sorted(structure.places.items(), key=lambda item: item[1][1]):
        left, top = round(left * stretch), top + 350 * (node in structure.outcomes)
        floors = [y + half[other] for other, (x, y) in found.items() if abs(x - left) < _WIDE]
        found[node] = left, max([top, *(floor + half[node] for floor in floors)])
    return found


def xdsl(network: Described) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="ISO-8859-1"?>'
    yield "<!-- In GeNIe's order: the last parent varies fastest. For pyAgrum, export BIF. -->"
    yield f'<smile version="1.0" id="{network.name}" numsamples="10000" discsamples="10000">'
    yield "<nodes>"
    for node, parents in network.structure.parents.items():
        yield f'<cpt id="{node}">'
        yield from (f'<state id="{state}" />' for state in network.states[node])
        if parents:
            yield f"<parents>{' '.join(parents)}</parents>"
        yield f"<probabilities>{' '.join(network.rows(node, ' '))}</probabilities>"
        yield "</cpt>"
    yield f'</nodes>\n<extensions>\n<genie version="1.0" app="fishtargets" name="{network.name}">'
    for node in network.structure.parents:
        left, top = network.structure.places[node]
        yield f'<node id="{node}">\n<name>{node}</name>'
        yield '<interior color="e5f6f7" />\n<outline color="000080" />'
        yield '<font color="000000" name="Arial" size="8" />'
        yield f"<position>{left - 50} {top - 20} {left + 50} {top + 20}</position>"
        yield f"<comment>{escape(network.comments[node])}</comment>\n</node>"
    yield "</genie>\n</extensions>\n</smile>"


def dne(network: Described) -> Iterator[str]:
    yield f"// ~->[DNET-1]->~\n\nbnet {network.name} {{\nautoupdate = TRUE;"
    yield "visual V1 {\n\tdefdispform = BELIEFBARS;\n\tNodeMaxNumEntries = 60;\n\t};"
    places = _places_with_bars(network.structure)
    for node, parents in network.structure.parents.items():
        yield f"\nnode {node} {{\n\tkind = NATURE;\n\tdiscrete = TRUE;\n\tchance = CHANCE;"
        yield f"\tstates = ({', '.join(network.states[node])});"
        if node in network.values:
            # A value for each state lets Netica show the mean and spread.
            yield f"\tlevels = ({', '.join(map(repr, network.values[node]))});"
        yield f"\tparents = ({', '.join(parents)});"
        yield "\tprobs = \n\t\t(" + ",\n\t\t".join(network.rows(node, ", ")) + ");"
        yield f'\tcomment = "{network.comments[node]}";'
        left, top = places[node]
        yield (f"\tvisual V1 {{\n\t\tcenter = ({left}, {top});\n\t\t}};\n\t}};")
    yield f"ElimOrder = ({', '.join(reversed([*network.structure.parents]))});\n}};"


def bif(network: Described) -> Iterator[str]:
    yield f"network {network.name} {{\n}}"
    for node in network.structure.parents:
        count, states = len(network.states[node]), ", ".join(network.states[node])
        yield f"variable {node} {{\n  type discrete [ {count} ] {{ {states} }};\n}}"
    for node, parents in network.structure.parents.items():
        rows = network.rows(node, ", ")
        if not parents:
            yield f"probability ( {node} ) {{\n  table {rows[0]};\n}}"
            continue
        yield f"probability ( {node} | {', '.join(parents)} ) {{"
        givens = itertools.product(*(network.states[parent] for parent in parents))
        for given, row in zip(givens, rows, strict=True):
            yield f"  ({', '.join(given)}) {row};"
        yield "}"


WRITERS = {"xdsl": xdsl, "dne": dne, "bif": bif}
