"""What `advise` is told apart from the sheet."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from fishtargets.base.cells import Cell
from fishtargets.base.settings import Checked, setting
from fishtargets.base.vocabulary import (
    COST_SHARES,
    DEFAULT_LIMIT,
    DEFAULT_SAFETY,
    DEFAULT_YEARS,
    MOST_YEARS,
)
from fishtargets.dynamics.growth import GrowthModel


@dataclass(frozen=True, kw_only=True)
class AssessmentOptions(Checked):
    """The settings that the assessment method alone takes."""

    exact: bool = setting(False)
    effort: float | None = setting(None, 0, 100)
    years: int = setting(DEFAULT_YEARS, 1, MOST_YEARS, whole=True)
    rebuild_years: int | None = setting(None, 1, MOST_YEARS, whole=True)
    yearly_change: float | None = setting(None, 0.01, 1, share=True)
    limit_ratio: float | None = setting(None, 0, 2)

    @property
    def changed(self) -> dict[str, Any]:
        """Those that are not at their defaults."""
        usual = vars(AssessmentOptions())
        return {name: value for name, value in vars(self).items() if value != usual[name]}


class Settings(NamedTuple):
    """What `advise` is told apart from the sheet."""

    model: GrowthModel
    limit: float = DEFAULT_LIMIT
    safety: float = DEFAULT_SAFETY
    optimum_cost_share: Cell = ()
    current_cost_share: Cell = ()
    seed: int = 0
    assessment: AssessmentOptions = AssessmentOptions()

    @property
    def cost_shares(self) -> dict[str, Cell]:
        """Those that were given, by the column that they stand in for."""
        return {name: getattr(self, name) for name in COST_SHARES if getattr(self, name)}
