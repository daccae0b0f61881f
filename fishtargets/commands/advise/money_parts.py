"""What advice from status gains and costs, in the sheet's currency where it has one."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishtargets.advice.results import AssessedAdvice, Doubt, SheetAdvice
from fishtargets.advice.routing import cell_ends
from fishtargets.assessment.case import fishery_rows
from fishtargets.assessment.costs import REVENUE, Survey
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Sheet
from fishtargets.base.wording import format_money
from fishtargets.generator.recipe import NET_REVENUE_SHARE
from fishtargets.reports.result import Part, Row, TextTable
from fishtargets.tables.revenues import landed_values

# A gain or loss under this share of today's net revenue is not worth a sentence.
_MOST_CHANGE = 20
_SLIGHT = 0.0005
_DOUBTS = {
    "as_advised": "as the advice assumes",
    "stock_elasticity": "catch rates hold up as stocks fall (elasticity {:g})",
    "price_flexibility": "prices rise as landings fall (flexibility {:g})",
    "lower_costs": "costs are {:.0%} of those given",
    "higher_costs": "costs are {:.0%} of those given",
    "shared_food": "stocks eat {:.0%} of each other's recovery",
    "discount_rate": "effort is chosen for present value at {:.0%}",
}


def in_currency(advice: SheetAdvice, sheet: Sheet, survey: Survey | None) -> SheetAdvice:
    """With each fishery's net revenue and present value, where its landings have a value."""
    if advice.paths.empty:
        return advice
    values, currency = landed_values(sheet)
    landed, kept = np.array(values, dtype=float), cell_ends(sheet, "net_revenue_share").mean(axis=0)
    shares, fleets = advice.stocks["revenue_share"].to_numpy(dtype=float), advice.fleets
    rows_of, fisheries, notes = fishery_rows(sheet), [], list(advice.notes)
    for advised in advice.fisheries:
        rows = rows_of[advised.fishery]
        valued, stated = rows[landed[rows] > 0], kept[rows][kept[rows] > 0]
        if isinstance(advised, AssessedAdvice) and shares[valued].sum() > 0:
            usual = stated.mean() if stated.size else NET_REVENUE_SHARE
            if not stated.size and survey is not None:
                usual = survey.accounts.net_revenue / survey.accounts.total(REVENUE)
            elif not stated.size:
                notes.append(
                    notice("money_at_usual_net_share", fishery=advised.fishery, share=usual)
                )
            revenue = landed[valued].sum() / shares[valued].sum()
            net = float(revenue * shares[rows] @ np.nan_to_num(kept[rows], nan=usual))
            # A steady gain is worth this many years of it, the first of them undiscounted.
            years = 1 + 1 / advised.discount_rate if advised.discount_rate else np.nan
            value = None if np.isnan(years) else years * net * advised.gain
            advised = replace(
                advised, net_revenue=net, currency=currency or None, present_value=value
            )
            if len(fleets):
                own = net * fleets["revenue_share"]
                fleets = fleets.assign(net_revenue=own, present_value=years * own * fleets["gain"])
        fisheries.append(advised)
    return replace(advice, fisheries=fisheries, fleets=fleets, notes=notes)


def _percent(share: float) -> str:
    return f"{share:.1%}" if 0 < share < 0.0095 else f"{share:.0%}"


def _money(amount: float, advice: AssessedAdvice) -> str:
    """Two figures are all that it deserves."""
    text = format_money(float(f"{abs(amount):.2g}"), advice.currency or "")
    return re.sub(r"\.0+\b|(?<=\.\d)0\b", "", text)


def _amount(share: float, advice: AssessedAdvice) -> str:
    """The size of a share of today's net revenue."""
    if advice.net_revenue is None:
        return _percent(abs(share))
    return _money(share * advice.net_revenue, advice)


def _signed(share: float, advice: AssessedAdvice) -> str:
    return f"a {'loss' if share < 0 else 'gain'} of {_amount(share, advice)}"


def in_year(advice: AssessedAdvice, year: int) -> str:
    """Year 1 is that of the advice."""
    return f"year {year}" if advice.advice_year is None else str(advice.advice_year + year - 1)


def headline(advice: AssessedAdvice) -> str:
    """The way there and the gain, against today's effort."""
    if max(abs(advice.gain_lower), abs(advice.gain_upper), advice.deepest_loss) < _SLIGHT:
        return ""
    unit = " of today's net revenue" if advice.net_revenue is None else ""
    way = "no year's profit is less"
    if advice.deepest_loss >= _SLIGHT:
        ending = "that is never repaid"
        if advice.payback_years == 0:
            ending = "that follows earlier gains"
        elif advice.payback_years is not None:
            ending = f"that is repaid by {in_year(advice, advice.payback_years)}"
        less = f"{_amount(advice.deepest_loss, advice)}{unit}"
        way, unit = f"profit is {less} less in the worst year, {ending}", ""
    said = (
        f"Against today's effort, if the model is right, {way}, and the "
        f"net {'loss' if advice.gain < 0 else 'gain'} is {_amount(advice.gain, advice)}{unit} "
        f"a year (discounted at {advice.discount_rate * 100:.3g}%)."
    )
    if advice.gain_upper - advice.gain_lower < _SLIGHT:
        return said
    ends = [_signed(end, advice) for end in (advice.gain_lower, advice.gain_upper)]
    span = f"the 90% range is from {ends[0]} to {ends[1]}"
    if advice.gain_lower < 0 <= advice.gain:
        chance = max(round(advice.p_loss * 20) / 20, 0.05)
        return f"{said} But it may be a loss: the chance is about {chance:.0%}, and {span}."
    return f"{said} Allowing for the doubts, {span}."


def more_on_money(advice: AssessedAdvice, long_run: str) -> str:
    """`long_run` is the sentence on long-run profit."""
    said = []
    if advice.present_value is not None and abs(advice.gain) >= _SLIGHT:
        said.append(
            f"That {'loss' if advice.gain < 0 else 'gain'} is {_percent(abs(advice.gain))} of "
            "today's net revenue, and "
            f"{_money(advice.present_value, advice)} in present value."
        )
    lower, upper = advice.profit_change_lower, advice.profit_change_upper
    # Where today's effort may make next to nothing, a ratio to its profit has no useful end.
    if (
        long_run
        and lower is not None
        and upper is not None
        and lower + 0.005 <= upper < _MOST_CHANGE
    ):
        long_run = f"{long_run[:-1]} (a change of {lower:+z.0%} to {upper:+z.0%})."
    said.append(long_run)
    if (paid := advice.paid_by_consumers) is not None and abs(paid) >= _SLIGHT:
        amount = _amount(paid, advice) + " of today's net revenue" * (advice.net_revenue is None)
        if paid < 0:
            said.append(f"Consumers gain too, by {amount} a year in lower prices.")
        else:
            part = ""
            if advice.gain > 0:
                part = ", more than the whole gain"
                part = part if paid > advice.gain else f", {paid / advice.gain:.0%} of the gain"
            said.append(f"Consumers pay {amount} a year in higher prices{part}.")
    if advice.objective == "present_value" and not advice.asked:
        said.append("Effort was chosen for its present value.")
    return " ".join(filter(None, said))


def doubt_parts(advice: AssessedAdvice) -> list[Part]:
    def change(doubt: Doubt) -> str:
        return "" if doubt.profit_change is None else f"{doubt.profit_change:+z.0%}"

    doubts = advice.doubts
    columns = {
        "if": [_DOUBTS[each.doubt].format(each.value) for each in doubts],
        "most profitable\neffort": [f"{each.best_effort:.0%}" for each in doubts],
        "long-run\nprofit": [change(each) for each in doubts],
        "gain in\npresent value": [f"{each.gain:+z.1%}" for each in doubts],
    }
    remark = (
        "The effort ignores the limits. The last two columns are for keeping to the advice, "
        "against today's effort. The gain is a yearly share of today's net revenue."
    )
    if len({each.profit_change is None for each in doubts}) > 1:
        remark += " A blank means that today's effort would make no profit in the long run."
    table = TextTable.filled(columns, ("if",))
    return [Part("What each doubt does", table, remark=remark, on_request=True)] if doubts else []


def fleet_gains(advice: AssessedAdvice, fleets: Sequence[Row]) -> TextTable:
    def money(amount: float | None) -> str:
        return "" if amount is None else "-" * (amount < 0) + _money(amount, advice)

    def gain(fleet: Row) -> str:
        ends = [f"{fleet[f'gain{end}']:+z.0%}" for end in ("", "_lower", "_upper")]
        return ends[0] if ends[1] == ends[2] else "{} ({} to {})".format(*ends)

    def deepest(fleet: Row) -> str:
        if fleet["deepest_loss"] < _SLIGHT:
            return "none"
        net = fleet.get("net_revenue")
        return money(net * fleet["deepest_loss"]) if net else _percent(fleet["deepest_loss"])

    def payback(fleet: Row) -> str:
        years = fleet["payback_years"]
        return "never" if years is None else in_year(advice, int(years)) if years else "at once"

    columns = {
        "fleet": [fleet["fleet"] for fleet in fleets],
        "yearly gain, discounted,\nof its net revenue": list(map(gain, fleets)),
        "present\nvalue": [money(fleet.get("present_value")) for fleet in fleets],
        "deepest loss\nin a year": list(map(deepest, fleets)),
        "pays\nback": list(map(payback, fleets)),
    }
    return TextTable.filled(columns, ("fleet",))
