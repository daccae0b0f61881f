"""Advice for several fleets, in sentences and tables."""

from collections.abc import Sequence

import pandas as pd

from fishtargets.advice.results import FleetAdvice
from fishtargets.base.frames import records
from fishtargets.base.wording import format_figures, name_some
from fishtargets.commands.advise import summary as words
from fishtargets.commands.advise.money_parts import fleet_gains, headline
from fishtargets.reports.result import Part, Row, TextTable

_MOST_IN_A_TERMINAL = 12


def fleet_summary(
    advice: FleetAdvice, stocks: Sequence[Row], fleets: pd.DataFrame
) -> dict[str, str]:
    """These take the place of the topics for one effort."""
    efforts = f"{'As asked: ' * advice.asked}{efforts_by_fleet(advice, fleets)}."
    return {
        "Effort": f"{efforts} {headline(advice)}".strip(),
        "Fleets": _gains(advice, fleets),
        "Limit": words.yearly_risk(advice, stocks),
        "Chokes": _chokes(stocks, fleets),
    }


def span(efforts: "pd.Series[float]") -> str:
    least, most = f"{efforts.min():.0%}", f"{efforts.max():.0%}"
    return least if least == most else f"{least} to {most}"


def efforts_by_fleet(advice: FleetAdvice, fleets: pd.DataFrame) -> str:
    """Next year's and the long run's, as a phrase."""
    by_fleet = ", by fleet," * (not advice.asked)
    first = f"{span(fleets['next_effort'])} of today's effort{by_fleet}"
    if (abs(fleets["next_effort"] - fleets["effort"]) < 0.005).all():
        return f"{first} from {advice.advice_year or 'next year'}"
    return f"{first} {words.next_year(advice)}, and {span(fleets['effort'])} in the long run"


def _gains(advice: FleetAdvice, fleets: pd.DataFrame) -> str:
    said = (
        []
        if advice.asked
        else [
            f"One effort for all would be {advice.effort:.0%}, and each fleet is kept from "
            f"{advice.lowest_effort:.0%} to {advice.highest_effort:.0%} (--spread)."
        ]
    )
    if advice.gain_over_common_effort is not None and not advice.asked:
        gain = advice.gain_over_common_effort
        said.append(f"These efforts earn {gain:z.1%} more than one effort for all.")
    losers, when = (
        fleets[fleets["profit"] < fleets["profit_at_todays_effort"] - 1e-6],
        "the long run",
    )
    if advice.objective == "present_value":
        losers, when = fleets[fleets["gain"] < -1e-6], "present value"
    if losers.empty:
        return " ".join([*said, f"No fleet is worse off in {when} than at today's effort."])
    largest = losers.sort_values("revenue_share", ascending=False)["fleet"].tolist()
    said.append(f"Worse off in {when} than at today's effort: {name_some(largest, most=4)}.")
    if advice.cost_of_no_loser is not None:
        said.append(
            f"Leaving none worse off would cost {advice.cost_of_no_loser:.1%} of the profit."
        )
    elif not advice.asked:
        said.append("No safe efforts within the bounds were found that leave none worse off.")
    return " ".join(said)


def _chokes(stocks: Sequence[Row], fleets: pd.DataFrame) -> str:
    if all(stock["uncaught"] is None for stock in stocks):
        return "No stock's F is known, so no TAC can be set against F_MSY advice."

    def outcome(prefix: str) -> str:
        most = max(stock[f"{prefix}fleets_stopped"] for stock in stocks)
        first = [stock["stock"] for stock in stocks if stock[f"{prefix}fleets_stopped"] == most]
        left = sum(stock[f"{prefix}uncaught"] or 0 for stock in stocks)
        key = "f_msy_catch" if prefix else "catch_advice"
        total = sum(stock[key] for stock in stocks if stock["uncaught"] is not None)
        if left <= 1e-6 * total:
            return "every quota is caught"
        verb = "stops" if len(first) == 1 else "each stop"
        return (
            f"{name_some(first, most=3)} {verb} {most} of {len(fleets)} fleets, and "
            f"{left / total:.0%} of the TACs goes uncaught"
        )

    alike = fleets["next_effort"].max() - fleets["next_effort"].min() < 0.005
    return (
        f"If these TACs are shared as today's catch is, {outcome('')}. Under single-stock F_MSY "
        f"advice, {outcome('f_msy_')}."
    ) + ("" if alike else " For the advised efforts, quota must move between fleets.")


def fleet_parts(advice: FleetAdvice, stocks: Sequence[Row], fleets: pd.DataFrame) -> list[Part]:
    rows = records(fleets.sort_values("revenue_share", ascending=False, kind="stable"))
    remark = (
        "Profit is a percentage of the fleet's net revenue today. In brackets: at today's effort."
    )
    more = len(rows) - _MOST_IN_A_TERMINAL
    cut = f" {more} smaller fleets are in the report, and in --format json." if more > 0 else ""
    return [
        Part("", _efforts(rows[:_MOST_IN_A_TERMINAL]), remark=remark + cut, terminal_only=True),
        Part("Fleets", _efforts(rows), remark=remark, report_only=True, code="fleets"),
        Part("", fleet_gains(advice, rows[:_MOST_IN_A_TERMINAL]), terminal_only=True),
        Part("What each fleet gains", fleet_gains(advice, rows), report_only=True, code="fleets"),
        Part(
            "",
            _tacs(stocks),
            remark="Each fleet has today's share of the TACs, and stops at its first quota.",
        ),
        Part(
            "What stops each fleet, with today's shares",
            _stopped(rows),
            report_only=True,
            code="fleets",
        ),
    ]


def _efforts(rows: Sequence[Row]) -> TextTable:
    def percent(key: str) -> list[str]:
        return ["" if row[key] is None else f"{row[key]:z.0%}" for row in rows]

    def against_today(key: str) -> list[str]:
        pairs = zip(percent(key), percent(f"{key}_at_todays_effort"), strict=True)
        return [f"{advised} ({unchanged})" for advised, unchanged in pairs]

    columns = {
        "fleet": [row["fleet"] for row in rows],
        "share of\nrevenue": percent("revenue_share"),
        "next year's\neffort": percent("next_effort"),
        "long-run\neffort": percent("effort"),
        "profit\nnext year": against_today("next_profit"),
        "long-run\nprofit": against_today("profit"),
        "effort leaving\nnone worse off": percent("effort_with_no_loser"),
    }
    return TextTable.filled(columns, ("fleet",))


def _tacs(stocks: Sequence[Row]) -> TextTable | None:
    limited = [stock for stock in stocks if stock["uncaught"] is not None]
    columns = {"stock": [stock["stock"] for stock in limited]}
    for heading, key in (
        ("advised\nTAC", "catch_advice"),
        ("left\nuncaught", "uncaught"),
        ("fleets\nit stops", "fleets_stopped"),
        ("TAC at\nF_MSY", "f_msy_catch"),
        ("left uncaught\nat F_MSY", "f_msy_uncaught"),
        ("fleets it stops\nat F_MSY", "f_msy_fleets_stopped"),
    ):
        form = str if "stopped" in key else format_figures
        unit = stocks[0]["catch_unit"] if key in ("catch_advice", "f_msy_catch") else None
        columns[f"{heading}, {unit}" if unit else heading] = [form(stock[key]) for stock in limited]
    return TextTable.filled(columns, ("stock",)) if limited else None


def _stopped(rows: Sequence[Row]) -> TextTable:
    columns = {"fleet": [row["fleet"] for row in rows]}
    for prefix, words_for in (("", "advised TACs"), ("f_msy_", "TACs at F_MSY")):
        stocks, effort = f"{prefix}choke_stocks", f"{prefix}choke_effort"
        columns[f"choke stocks,\n{words_for}"] = [row[stocks] or "" for row in rows]
        columns[f"effort reached,\n{words_for}"] = [f"{row[effort]:.0%}" for row in rows]
    return TextTable.filled(columns, ["fleet", *list(columns)[1::2]])
