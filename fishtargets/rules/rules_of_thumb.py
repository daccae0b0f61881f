"""The regression trees, in words."""

from functools import lru_cache

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import CELL_INPUTS, LEVELS, SHARE_AXIS, Evidence
from fishtargets.base.wording import join_words
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.surrogates.trees import EVERY_CELL, Tree

_MOST_RULES = 4


def rule_of_thumb(surrogate: Surrogate, evidence: Evidence, limit: float) -> tuple[str, float]:
    """
    The rule for a stock, and its ratio. With a revenue share, that group's tree is used.

    A rule stops at the first split on an input that is unknown. Weights can reach several rules.
    """
    pending = [(surrogate.share_trees[group], weight) for group, weight in evidence[SHARE_AXIS]]
    pending = pending or [(surrogate.tree, 1.0)]
    reached = []
    while pending:
        node, weight = pending.pop()
        belief = evidence[node.axis]
        if not (node.branches and belief):
            reached.append((node, weight))
        elif len(belief) == 1:
            pending.append((node.branches[belief[0][0] > node.last_left], weight))
        else:
            first, last = node.box[node.axis]
            within = [(level, part) for level, part in belief if first <= level <= last]
            total = sum(part for _, part in within)
            for side, branch in enumerate(node.branches):
                part = sum(part for level, part in within if (level > node.last_left) == side)
                if part:
                    pending.append((branch, weight * part / total))
    if len(reached) == 1:
        node = reached[0][0]
        return sentence(surrogate, node, limit), node.ratio
    reached.sort(key=lambda rule: (-round(rule[1], 9), rule[0].box))
    ratio = sum(node.ratio * weight for node, weight in reached)
    words = [f"About {_target(surrogate.model, ratio, limit)}, from {len(reached)} rules."]
    words += [f"({w:.0%}) {sentence(surrogate, node, limit)}" for node, w in reached[:_MOST_RULES]]
    if len(reached) > _MOST_RULES:
        words.append(f"({sum(weight for _, weight in reached[_MOST_RULES:]):.0%}) Other rules.")
    return " ".join(words), ratio


@lru_cache(maxsize=1024)
def sentence(surrogate: Surrogate, node: Tree, limit: float) -> str:
    return f"{lead_in(surrogate, node)} {_target(surrogate.model, node.ratio, limit)}."


def lead_in(surrogate: Surrogate, node: Tree) -> str:
    """A node's sentence, up to its figure."""
    if node.box == EVERY_CELL:
        need = f"A rule needs {QUANTITIES[CELL_INPUTS[node.axis]].label}. " if node.branches else ""
        return f"{need}Over all stocks the optimum averages"
    parts = [
        f"{QUANTITIES[name].label} is {words}"
        for name, words in conditions(surrogate, node).items()
        if words != "any"
    ]
    return f"If {join_words(parts)}, the optimum is about"


def conditions(surrogate: Surrogate, node: Tree) -> dict[str, str]:
    """What a node asks of each input, the revenue share first."""
    asked = {"revenue_share": surrogate.levels.span("revenue_share", *node.box[SHARE_AXIS])}
    for name, (first, last) in zip(CELL_INPUTS, node.box, strict=True):
        asked.setdefault(name, _level_words(first, last))
    return asked


def _level_words(first: int, last: int) -> str:
    top = len(LEVELS) - 1
    if first == last:
        return LEVELS[first]
    if last == first + 1:
        return f"{LEVELS[first]} or {LEVELS[last]}"
    if first == 0:
        return "any" if last == top else f"{LEVELS[last]} or lower"
    return f"{LEVELS[first]} or higher" if last == top else f"{LEVELS[first]} to {LEVELS[last]}"


def _target(model: GrowthModel, ratio: float, limit: float) -> str:
    depletion = ratio * model.msy_depletion
    flag = ", which is below the limit" if depletion < limit else ""
    return f"{ratio:.1f} B_MSY ({depletion:.2f} B0){flag}"
