"""A fishery's advice in plain sentences, for the terminal and the report."""

from fishtargets.advice.results import CLOSE_ENOUGH, FisheryAdvice, Measurement
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.wording import format_number, format_risk, join_words

_MEASURED = {"msy_depletion": "B_MSY/B0", "b_msy": "B_MSY"}


def summary(advice: FisheryAdvice) -> dict[str, str]:
    """A paragraph for each heading."""
    low = advice.below_limit_today
    today = (
        f"Below the limit now: {join_words(low)}. What follows is for the long run, and does not "
        "plan the rebuilding."
    )
    return {
        **({"Today": today} if low else {}),
        "Effort": _effort(advice),
        "Limit": _limit(advice),
        "Room to move": room(advice),
        "Manage": manage(advice),
        "Compare": proposal(advice),
    }


def measurement_name(item: Measurement) -> str:
    if item.input == "status":
        return (
            "the status of all the unassessed stocks"
            if item.stock is None
            else f"{item.stock}: status"
        )
    label = _MEASURED.get(item.input) or QUANTITIES[item.input].label
    return f"the fishery's {label}" if item.stock is None else f"{item.stock}: {label}"


def share(value: float) -> str:
    return "under 0.1%" if value < 0.001 else f"{value:.1%}" if value < 0.0995 else f"{value:.0%}"


def _loses(value: float) -> str:
    return "runs at a loss" if value > 1 else f"loses {share(value)} of the best profit"


def change(value: float) -> str:
    return f"{abs(value):.0%} {'more' if value > 0 else 'less'}"


def _effort(advice: FisheryAdvice) -> str:
    if advice.effort_change is not None:
        small = abs(advice.effort_change) < 0.005
        text = "Keep today's effort." if small else f"{change(advice.effort_change)} than today."
        if advice.profit_change is None:
            return f"{text} Today's effort makes no profit in the long run."
        return f"{text} Long-run profit would be {change(advice.profit_change)} than today's."
    text = f"{advice.effort / advice.best_effort:.0%} of the most profitable effort"
    if advice.binding_stock is None:
        text = "The most profitable effort"
    if advice.effort_unit == "catchability":
        text += f": {advice.effort:,.4g} in the unit of your catchabilities"
    if advice.profit is not None:
        text += f", for a profit of {format_number(advice.profit)}"
    return f"{text}. Each target is the stock's expected biomass at that one effort."


def _limit(advice: FisheryAdvice) -> str:
    if advice.binding_stock is None:
        chance = f" The chance that all settle above it is {format_risk(advice.p_safe)}."
        return f"No stock's limit holds effort back.{chance if advice.draws > 1 else ''}"
    text = f"{advice.binding_stock} binds. Keeping every stock above its limit"
    if advice.draws == 1:
        return f"{text} costs {share(advice.limit_cost)} of the best profit."
    return (
        f"{text} with a chance of {format_risk(advice.p_safe)} costs {share(advice.limit_cost)} "
        f"of the best profit. At the most profitable effort that chance is "
        f"{format_risk(advice.p_safe_at_best)}."
    )


def room(advice: FisheryAdvice) -> str:
    today = advice.effort_unit == "today"
    base, name = (1.0, "today's") if today else (advice.best_effort, "the most profitable")
    text = (
        f"Leaving the limit aside, {advice.good_effort_lower / base:.0%} to "
        f"{advice.good_effort_upper / base:.0%} of {name} effort keeps 95% of the best profit."
    )
    return f"{text} The best is at {advice.best_effort:.0%}." if today else text


def manage(advice: FisheryAdvice) -> str:
    if advice.managed_profit_share is None or advice.managed_p_safe is None:
        return "No stock is named, as the sheet does not show which ones matter most."
    alone = "its recommended target" if len(advice.manage) == 1 else "their recommended targets"
    text = (
        f"{join_words(advice.manage)}. Steering by {alone} alone secures "
        f"{min(advice.managed_profit_share, 1):.0%} of the recommendation's profit"
    )
    if advice.managed_p_safe < advice.safety - 0.02:
        text += f", but the chance that all are safe falls to {format_risk(advice.managed_p_safe)}"
    text += ". Monitor any others"
    if advice.binding_stock not in (None, *advice.manage):
        text += f", above all {advice.binding_stock}"
    return f"{text}."


def proposal(advice: FisheryAdvice) -> str:
    checked = advice.proposal
    name = checked.targets[0].upper() + checked.targets[1:]
    if checked.can_be_met:
        text = f"{name} can be met together, to within {CLOSE_ENOUGH} B0."
    else:
        text = (
            f"{name} cannot be met together: at best, {checked.most_above} is "
            f"{checked.closest_gap:.2f} B0 above its target and {checked.most_below} as far below."
        )
    text += (
        f" Stopping when the first stock ({checked.first_reached}) reaches its target "
        f"{_loses(checked.profit_lost)}."
    )
    if checked.first_reached == checked.main_stock and advice.draws == 1:
        return text
    risk = 1 - checked.p_safe_by_main_stock
    text += (
        f" Fishing until {checked.main_stock} reaches its own "
        f"{_loses(checked.profit_lost_by_main_stock)}"
    )
    if risk in (0, 1):
        return f"{text}{', and takes a stock below its limit' if risk else ''}."
    return f"{text}, and the chance that a stock falls below its limit is {format_risk(risk)}."
