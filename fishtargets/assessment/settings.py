"""What `advise` is told apart from the sheet."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

from fishtargets.base.cells import Cell, Term, describe, read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import Problem, problem
from fishtargets.base.settings import BELOW_ONE, Checked, seed_number, setting
from fishtargets.base.vocabulary import (
    COST_SHARES,
    DEFAULT_LIMIT,
    DEFAULT_SAFETY,
    DEFAULT_SPREAD,
    DEFAULT_YEARS,
    MOST_YEARS,
)
from fishtargets.model.growth import GrowthModel, growth_model


def _cell(name: str, value: Any) -> Cell:
    """One that was read already is kept, so that settings can be copied."""
    is_read = isinstance(value, tuple) and all(isinstance(term, Term) for term in value)
    return cast("Cell", value) if is_read else read_cell(QUANTITIES[name], value)


@dataclass(frozen=True, kw_only=True)
class AssessmentOptions(Checked):
    """The settings that the assessment method alone takes."""

    exact: bool = setting(False)
    effort: float | None = setting(None, 0, 100)
    years: int = setting(DEFAULT_YEARS, 1, MOST_YEARS, whole=True)
    rebuild_years: int | None = setting(None, 1, MOST_YEARS, whole=True)
    yearly_change: float | None = setting(None, 0.01, 1, share=True)
    limit_ratio: float | None = setting(None, 0, 2)
    spread: float = setting(DEFAULT_SPREAD, 1, 10)
    discount_rate: float | None = setting(None, 0, 0.5)
    stock_elasticity: Cell = setting((), read=partial(_cell, "stock_elasticity"))
    price_flexibility: Cell = setting((), read=partial(_cell, "price_flexibility"))

    @property
    def changed(self) -> dict[str, Any]:
        """Those that are not at their defaults."""
        usual = vars(AssessmentOptions())
        return {
            name: describe(QUANTITIES[name], value) if isinstance(value, tuple) else value
            for name, value in vars(self).items()
            if value != usual[name]
        }


@dataclass(frozen=True, kw_only=True)
class Settings(Checked):
    """What `advise` is told apart from the sheet."""

    model: GrowthModel = setting("fox", read=growth_model)
    limit: float = setting(DEFAULT_LIMIT, 0, BELOW_ONE)
    safety: float = setting(DEFAULT_SAFETY, 0.5, 0.99)
    optimum_cost_share: Cell = setting((), read=partial(_cell, "optimum_cost_share"))
    current_cost_share: Cell = setting((), read=partial(_cell, "current_cost_share"))
    seed: int = setting(0, read=seed_number)
    assessment: AssessmentOptions = field(default_factory=AssessmentOptions)

    def _conflicts(self) -> Iterable[Problem]:
        if self.assessment.limit_ratio is not None and self.limit != DEFAULT_LIMIT:
            yield problem(
                "conflict", "give limit (B/B0) or limit_ratio (B/B_MSY), not both", name="limit"
            )

    @property
    def cost_shares(self) -> dict[str, Cell]:
        """Those that were given, by the column that they stand in for."""
        return {name: getattr(self, name) for name in COST_SHARES if getattr(self, name)}
