"""
The network in the text formats of GeNIe (xdsl), Netica (dne) and BIF.

All three list a table row by row, with the last parent varying fastest and then the node itself.
Probabilities are written with every digit.
"""

import itertools
import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

from fishtargets.base.columns import QUANTITIES
from fishtargets.networks.distribution import EDGES, MIDDLES
from fishtargets.networks.structure import REALISTIC
from fishtargets.surrogates.bundle import Surrogate


class Described:
    """
    A network whose `states` other programs accept: no spaces, signs or leading digits.

    `values` are the numbers that an outcome's states stand for.
    """

    def __init__(self, surrogate: Surrogate) -> None:
        levels, model, structure = surrogate.levels, surrogate.model, surrogate.structure
        self.name = f"fishtargets_{model.name}" + ("_realistic" if structure is REALISTIC else "")
        self.tables, self.structure = surrogate.network.tables, structure
        states, comments, values = {}, {}, {}
        for name in structure.inputs:
            names, quantity = levels.names(name), QUANTITIES[name]
            words = quantity.level_words or quantity.levels
            if name == "revenue_share" and len(names) > len(words):
                words = (*words[:-1], "from 20 to 40", "from 40 to 70", "over 70", "only stock")
            states[name] = [re.sub(r"\W", "_", w) for w in words or [f"n {n}" for n in names]]
            spans = (f"{state}: {levels.span(name, i, i)}" for i, state in enumerate(states[name]))
            comments[name] = "; ".join(spans)
        for node in structure.outcomes:
            scale = surrogate.ratio_scale if node == "ratio" else 1
            ends = [f"{edge / scale:.2f}".replace(".", "_") for edge in EDGES[1:]]
            states[node] = ["zero", *(f"{node[0]}{a}_to_{b}" for a, b in itertools.pairwise(ends))]
            what = "B_MEY/B_MSY" if node == "ratio" else "B_MEY/B0"
            comments[node] = f"{what} under the {model.name} model: zero, then fifty equal steps"
            values[node] = (MIDDLES / scale).tolist()
        self.states, self.comments, self.values = states, comments, values

    def rows(self, node: str, separator: str) -> list[str]:
        table = self.tables[node].reshape(-1, len(self.states[node]))
        return [separator.join(map(repr, row)) for row in table.tolist()]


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
    for node, parents in network.structure.parents.items():
        yield f"\nnode {node} {{\n\tkind = NATURE;\n\tdiscrete = TRUE;\n\tchance = CHANCE;"
        yield f"\tstates = ({', '.join(network.states[node])});"
        if node in network.values:
            # A value for each state lets Netica show the mean and spread.
            yield f"\tlevels = ({', '.join(map(repr, network.values[node]))});"
        yield f"\tparents = ({', '.join(parents)});"
        yield "\tprobs = \n\t\t(" + ",\n\t\t".join(network.rows(node, ", ")) + ");"
        yield f'\tcomment = "{network.comments[node]}";'
        left, top = network.structure.places[node]
        top += 350 * (node in network.values)  # An outcome's many bars need room.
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
