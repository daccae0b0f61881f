"""Where the advice turns on a guess: the one question that would do most to settle it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fishtargets.advice.results import PossibleAnswer, Question
from fishtargets.advice.status.fishery import AssessedFishery
from fishtargets.assessment.case import Case
from fishtargets.base.cells import Term
from fishtargets.base.columns import QUANTITIES
from fishtargets.model.optimise.one_effort import Decision

# A question is asked only if its answers differ in effort by more than this factor.
_WORTH_ASKING = 1.15


def best_question(
    assessed: AssessedFishery, decision: Decision, effort_for: Callable[[Case], float]
) -> Question | None:
    """The network picks the question, and each answer is then advised on afresh."""
    case, unassessed = assessed.case, assessed.status.unassessed
    if unassessed is None:
        return None
    # A stock's F matters for what it earns, and for how often its limit is the first to be met.
    first_at_limit = np.bincount(decision.at_limit.argmin(axis=0), minlength=len(case.stocks))
    weights = assessed.draws.weights + first_at_limit / first_at_limit.sum()
    if (found := unassessed.best_question(weights)) is None:
        return None
    (row, name), answers = found, []
    for level, word in enumerate(QUANTITIES[name].levels):
        column = list(case.cells[name])
        column[row or 0] = (Term(1.0, level),)
        answered = replace(case, cells=case.cells | {name: column}, warnings=[], notes=[])
        answers.append(PossibleAnswer(answer=word, effort=effort_for(answered)))
    efforts = [answer.effort for answer in answers]
    if max(efforts) <= _WORTH_ASKING * min(efforts):
        return None
    return Question(stock=None if row is None else case.stocks[row], input=name, answers=answers)
