"""The regression trees, in words."""

from functools import lru_cache

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import LEVELS, PLAIN_INPUTS, SHARE_AXIS, Belief, Evidence
from fishtargets.base.wording import join_words
from fishtargets.networks.structure import REALISTIC
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.surrogates.trees import Tree, whole_box

_MOST_RULES = 4
_BELOW = ", which is below the limit"
_GROWTH_AXIS = SHARE_AXIS + 1  # In the realistic network, where only catchability follows it.
_INFERRED = "the mean of the rules for the relative pressures that such a stock may have"


def rule_of_thumb(surrogate: Surrogate, evidence: Evidence, limit: float) -> tuple[str, float]:
    """
    The rule for a stock, and its ratio. With a revenue share, that group's tree is used.

    A rule stops at the first split on an input that is unknown. Weights can reach several rules.
    """
    inferred = surrogate.structure is REALISTIC and not evidence[0] and any(evidence[_GROWTH_AXIS:])
    if inferred:
        evidence = (_pressure(surrogate, evidence[SHARE_AXIS:]), *evidence[1:])
    share = evidence[SHARE_AXIS]
    if len(share) > 1:
        pending = [(surrogate.share_trees[group], weight) for group, weight in share]
    else:
        node = _descend(surrogate.share_trees[share[0][0]] if share else surrogate.tree, evidence)
        if not (node.branches and evidence[node.axis]):
            return sentence(surrogate, node, limit), node.ratio
        pending = [(node, 1.0)]
    reached = []
    while pending:
        start, weight = pending.pop()
        node = _descend(start, evidence)
        if not (node.branches and evidence[node.axis]):
            reached.append((node, weight))
            continue
        first, last = node.box[node.axis]
        within = [(level, part) for level, part in evidence[node.axis] if first <= level <= last]
        total = sum(part for _, part in within)
        for side, branch in enumerate(node.branches):
            if part := sum(part for level, part in within if (level > node.last_left) == side):
                pending.append((branch, weight * part / total))
    if len(reached) == 1:
        node = reached[0][0]
        return sentence(surrogate, node, limit), node.ratio
    reached.sort(key=lambda rule: (-round(rule[1], 9), rule[0].box))
    ratio = sum(node.ratio * weight for node, weight in reached)
    depletion = sum(surrogate.depletion_at(node) * weight for node, weight in reached)
    if inferred:
        return f"About {_target(ratio, depletion, limit)}, {_INFERRED}.", ratio
    words = [f"About {_target(ratio, depletion, limit)}, from {len(reached)} rules."]
    words += [f"({w:.0%}) {sentence(surrogate, node, limit)}" for node, w in reached[:_MOST_RULES]]
    if len(reached) > _MOST_RULES:
        words.append(f"({sum(weight for _, weight in reached[_MOST_RULES:]):.0%}) Other rules.")
    return " ".join(words), ratio


def _descend(node: Tree, evidence: Evidence) -> Tree:
    """As far as inputs that are at one level lead."""
    while node.branches and len(belief := evidence[node.axis]) == 1:
        node = node.branches[1 if belief[0][0] > node.last_left else 0]
    return node


def is_too_coarse(rule: str, optimum_below_limit: bool) -> bool:
    return optimum_below_limit and _BELOW not in rule


@lru_cache(maxsize=1024)
def _pressure(surrogate: Surrogate, parents: Evidence) -> Belief:
    """The chance of each level of relative pressure, from share, growth and catchability."""
    joint = surrogate.network.joint_given(((),) * SHARE_AXIS + parents)
    return tuple(enumerate(joint.reshape(len(joint), -1).sum(axis=1).tolist()))


@lru_cache(maxsize=1024)
def sentence(surrogate: Surrogate, node: Tree, limit: float) -> str:
    return f"{lead_in(surrogate, node)} {_target(node.ratio, surrogate.depletion_at(node), limit)}."


def lead_in(surrogate: Surrogate, node: Tree) -> str:
    """A node's sentence, up to its figure."""
    if node.box == whole_box(surrogate.structure):
        needed = QUANTITIES[surrogate.structure.inputs[node.axis]].label
        need = f"A rule needs {needed}. " if node.branches else ""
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
    for name, (first, last) in zip(surrogate.structure.cell_inputs, node.box, strict=True):
        if name in PLAIN_INPUTS and not QUANTITIES[name].level_words:
            asked[name] = surrogate.levels.span(name, first, last)
        elif name not in asked:
            asked[name] = _level_words(QUANTITIES[name].level_words, first, last)
    return asked


def _level_words(own_words: tuple[str, ...], first: int, last: int) -> str:
    names, top = own_words or LEVELS, len(LEVELS) - 1
    if first == last:
        return names[first]
    if last == first + 1:
        return f"{names[first]} or {names[last]}"
    if (first, last) == (0, top):
        return "any"
    if own_words or (first > 0 and last < top):
        return f"{names[first]} to {names[last]}"
    return f"{names[last]} or lower" if first == 0 else f"{names[first]} or higher"


def _target(ratio: float, depletion: float, limit: float) -> str:
    flag = _BELOW if depletion < limit else ""
    return f"{ratio:.1f} B_MSY ({depletion:.2f} B0){flag}"
