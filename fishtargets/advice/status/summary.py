"""Advice from status in plain sentences, for the terminal, the workbook and the report."""

from collections.abc import Mapping, Sequence
from typing import Any

from fishtargets.advice import summary as words
from fishtargets.advice.results import PROPOSED, AssessedAdvice
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.base.wording import format_risk, name_some

Stocks = Sequence[Mapping[str, Any]]
_MEASUREMENTS_NAMED, _WORTH_NAMING = 2, 0.001


def summary(advice: AssessedAdvice, stocks: Stocks) -> dict[str, str]:
    """A paragraph for each heading. `stocks` are the fishery's rows of the answer."""
    said = {
        "Effort": _effort(advice, stocks),
        "Rebuilding": _rebuilding(advice, stocks),
        "Limit": _limit(advice),
        "Measure next": _measure_next(advice),
    }
    if advice.proposal.targets == PROPOSED:
        said["Compare"] = words.proposal(advice)
    return {heading: text for heading, text in said.items() if text}


def details(advice: AssessedAdvice) -> dict[str, str]:
    """What a report adds to the summary."""
    return {
        "Room to move": words.room(advice),
        "Manage": words.manage(advice),
        "Compare": words.proposal(advice),
    }


def _phases(first: float, long_run: float, years_held: int = 1) -> str:
    if abs(first - long_run) < 0.005:
        return f"{words.of_today(long_run)} from next year"
    when = "next year" if years_held == 1 else f"for {years_held} years"
    return f"{words.of_today(first)} {when}, and {words.of_today(long_run)} in the long run"


def efforts(advice: AssessedAdvice, stocks: Stocks) -> str:
    """Next year's and the long run's, as a phrase."""
    rebuilding = advice.next_effort == advice.rebuilding_effort and not advice.asked
    held = max(int(stock["rebuild_years"] or 1) for stock in stocks) if rebuilding else 1
    return _phases(advice.next_effort, advice.effort, held)


def _effort(advice: AssessedAdvice, stocks: Stocks) -> str:
    phrase = efforts(advice, stocks)
    said = [f"As asked: {phrase}." if advice.asked else f"{words.sentence(phrase)}."]
    if advice.yearly_change is not None:
        said.append(f"It changes by at most {advice.yearly_change:.0%} a year.")
    said.append(words.profit_against_today(advice.profit_change))
    if advice.asked:
        advised = _phases(advice.recommended_next_effort, advice.recommended_effort)
        said.append(f"The advice is {advised}.")
    return " ".join(filter(None, said))


def _rebuilding(advice: AssessedAdvice, stocks: Stocks) -> str:
    def years(stock: Mapping[str, Any]) -> str:
        taken, least = stock["rebuild_years"], stock["least_rebuild_years"]
        if stock["stock"] in advice.held_down:
            return f"{stock['stock']} is not forecast to recover"
        if least is None:
            return f"{stock['stock']} is not rebuilt in {MOST_YEARS} years even with no fishing"
        if taken is None:
            return f"{stock['stock']} is not rebuilt ({_years(least)} with no fishing)"
        return f"{stock['stock']} is rebuilt in {_years(taken)} ({least:.0f} with no fishing)"

    weak = [stock for stock in stocks if stock["below_limit_today"]]
    if not weak:
        return ""
    text = f"Below the limit today: {name_some([years(stock) for stock in weak])}."
    if advice.effort > 1.005 and not advice.asked:
        text += " Effort may not rise above today's until then."
    return text


def _years(count: float) -> str:
    return "1 year" if count == 1 else f"{count:.0f} years"


def _limit(advice: AssessedAdvice) -> str:
    chance = f"The chance that all settle above their limits is {format_risk(advice.p_safe)}"
    if advice.draws == 1:
        chance = f"{'All' if advice.p_safe else 'Not all'} settle on or above their limits"
    if advice.asked:
        chance += " at the effort asked about"
    if advice.held_down:
        chance += f", if {name_some(advice.held_down)} can recover"
    if advice.binding_stock is None:
        return f"No stock's limit holds the long-run advice back. {chance}."
    text = (
        f"{advice.binding_stock} holds the long-run advice back, at a cost of "
        f"{words.share(advice.limit_cost)} of the best profit. {chance}."
    )
    if cuts := [f"{cut.cut:.0%} for {cut.stock}" for cut in advice.catchability_cuts]:
        text += (
            f" The most profitable effort would be safe if catchability fell by {name_some(cuts)}."
        )
    return text


def _measure_next(advice: AssessedAdvice) -> str:
    worth = [item for item in advice.measure_next if item.profit_gain >= _WORTH_NAMING]
    named = [
        f"{words.measurement_name(item)} (+{item.profit_gain:.1%})"
        for item in worth[:_MEASUREMENTS_NAMED]
    ]
    return (
        f"Knowing these would raise profit most, at no more risk: {'; '.join(named)}."
        if named
        else ""
    )
