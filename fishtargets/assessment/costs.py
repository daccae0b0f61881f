"""Today's cost share, from an economic survey's lines as Pascoe et al. (2015) count them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import Problem, problem

REVENUE, OFF_REVENUE = "revenue", "taken from revenue"
VARIABLE, FIXED = "variable cost of effort", "fixed or capital cost"
LINES = {
    "revenue": REVENUE,
    **dict.fromkeys(("crew", "marketing"), OFF_REVENUE),
    **dict.fromkeys(("fuel", "repairs", "other variable"), VARIABLE),
    **dict.fromkeys(("fixed", "depreciation", "capital"), FIXED),
}


class SurveyLine(NamedTuple):
    """`item` is the survey's own name for it."""

    line: str
    item: str
    amount: float


@dataclass(frozen=True)
class Accounts:
    """
    Crew and marketing rise and fall with revenue, so come off it. The rest go with effort, though
    fixed and capital costs do so only if boats can leave.

    >>> amounts = {"revenue": 1000, "crew": 300, "fuel": 210, "fixed": 140}
    >>> accounts = Accounts(tuple(SurveyLine(name, name, amounts[name]) for name in amounts))
    >>> accounts.cost_share(fixed=True), accounts.cost_share(fixed=False)
    (0.5, 0.3)
    """

    lines: tuple[SurveyLine, ...]

    def by_line(self) -> dict[str, list[SurveyLine]]:
        """Several of a survey's items may make up one line."""
        lines = dict.fromkeys(each.line for each in self.lines)
        return {line: [each for each in self.lines if each.line == line] for line in lines}

    def total(self, role: str) -> float:
        return sum(each.amount for each in self.lines if LINES[each.line] == role)

    @property
    def net_revenue(self) -> float:
        return self.total(REVENUE) - self.total(OFF_REVENUE)

    def effort_costs(self, fixed: bool) -> float:
        return self.total(VARIABLE) + (self.total(FIXED) if fixed else 0)

    def cost_share(self, fixed: bool) -> float:
        return self.effort_costs(fixed) / self.net_revenue

    def problems(self) -> Iterator[Problem]:
        most = QUANTITIES["current_cost_share"].maximum
        if not self.total(REVENUE):
            yield problem("no_revenue", "a line for revenue is needed, above 0")
        elif self.net_revenue <= 0:
            text = "crew and marketing take all the revenue. Check that the lines are in one unit"
            yield problem("no_net_revenue", text)
        elif not self.total(VARIABLE):
            text = "a line for fuel, repairs or other variable costs is needed, above 0"
            yield problem("no_effort_costs", text)
        elif not 0.01 <= (share := self.cost_share(fixed=True)) <= most:
            times = "under 0.01" if share < 0.01 else f"{share:,.1f}"
            yield problem(
                "unlikely_costs",
                f"costs come to {times} times net revenue, and must be from 0.01 to {most} times "
                "it. Check that the lines are in one unit, and for the same boats",
            )


@dataclass(frozen=True)
class Survey:
    source: str
    accounts: Accounts
    warnings: list[str]
    notes: list[str]
