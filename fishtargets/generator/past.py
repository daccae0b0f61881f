"""What a realistic fishery has lived through: its effort, and each stock's good and bad years."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Floats
from fishtargets.generator.recipe import RealisticRecipe

# The last of these years is today. Before the first, all was steady.
YEARS = 30
# Shifts in where and how the fleet fishes last much longer than runs of recruitment do.
CATCHABILITY_PERSISTENCE = 0.9


def draw_efforts(recipe: RealisticRecipe, size: int, random: Generator) -> Floats:
    """
    By year and fishery, over the effort halfway through any change.

    A change goes at an even rate from the year that it began. Half are still going on, and the
    others took a random share of the time since.
    """
    chances, sizes, starts = random.spawn(3)
    changes, taken = chances.random((size, 2)).T
    change = np.where(changes < recipe.share_changed, recipe._draw("effort_change", sizes, size), 1)
    began = recipe._draw("change_began", starts, size)
    since_then = began - np.arange(YEARS)[::-1, None]
    done = np.clip(since_then / (began * np.clip(2 * taken, 0.01, 1)), 0, 1)
    efforts: Floats = np.exp(np.log(change) * (done - 0.5)).astype(np.float32)
    return efforts


def runs_of_years(log_sd: Floats, persistence: float, random: Generator) -> Floats:
    """Logarithms of factors, by year and stock. Each has this correlation with the one before."""
    if not log_sd.any():
        return np.zeros((YEARS, log_sd.size), dtype=np.float32)
    scores: Any = random.standard_normal((YEARS, log_sd.size), dtype=np.float32)
    scores[1:] *= math.sqrt(1 - persistence**2)
    for year in range(1, YEARS):
        scores[year] += persistence * scores[year - 1]
    scores *= log_sd.astype(np.float32)
    return np.asarray(scores)
