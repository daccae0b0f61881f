"""How a survey's cost share was reached, and what hangs on fixed costs, in words and tables."""

from collections.abc import Callable

from fishtargets.assessment.costs import LINES
from fishtargets.base.wording import format_amount, format_figures, format_risk
from fishtargets.reports.result import Part, Row, TextTable


def cost_sentence(costs: Row) -> str:
    counted = costs["fixed_costs_counted"]
    totals: dict[str, float] = {}
    for each in costs["lines"]:
        totals[each["line"]] = totals.get(each["line"], 0) + each["amount"]

    def listed(*roles: str, sign: str) -> str:
        lines = [name for name in LINES if name in totals and LINES[name] in roles]
        return f" {sign} ".join(f"{name} {format_amount(totals[name])}" for name in lines)

    roles = list(dict.fromkeys(LINES.values()))
    share = costs["effort_costs"] / costs["net_revenue"]
    text = (
        f"The cost share is {share:.0%}: ({listed(*roles[2 : 4 if counted else 3], sign='+')}) / "
        f"({listed(*roles[:2], sign='-')})."
    )
    if costs["cost_share_with_fixed_costs"] == costs["cost_share_without_fixed_costs"]:
        return f"{text} The survey has no fixed or capital costs."
    if counted:
        return (
            f"{text} Fixed and capital costs count, as they fall with effort if boats can leave. "
            "If none can, use --variable-costs-only."
        )
    return f"{text} Fixed and capital costs are left out, as if no boat could leave."


def cost_parts(costs: Row) -> list[Part]:
    rows = costs["advice"]
    columns = {
        "fishery": [row["fishery"] or "" for row in rows],
        "fixed and\ncapital costs": [
            ("counted" if row["fixed_costs_counted"] else "left out")
            + (", as above" if row["fixed_costs_counted"] == costs["fixed_costs_counted"] else "")
            for row in rows
        ],
        "cost\nshare": [f"{row['current_cost_share']:.0%}" for row in rows],
        "long-run effort,\nof today's": [f"{row['effort']:.0%}" for row in rows],
        "next year's\neffort": [_shown(row["next_effort"], "{:.0%}".format) for row in rows],
        "next year's\ncatch": [_shown(row["catch_advice"], format_figures) for row in rows],
        "highest\nyearly risk": [_shown(row["risk"], format_risk) for row in rows],
        "chance all settle\nabove their limits": [
            format_risk(row["p_safe"]) if row["risk"] is None else "" for row in rows
        ],
    }
    both = TextTable.filled(columns, ("fishery", "fixed and\ncapital costs"))
    lines = TextTable.of(
        ["line", "in the survey", "amount", "counts as"],
        [
            [e["line"], e["item"], format_amount(e["amount"]), e["counts_as"]]
            for e in costs["lines"]
        ],
        "llr",
    )
    compared = len({row["fixed_costs_counted"] for row in rows}) > 1
    return [
        Part(topics={"Costs": cost_sentence(costs)}, table=both if compared else None),
        Part("The survey's lines", lines, report_only=True),
    ]


def _shown(value: float | None, form: Callable[[float], str]) -> str:
    return "" if value is None else form(value)
