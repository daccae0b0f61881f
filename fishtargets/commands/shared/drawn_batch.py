"""Fisheries that the workers draw for themselves, so that only counts travel."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fishtargets.generator.fisheries import CHUNK, PART, Solved, draw_chunk, simulate_chunk
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.generator.recipe import RealisticRecipe, Recipe
from fishtargets.model.growth import MODELS
from fishtargets.surrogates.passes import is_in_part
from fishtargets.surrogates.training import MOST_FOR_LEVELS

# A task's counts take about a megabyte however many fisheries it has, so long runs have long tasks.
_FEWEST_TASKS, _LONGEST_TASK = 30, 30 * PART


@dataclass(frozen=True)
class _Task:
    recipe: Recipe | RealisticRecipe
    model: str
    fisheries: int
    seed: int
    starts: range
    stage: str

    def __iter__(self) -> Iterator[Any]:
        """Only what the pass will use is solved."""
        recipe, model = self.recipe, MODELS[self.model]
        simulate: Any = simulate_chunk if isinstance(recipe, Recipe) else simulate_realistic
        for start in self.starts:
            label = np.arange(start, min(start + CHUNK, self.fisheries))
            if self.stage == "counting":
                yield simulate(recipe, model, self.fisheries, self.seed, start)
            elif self.stage == "finding levels" and isinstance(recipe, Recipe):
                drawn = draw_chunk(recipe, self.fisheries, self.seed, start)
                unsolved = (np.broadcast_to(np.nan, n) for n in (len(drawn), drawn.growth.size))
                by_fishery, by_stock = unsolved
                yield Solved(model, drawn, label, by_fishery, by_fishery, by_stock, by_stock)
            elif (held_out := is_in_part(label, "scoring")).any():
                yield simulate(recipe, model, self.fisheries, self.seed, start, held_out)


@dataclass(frozen=True)
class DrawnBatch:
    """It has the fisheries that `simulate` would write, and stands in for that batch."""

    recipe: Recipe | RealisticRecipe
    model: str
    fisheries: int
    seed: int
    warnings: list[str] = field(default_factory=list)

    @property
    def provenance(self) -> dict[str, Any]:
        made = {"model": self.model, "fisheries": self.fisheries, "seed": self.seed}
        name = f"{self.model} draws of seed {self.seed}"
        return {**made, "recipe": self.recipe.to_dict(), "name": name}

    @property
    def stamp(self) -> object:
        return self.provenance

    def _drawn_in(self, stage: str) -> int:
        return self.fisheries if stage == "counting" else min(self.fisheries, MOST_FOR_LEVELS)

    def rows_in(self, stage: str) -> int:
        """About how many stocks a pass goes through."""
        sizes = self.recipe.stock_count
        rows = self._drawn_in(stage) * (sizes.low + sizes.high) // 2
        return rows // 10 if stage == "scoring" else rows

    def pieces(self, portable: bool, stage: str) -> Iterator[_Task]:
        """Their size depends on the run alone, so the sums do not depend on the workers."""
        total = self._drawn_in(stage)
        size = min(PART * max(total // (_FEWEST_TASKS * PART), 1), _LONGEST_TASK)
        for first in range(0, total, size):
            starts = range(first, min(first + size, total), CHUNK)
            yield _Task(self.recipe, self.model, self.fisheries, self.seed, starts, stage)
