"""A fishery's advice in plain sentences, for the terminal, the workbook and the report."""

from collections.abc import Sequence

from fishtargets.advice.results import (
    CLOSE_ENOUGH,
    PROPOSED,
    AssessedAdvice,
    FisheryAdvice,
    Measurement,
)
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.base.wording import format_number, format_risk, join_words, name_some
from fishtargets.commands.advise.money_parts import headline, in_year, more_on_money
from fishtargets.reports.result import Row

_MEASURED = {"msy_depletion": "B_MSY/B0", "b_msy": "B_MSY"}
# Past this rise in profit, the ratio says only that today's is near zero.
_BARELY_PROFITABLE = 19
_MEASUREMENTS_NAMED, _WORTH_NAMING = 2, 0.001
_QUESTIONS = {
    "effort_trend": "In the last five years, was effort cut, was it steady, or has it risen?",
    "status": "What state is {stock} in?",
}


def summary(
    advice: FisheryAdvice, stocks: Sequence[Row] = (), *, in_detail: bool = True
) -> dict[str, str]:
    """A paragraph for each heading. Advice from status needs the fishery's rows of `stocks`."""
    if isinstance(advice, AssessedAdvice):
        said = {
            "Effort": _effort_from_status(advice, stocks),
            "Ask": _question(advice),
            "Money": more_on_money(advice, profit_against_today(advice.profit_change)),
            "Rebuilding": _rebuilding(advice, stocks),
            "Limit": f"{yearly_risk(advice, stocks)} {_held_back(advice)}".strip(),
            "Measure next": "" if advice.question and not in_detail else _measure_next(advice),
        }
    else:
        said = {"Today": _below_limit(advice), "Effort": _effort(advice), "Limit": _limit(advice)}
    if in_detail:
        said |= {"Room to move": _room_to_move(advice), "Manage": _manage(advice)}
    if in_detail or advice.proposal.targets == PROPOSED:
        said["Compare"] = _proposal(advice)
    return {heading: text for heading, text in said.items() if text}


def measurement_name(item: Measurement) -> str:
    if item.input == "status":
        return f"the status of {'all the unassessed stocks' if item.stock is None else item.stock}"
    label = _MEASURED.get(item.input) or QUANTITIES[item.input].label
    return f"the fishery's {label}" if item.stock is None else f"the {label} of {item.stock}"


def share(value: float) -> str:
    return "under 0.1%" if value < 0.001 else f"{value:.1%}" if value < 0.0995 else f"{value:.0%}"


def _loses(value: float) -> str:
    if value > 1:
        return "the fishery makes a loss"
    return f"{share(value)} of the best profit is lost"


def of_today(effort: float) -> str:
    """
    Every effort in an answer is on this one scale.

    >>> of_today(0.474), of_today(1.001), of_today(0)
    ("47% of today's effort", "today's effort", 'no fishing')
    """
    if effort == 0:
        return "no fishing"
    return "today's effort" if abs(effort - 1) < 0.005 else f"{effort:.0%} of today's effort"


def is_comparable(change: float | None) -> bool:
    """Whether today's effort and the other each make enough profit for a ratio to mean much."""
    return change is not None and -1 <= change <= _BARELY_PROFITABLE


def profit_against_today(change: float | None) -> str:
    """
    >>> print(profit_against_today(0.15), profit_against_today(2.96), sep="\\n")
    Long-run profit is 15% more than at today's effort.
    Long-run profit is 4.0 times that at today's effort.
    """
    if change is None:
        return "Today's effort would make a loss in the long run."
    if change < -1:
        return "That would make a loss in the long run."
    if change > _BARELY_PROFITABLE:
        return "Today's effort would make almost no profit in the long run."
    if change > 1:
        return f"Long-run profit is {1 + change:.1f} times that at today's effort."
    way = "more" if change > 0 else "less"
    said = f"Long-run profit is {abs(change):.0%} {way} than at today's effort."
    return said if abs(change) >= 0.005 else ""


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _effort(advice: FisheryAdvice) -> str:
    if advice.effort_change is not None:
        effort = sentence(of_today(1 + advice.effort_change))
        return f"{effort}. {profit_against_today(advice.profit_change)}".strip()
    text = f"{advice.effort / advice.best_effort:.0%} of the most profitable effort"
    if advice.binding_stock is None:
        text = "The most profitable effort"
    if advice.effort_unit == "catchability":
        text += f": {advice.effort:,.4g} in the unit of your catchabilities"
    if advice.profit is not None:
        text += f", for a profit of {format_number(advice.profit)}"
    return f"{text}. Each target is the stock's expected biomass at that one effort."


def _below_limit(advice: FisheryAdvice) -> str:
    low = advice.below_limit_today
    ahead = "What follows is for the long run, and does not plan the rebuilding."
    return f"Below the limit now: {join_words(low)}. {ahead}" if low else ""


def next_year(advice: AssessedAdvice) -> str:
    return "next year" if advice.advice_year is None else f"in {advice.advice_year}"


def _phases(advice: AssessedAdvice, first: float, long_run: float, years_held: int = 1) -> str:
    start = f"from {advice.advice_year or 'next year'}"
    if f"{first:.0%}" == f"{long_run:.0%}":
        return f"{of_today(long_run)} {start}"
    when = next_year(advice) if years_held == 1 else f"for {years_held} years {start}"
    return f"{of_today(first)} {when}, and {of_today(long_run)} in the long run"


def efforts(advice: AssessedAdvice, stocks: Sequence[Row]) -> str:
    """Next year's and the long run's, as a phrase."""
    rebuilding = advice.next_effort == advice.rebuilding_effort and not advice.asked
    held = max(int(stock["rebuild_years"] or 1) for stock in stocks) if rebuilding else 1
    return _phases(advice, advice.next_effort, advice.effort, held)


def _effort_from_status(advice: AssessedAdvice, stocks: Sequence[Row]) -> str:
    phrase = efforts(advice, stocks)
    said = [f"As asked: {phrase}." if advice.asked else f"{sentence(phrase)}."]
    if advice.yearly_change is not None:
        said.append(f"It changes by at most {advice.yearly_change:.0%} a year.")
    said.append(headline(advice))
    if advice.asked:
        advised = _phases(advice, advice.recommended_next_effort, advice.recommended_effort)
        said.append(f"The advice is {advised}.")
    return " ".join(filter(None, said))


def _rebuilding(advice: AssessedAdvice, stocks: Sequence[Row]) -> str:
    def years(stock: Row) -> str:
        taken, least = stock["rebuild_years"], stock["least_rebuild_years"]
        if stock["stock"] in advice.held_down:
            return f"{stock['stock']} is not forecast to recover"
        if least is None:
            return f"{stock['stock']} is not rebuilt in {MOST_YEARS} years even with no fishing"
        if taken is None:
            return f"{stock['stock']} is not rebuilt ({_years(least)} with no fishing)"
        when = f"in {_years(taken)} ({least:.0f} with no fishing)"
        dated = f", by the end of {in_year(advice, int(taken))}" if advice.advice_year else ""
        return f"{stock['stock']} is rebuilt {when}{dated}"

    weak = [stock for stock in stocks if stock["below_limit_today"]]
    if not weak:
        return ""
    text = f"Below the limit today: {name_some([years(stock) for stock in weak])}."
    if advice.effort > 1.005 and not advice.asked:
        text += " Effort may not rise above today's until then."
    return text


def _years(count: float) -> str:
    return "1 year" if count == 1 else f"{count:.0f} years"


def _question(advice: AssessedAdvice) -> str:
    if (asked := advice.question) is None:
        return ""
    least, *_, most = sorted(asked.answers, key=lambda each: each.effort)
    also = ", or give past catches as a history" * (asked.input == "effort_trend")
    return (
        f"{_QUESTIONS[asked.input].format(stock=asked.stock)} Effort would be from "
        f"{least.effort:.0%} if {least.answer} to {most.effort:.0%} if {most.answer}. Give it as "
        f"{asked.input}{also}."
    )


def _measure_next(advice: AssessedAdvice) -> str:
    worth = [item for item in advice.measure_next if item.profit_gain >= _WORTH_NAMING]
    named = [
        f"{measurement_name(item)} (+{item.profit_gain:.1%})"
        for item in worth[:_MEASUREMENTS_NAMED]
    ]
    text = f"Knowing these would raise profit most, at no more risk: {'; '.join(named)}."
    return text if named else ""


def yearly_risk(advice: AssessedAdvice, stocks: Sequence[Row]) -> str:
    """Of the stock that is most at risk."""
    if advice.exact and advice.draws == 1:
        return f"{'All' if advice.p_safe else 'Not all'} settle on or above their limits."
    worst = max(stocks, key=lambda stock: stock["risk"])
    name, risk = worst["stock"], format_risk(worst["risk"])
    whose = f"{name} is most at risk: its" if len(stocks) > 1 else f"For {name}, the"
    text = f"{whose} long-run chance of being below its limit is {risk} a year"
    held = f", if {name_some(advice.held_down)} can recover" if advice.held_down else ""
    return f"{text}{held}."


def _limit(advice: FisheryAdvice) -> str:
    chance = f"The chance that all settle above their limits is {format_risk(advice.p_safe)}"
    if advice.draws == 1:
        chance = f"{'All' if advice.p_safe else 'Not all'} settle on or above their limits"
    if advice.binding_stock is None:
        return f"No stock's limit holds long-run effort back. {chance}."
    if advice.draws > 1:
        chance += f", against {format_risk(advice.p_safe_at_best)} at the most profitable effort"
    return f"{_held_back(advice)} {chance}."


def _held_back(advice: FisheryAdvice) -> str:
    if advice.binding_stock is None:
        return ""
    assessed = advice if isinstance(advice, AssessedAdvice) else None
    best = "present value" if assessed and assessed.objective == "present_value" else "profit"
    text = (
        f"Long-run effort is limited by {advice.binding_stock}, which would otherwise "
        f"{'settle' if advice.draws == 1 else 'too often settle'} below its limit. That costs "
        f"{share(advice.limit_cost)} of the best {best}."
    )
    if assessed and assessed.catchability_cuts:
        cuts = [f"{cut.cut:.0%} for {cut.stock}" for cut in assessed.catchability_cuts]
        text += f" Effort would not be held back if catchability fell by {name_some(cuts)}."
    return text


def _room_to_move(advice: FisheryAdvice) -> str:
    today = advice.effort_unit == "today"
    base, name = (1.0, "today's") if today else (advice.best_effort, "the most profitable")
    text = (
        f"If limits are ignored, {advice.good_effort_lower / base:.0%} to "
        f"{advice.good_effort_upper / base:.0%} of {name} effort keeps 95% of the best profit."
    )
    return f"{text} The most profitable is {advice.best_effort:.0%} of today's." if today else text


def _manage(advice: FisheryAdvice) -> str:
    if advice.managed_profit_share is None or advice.managed_p_safe is None:
        return "No stock is named, as the sheet does not show which ones matter most."
    alone = "its target" if len(advice.manage) == 1 else "their targets"
    text = (
        f"{join_words(advice.manage)}. Adjusting effort to meet {alone} alone secures "
        f"{min(advice.managed_profit_share, 1):.0%} of the advised profit"
    )
    if advice.managed_p_safe < advice.safety - 0.02:
        text += f", but the chance that all are safe falls to {format_risk(advice.managed_p_safe)}"
    if advice.below_limit_today:
        text += f". Rebuild {join_words(advice.below_limit_today)}"
    text += ". Monitor any others"
    if advice.binding_stock not in (None, *advice.manage, *advice.below_limit_today):
        text += f", above all {advice.binding_stock}"
    return f"{text}."


def _proposal(advice: FisheryAdvice) -> str:
    checked = advice.proposal
    name = sentence(checked.targets)
    if checked.can_be_met:
        text = f"{name} can be met at one effort, to within {CLOSE_ENOUGH} B0."
    else:
        text = (
            f"{name} cannot be met at one effort: at best, {checked.most_above} is "
            f"{checked.closest_gap:.2f} B0 above its target and {checked.most_below} as far below."
        )
    text += (
        f" If no stock may go below that target, {checked.first_reached} sets the effort, and "
        f"{_loses(checked.profit_lost)}."
    )
    if checked.first_reached == checked.main_stock and advice.draws == 1:
        return text
    risk = 1 - checked.p_safe_by_main_stock
    text += (
        f" If effort is set by the main stock, {checked.main_stock}, "
        f"{_loses(checked.profit_lost_by_main_stock)}"
    )
    if risk in (0, 1):
        return f"{text}{', and a stock settles below its limit' if risk else ''}."
    return f"{text}, and the chance that a stock settles below its limit is {format_risk(risk)}."
