"""Plots of what a bundle has learnt."""

import textwrap

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from fishtargets.base.columns import QUANTITIES
from fishtargets.networks.structure import REPORT, Structure
from fishtargets.reports.style import GREY, INK, MAIN, PALE, legend_below, new_plot
from fishtargets.rules.rules_of_thumb import conditions
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.surrogates.exchange import node_meaning
from fishtargets.surrogates.trees import Tree

_NODE_PLACES: dict[str, tuple[float, float]] = {
    "capacity": (0, 3),
    "growth": (1.1, 2.2),
    "catchability": (3.8, 3),
    "cost": (4.8, 2.4),
    "price": (1.3, 3.4),
    "stock_count": (2.2, 3.4),
    "revenue_share": (2.3, 1.3),
    "ratio": (2.3, 0),
}


def tree_figure(surrogate: Surrogate, tree: Tree, title: str, limit: float) -> Figure:
    """Read from left to right, so that long conditions do not collide."""
    rows = {leaf: row for row, leaf in enumerate(tree.leaves())}

    def height(node: Tree) -> int:
        return 1 + max(map(height, node.branches)) if node.branches else 0

    last = height(tree)
    figure, axes = new_plot(2.2 + 1.6 * last, 0.9 + 0.42 * len(rows))

    def draw(node: Tree, depth: int) -> float:
        if not node.branches:
            depletion = surrogate.depletion_at(node)
            mark = "*" if depletion < limit else ""
            words = f"{node.ratio:.1f} B_MSY ({depletion:.2f} B0){mark}"
            box = {"boxstyle": "round", "facecolor": PALE, "edgecolor": "none"}
            axes.text(last + 0.05, rows[node], words, va="center", fontsize=9, bbox=box)
            axes.plot([depth, last], [rows[node]] * 2, color=GREY, linewidth=1)
            return rows[node]
        name = surrogate.structure.inputs[node.axis]
        places = [draw(branch, depth + 1) for branch in node.branches]
        bracket = [depth + 1, depth, depth, depth + 1], [places[0]] * 2 + [places[1]] * 2
        axes.plot(*bracket, color=GREY, linewidth=1)
        for branch, place in zip(node.branches, places, strict=True):
            words = f"{QUANTITIES[name].label}\n{conditions(surrogate, branch)[name]}"
            axes.text(depth + 0.04, place, words, va="center", fontsize=8, linespacing=1.7)
        return sum(places) / 2

    draw(tree, 0)
    axes.set(xlim=(-0.05, last + 1.2), ylim=(len(rows) - 0.3, -0.7))
    axes.set_title(f"{title} (* below the limit)", fontsize=10, loc="left")
    axes.set_axis_off()
    return figure


def network_figure(structure: Structure) -> Figure:
    places = {name: (x / 175 - 0.4, 3.7 - y / 150) for name, (x, y) in structure.places.items()}
    places = dict(_NODE_PLACES) if structure is REPORT else places
    across, up = zip(*places.values(), strict=True)
    left, right, bottom, top = min(across) - 0.6, max(across) + 0.6, min(up) - 0.3, max(up) + 0.3
    figure, axes = new_plot(1.25 * (right - left), 1.3 * (top - bottom))
    graph = nx.DiGraph(
        (parent, node) for node, parents in structure.parents.items() for parent in parents
    )
    boxes = {}
    for node in graph:
        words = node_meaning(node)
        words = textwrap.fill(words, 16) if structure.hidden else words
        fill, ink = (MAIN, "white") if node in structure.outcomes else (PALE, INK)
        fill = "white" if node in structure.hidden else fill
        box = {"boxstyle": "round,pad=0.5", "facecolor": fill, "edgecolor": INK}
        size = 9 if structure.hidden else None
        boxes[node] = axes.text(
            *places[node], words, ha="center", va="center", color=ink, bbox=box, fontsize=size
        )
    for parent, node in graph.edges:
        arrow = {
            "arrowstyle": "-|>",
            "color": INK if node in structure.outcomes else GREY,
            "connectionstyle": f"arc3,rad={_bend(places, parent, node)}",
            "patchA": boxes[parent].get_bbox_patch(),
            "patchB": boxes[node].get_bbox_patch(),
        }
        axes.annotate("", places[node], places[parent], arrowprops=arrow, zorder=4)
    if structure.hidden:
        kinds = {"Input": PALE, "Inferred from the inputs": "white", "Outcome": MAIN}
        keys = [Patch(facecolor=fill, edgecolor=INK, label=kind) for kind, fill in kinds.items()]
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    return figure


def _bend(places: dict[str, tuple[float, float]], parent: str, node: str) -> float:
    """The slightest curve that takes an arrow round the other nodes, or through the fewest."""
    start, end = complex(*places[parent]), complex(*places[node])
    others = np.array([complex(*at) for name, at in places.items() if name not in (parent, node)])
    along = np.linspace(0, 1, 60)[:, None]

    def crossed(bend: float) -> int:
        gaps = start + (end - start) * along * (1 - 2j * bend * (1 - along)) - others
        return int(((abs(gaps.real) < 0.46) & (abs(gaps.imag) < 0.2)).any(axis=0).sum())

    return min(sorted((step / 20 for step in range(-14, 15)), key=abs), key=crossed)


def sensitivity_figure(influences: pd.DataFrame) -> Figure:
    figure, axes = new_plot(7.2, 1.3 + 0.45 * len(influences))
    rows = pd.RangeIndex(len(influences))
    axes.barh(rows - 0.2, influences["variance_share"], 0.4, color=MAIN, label="Variance")
    axes.barh(
        rows + 0.2,
        influences["entropy_share"],
        0.4,
        color="white",
        edgecolor=INK,
        hatch="////",
        label="Entropy",
    )
    axes.set_yticks(rows, [QUANTITIES[name].label for name in influences["input"]])
    axes.invert_yaxis()
    axes.set_xlabel("Share of the ratio's uncertainty that knowing it would remove")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    legend_below(figure, 2)
    return figure
