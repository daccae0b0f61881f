"""The first page of the advice: all that a committee needs to decide."""

from collections.abc import Sequence

import pandas as pd

from fishtargets.advice.results import AssessedAdvice, FisheryAdvice, FleetAdvice, SheetAdvice
from fishtargets.base.sentences.advising import INFERRED_BY_NETWORK
from fishtargets.base.wording import format_figures, format_money, format_risk, name_some
from fishtargets.commands.advise import summary as words
from fishtargets.commands.advise import target_parts
from fishtargets.commands.advise.fleet_parts import efforts_by_fleet
from fishtargets.commands.advise.money_parts import headline
from fishtargets.commands.advise.status_parts import MARK, front_table, has_overfishing
from fishtargets.reports.result import Part, Row, lazy_plot

MOST_CAVEATS = 4
# Made-up data lead the caveats, then whatever leaves a stock unsafe, then guesses.
_FIRST = (
    *("example_origin", "cost_share_assumed", "fleet_costs_assumed", "revenue_invented"),
    *("safety_out_of_reach", "effort_unsafe", "rebuilding_too_slow", "rebuilding_out_of_reach"),
    *("risk_too_high", "risk_out_of_reach", "years_apart", "less_productive"),
    *("effort_too_slow", "weak_stock_overfished", "held_down", "recovery_not_banked"),
    *("fit_verdict", *sorted(INFERRED_BY_NETWORK, reverse=True), "revenue_inferred"),
)
_ALWAYS = (
    "Fleets are taken to be unable to target or avoid a stock. Forecasts beyond a year or two are "
    "rough."
)


def front_page(
    advice: SheetAdvice, advised: FisheryAdvice | None, stocks: Sequence[Row]
) -> list[Part]:
    said, plots = recommendation(advised, stocks, advice.fleets), {}
    if isinstance(advised, AssessedAdvice):
        table, more = front_table(advised, stocks), _money(advised, stocks)
        guessed = any(MARK in cell for row in table.rows for cell in row[1:])
        key = f"{MARK} Inferred, or worked out from a figure that was." if guessed else ""
        remark = key + " Overfishing is F above F_MSY." * any(map(has_overfishing, stocks))
        remark += " Risk is of being below the limit."
        if any(stock["below_limit_today"] for stock in stocks):
            remark += " Rebuilt is back above the limit, not yet at the target."
        shown = pd.DataFrame(stocks)
        plots["Kobe plot"] = lazy_plot(
            "fishtargets.reports.advice_plots", "kobe_arrows_figure", shown
        )
    else:
        table = target_parts.targets_table(stocks, in_report=True)
        more = target_parts.best_effort(stocks)
        remark = target_parts.table_key(stocks)
    return [
        Part(callout=said, text=[more] if more else (), report_only=True),
        Part("", table, remark=remark.strip(), report_only=True),
        Part(plots=plots, report_only=True, code="status"),
        Part("Main caveats", bullets=_caveats(advice, advised, stocks), report_only=True),
    ]


def recommendation(
    advised: FisheryAdvice | None, stocks: Sequence[Row], fleets: pd.DataFrame
) -> str:
    """What to do, and what follows."""
    if advised is None:
        return target_parts.overview(stocks)
    if isinstance(advised, AssessedAdvice):
        return _from_status(advised, stocks, fleets)
    if advised.effort_change is not None:
        effort = words.of_today(1 + advised.effort_change)
    else:
        share = advised.effort / advised.best_effort
        effort = f"{'' if share > 0.995 else f'{share:.0%} of '}the most profitable effort"
    first = f"The advice is {effort}"
    safe = f"the chance that every stock settles above its limit is {format_risk(advised.p_safe)}"
    if advised.draws == 1:
        safe = f"{'every' if advised.p_safe else 'not every'} stock settles on or above its limit"
    profit = (
        "" if advised.effort_change is None else words.profit_against_today(advised.profit_change)
    )
    if not (profit and words.is_comparable(advised.profit_change)):
        return f"{first}. {words.sentence(safe)}" + (
            f", and {profit[0].lower()}{profit[1:]}" if profit else "."
        )
    return f"{first}. {profit[:-1]}, and {safe}."


def _from_status(advised: AssessedAdvice, stocks: Sequence[Row], fleets: pd.DataFrame) -> str:
    if isinstance(advised, FleetAdvice):
        effort = efforts_by_fleet(advised, fleets)
    else:
        effort = words.efforts(advised, stocks)
    first = (
        f"{'This option, which is not the advice,' if advised.asked else 'The advice'} is {effort}"
    )
    catches = [stock["catch_advice"] for stock in stocks]
    if None not in catches:
        total = f"{format_figures(sum(catches))} {stocks[0]['catch_unit'] or ''}"
        first += f", with a total catch {words.next_year(advised)} of {total.strip()}"
    return f"{first}. {headline(advised)}".strip()


def _money(advised: AssessedAdvice, stocks: Sequence[Row]) -> str:
    valued = [stock for stock in stocks if stock["landed_value"] and stock["catch"]]
    if not valued:
        return ""
    today = sum(stock["landed_value"] for stock in valued)
    ahead = sum(stock["landed_value"] * stock["catch_advice"] / stock["catch"] for stock in valued)
    left_out = [
        s["stock"] for s in stocks if s["revenue_share"] and not (s["landed_value"] and s["catch"])
    ]
    currency = stocks[0]["currency"]
    return (
        f"At today's prices, landings {words.next_year(advised)} are worth "
        f"{format_money(ahead, currency)}, "
        f"against {format_money(today, currency)} today"
        + ("" if currency else ", in the money of the sheet")
        + (f". That leaves out {name_some(left_out, most=4)}." if left_out else ".")
    )


def _caveats(
    advice: SheetAdvice, advised: FisheryAdvice | None, stocks: Sequence[Row]
) -> list[str]:
    def rank(said: str) -> int:
        code = getattr(said, "code", "")
        return _FIRST.index(code) if code in _FIRST else len(_FIRST)

    name = stocks[0].get("fishery")
    own = [w for w in advice.warnings if getattr(w, "facts", {}).get("fishery", name) == name]
    ranked = sorted([*(note for note in advice.notes if rank(note) == 0), *own], key=rank)
    rest = len(ranked) - MOST_CAVEATS
    last = _ALWAYS if advised is not None else target_parts.lookup_caution(stocks)
    more = [f"{rest} more {'is' if rest == 1 else 'are'} under All warnings."] if rest > 0 else []
    return [*ranked[:MOST_CAVEATS], last, *more]
