"""The regression trees, in words."""

from functools import lru_cache

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import LEVELS, SHARE_AXIS, Belief, Evidence
from fishtargets.base.wording import join_words
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.surrogates.levels import words_of
from fishtargets.surrogates.trees import Tree, whole_box

_MOST_RULES = 4
_BELOW = ", which is below the limit"
HINTS_OF_PRESSURE = frozenset({"revenue_share", "growth", "catchability", "status", "max_age"})
_INFERRED = "the mean of the rules for the relative pressures that such a stock may have"


def rule_of_thumb(surrogate: Surrogate, evidence: Evidence, limit: float) -> tuple[str, float]:
    """
    The rule for a stock, and its ratio. With a revenue share, that group's tree is used.

    A rule stops at the first split on an input that is unknown. Weights can reach several rules.
    """
    inferred = False
    if surrogate.structure.realistic and not evidence[0]:
        named = zip(surrogate.structure.inputs, evidence, strict=True)
        hints = tuple([belief if name in HINTS_OF_PRESSURE else () for name, belief in named])
        if inferred := any(hints[SHARE_AXIS + 1 :]):
            evidence = (_pressure(surrogate, hints), *evidence[1:])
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
def _pressure(surrogate: Surrogate, hints: Evidence) -> Belief:
    """The chance of each level of relative pressure."""
    return tuple(enumerate(surrogate.network.given(("relative_pressure",), hints).tolist()))


@lru_cache(maxsize=1024)
def sentence(surrogate: Surrogate, node: Tree, limit: float) -> str:
    return f"{lead_in(surrogate, node)} {_target(node.ratio, surrogate.depletion_at(node), limit)}."


def effort_sentence(surrogate: Surrogate, node: Tree) -> str:
    """For a leaf of the tree of the fishery's effort."""
    return f"{lead_in(surrogate, node)} {node.effort:.0%} of today's effort."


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
        if name not in asked:
            in_words = words_of(name)
            asked[name] = (
                _level_words(in_words, first, last)
                if in_words
                else surrogate.levels.span(name, first, last)
            )
    return asked


def _level_words(names: tuple[str, ...], first: int, last: int) -> str:
    top = len(names) - 1
    if first == last:
        return names[first]
    if last == first + 1:
        return f"{names[first]} or {names[last]}"
    if (first, last) == (0, top):
        return "any"
    if names != LEVELS or (first > 0 and last < top):
        return f"{names[first]} to {names[last]}"
    return f"{names[last]} or lower" if first == 0 else f"{names[first]} or higher"


def _target(ratio: float, depletion: float, limit: float) -> str:
    flag = _BELOW if depletion < limit else ""
    return f"{ratio:.1f} B_MSY ({depletion:.2f} B0){flag}"
