"""
The network in the text formats of GeNIe (xdsl), Netica (dne) and BIF.

All three list a table row by row, with the last parent varying fastest and then the node itself.
Probabilities are written with every digit.
"""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from xml.sax.saxutils import escape

from fishtargets.base.arrays import Floats
from fishtargets.networks.structure import Structure


@dataclass(frozen=True)
class Described:
    """`states` must be identifiers. `values` are the numbers that an outcome's stand for."""

    name: str
    tables: Mapping[str, Floats]
    states: Mapping[str, list[str]]
    comments: Mapping[str, str]
    values: Mapping[str, list[float]]
    structure: Structure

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
        yield from (
            f"  ({', '.join(given)}) {row};" for given, row in zip(givens, rows, strict=True)
        )
        yield "}"


WRITERS = {"xdsl": xdsl, "dne": dne, "bif": bif}
