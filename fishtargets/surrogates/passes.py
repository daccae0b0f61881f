"""
Passes over batches of fisheries: where the pieces come from, and what a worker makes of each.

Each pass gives flat *totals* that merge across pieces, so memory stays constant and a run can be
saved part way.
"""

import io
import itertools
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Flags, Integers
from fishtargets.base.errors import bad_input
from fishtargets.generator.fisheries import (
    CHUNK,
    PART,
    Fisheries,
    SlowDraws,
    Solved,
    draw_chunk,
    simulate_chunk,
    solve,
)
from fishtargets.generator.realistic import SolvedFromToday, simulate_realistic
from fishtargets.generator.recipe import RealisticRecipe, Recipe
from fishtargets.model.growth import MODELS
from fishtargets.networks.structure import REALISTIC, REPORT
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.surrogates.bundle import Bundle
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.levels import Levels, Spread

_Solved = TypeVar("_Solved", Solved, SolvedFromToday)
Totals = dict[str, NDArray[Any]]
Work = Callable[[Iterable[Solved]], Totals]

SAVE_EVERY_SECONDS = 2.0
# A run with no batch on disk finds its levels in this many fisheries, and is scored within them.
MOST_FOR_LEVELS = 1_000_000
# Finding levels in up to this many stocks keeps 13 to 20 bytes of each, to save drawing it again.
_MOST_KEPT_STOCKS = 15_000_000
# A task's counts take about a megabyte however many fisheries it has, so long runs have long tasks.
_FEWEST_TASKS, _LONGEST_TASK = 30, 30 * PART
# Tenths of the fisheries. Stocks of one fishery share its effort, so they are never split up.
_TENTHS = {"fitting": range(8), "sizing": range(8, 9), "scoring": range(9, 10), "all": range(10)}


def is_in_part(label: Integers, part: str) -> Flags:
    """By a hash of the fisheries' labels."""
    scrambled = label.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    tenth = ((scrambled >> np.uint64(32)) * np.uint64(10)) >> np.uint64(32)
    return (tenth >= _TENTHS[part].start) & (tenth < _TENTHS[part].stop)


def part_of(solved: _Solved, part: str) -> _Solved:
    """The profitable fisheries that belong to one part."""
    return solved.only(is_in_part(solved.label, part) & (solved.effort > 0))


def merge(totals: Totals, more: Mapping[str, Any], prefix: str = "") -> Totals:
    for name, values in more.items():
        combine = {"least": np.minimum, "greatest": np.maximum}.get(name.rpartition("/")[2], np.add)
        key = prefix + name
        totals[key] = combine(totals[key], values) if key in totals else np.asarray(values)
    return totals


def section(totals: Totals, prefix: str) -> Totals:
    return {key.removeprefix(prefix): v for key, v in totals.items() if key.startswith(prefix)}


def spread_totals(chunks: Iterable[Solved]) -> Totals:
    totals: Totals = {}
    for solved in chunks:
        merge(totals, vars(Spread.of(solved)))
    return totals


def count_totals(levels: Levels, chunks: Iterable[Solved]) -> Totals:
    totals: Totals = {}
    for solved in chunks:
        for part in ("fitting", "sizing"):
            counts = Counts.of(part_of(solved, part), levels)
            if part == "sizing":  # These only size the trees, and zeros take no room in a bundle.
                counts.families.fill(0)
            merge(totals, vars(counts), f"{solved.model.name}/{part}/")
    return totals


def score_totals(cards: Mapping[str, Any], part: str, chunks: Iterable[Solved]) -> Totals:
    """`cards` are keyed by the model's name, perhaps followed by a slash and more."""
    totals: Totals = {}
    for solved in chunks:
        chosen = part_of(solved, part)
        for key, card in cards.items():
            if key.partition("/")[0] == solved.model.name and chosen.ratio.size:
                merge(totals, card.totals(chosen), f"{key}/")
    return totals


class Source(Protocol):
    """A batch on disk, or one that is drawn as it is needed."""

    @property
    def provenance(self) -> Mapping[str, Any]: ...

    @property
    def recipe(self) -> Recipe | RealisticRecipe | None: ...

    def rows_in(self, stage: str) -> int: ...

    def pieces(self, portable: bool, stage: str) -> Iterator[Iterable[Solved]]: ...


def check_network(batches: Sequence[Source], bundle: Bundle | None) -> None:
    """Refuse fisheries that are not all for one network, or not for this bundle's."""
    by_network = {
        (REALISTIC if isinstance(batch.recipe, RealisticRecipe) else REPORT).name: batch
        for batch in batches
    }
    if len(by_network) > 1:
        names = [by_network[each.name].provenance["name"] for each in (REALISTIC, REPORT)]
        raise bad_input(
            "networks_differ",
            f"{names[0]} holds realistic fisheries and {names[1]} the report's kind, which are "
            "for different networks. Train a bundle on each",
            batches=names,
        )
    (network,) = by_network
    if bundle and bundle.structure.name != network:
        raise bad_input(
            "networks_differ",
            f"{bundle.name} holds the {bundle.structure.name} network, but these fisheries are for "
            f"the {network} one",
            bundles=[bundle.name],
        )


@dataclass(frozen=True)
class _Kept:
    """From finding levels, by the start of a chunk. Another process fills only its own copy."""

    slow_draws: dict[int, SlowDraws] = field(default_factory=dict)
    held_out: dict[int, Fisheries] = field(default_factory=dict)


@dataclass(frozen=True)
class _Task:
    batch: "DrawnBatch"
    starts: range
    stage: str
    kept: _Kept | None

    def __iter__(self) -> Iterator[Any]:
        """Only what the pass will use is solved."""
        recipe, model = self.batch.recipe, MODELS[self.batch.model]
        total, seed = self.batch.fisheries, self.batch.seed
        simulate: Any = simulate_chunk if isinstance(recipe, Recipe) else simulate_realistic
        for start in self.starts:
            label = np.arange(start, min(start + CHUNK, total))
            if self.stage == "counting":
                known = self.kept.slow_draws.pop(start, None) if self.kept else None
                if known and isinstance(recipe, Recipe):
                    yield solve(model, draw_chunk(recipe, total, seed, start, known), label)
                else:
                    yield simulate(recipe, model, total, seed, start)
            elif self.stage == "finding levels" and isinstance(recipe, Recipe):
                drawn = draw_chunk(recipe, total, seed, start)
                if self.kept:
                    self.kept.slow_draws[start] = drawn.slow_draws()
                    self.kept.held_out[start] = drawn.only(is_in_part(label, "scoring"))
                by_fishery = np.broadcast_to(np.nan, len(drawn))
                by_stock = np.broadcast_to(np.nan, drawn.growth.size)
                yield Solved(model, drawn, label, by_fishery, by_fishery, by_stock, by_stock)
            elif (held_out := is_in_part(label, "scoring")).any():
                if self.kept and start in self.kept.held_out:
                    yield solve(model, self.kept.held_out.pop(start), label[held_out])
                else:
                    yield simulate(recipe, model, total, seed, start, held_out)


@dataclass(frozen=True)
class DrawnBatch:
    """The fisheries that `simulate` would write. Workers draw them, so that only counts travel."""

    recipe: Recipe | RealisticRecipe
    model: str
    fisheries: int
    seed: int
    _kept: _Kept = field(default_factory=_Kept, compare=False, repr=False)

    @property
    def provenance(self) -> dict[str, Any]:
        made = {"model": self.model, "fisheries": self.fisheries, "seed": self.seed}
        name = f"{self.model} draws of seed {self.seed}"
        return {**made, "recipe": self.recipe.to_dict(), "name": name}

    def drawn_in(self, stage: str) -> int:
        return self.fisheries if stage == "counting" else min(self.fisheries, MOST_FOR_LEVELS)

    def rows_in(self, stage: str) -> int:
        """About how many stocks a pass goes through."""
        sizes = self.recipe.stock_count
        rows = self.drawn_in(stage) * (sizes.low + sizes.high) // 2
        return rows // 10 if stage == "scoring" else rows

    def pieces(self, portable: bool, stage: str) -> Iterator[_Task]:
        """Their size depends on the run alone, so the sums do not depend on the workers."""
        total = self.drawn_in(stage)
        size = min(PART * max(total // (_FEWEST_TASKS * PART), 1), _LONGEST_TASK)
        kept = self._kept if self.rows_in("finding levels") <= _MOST_KEPT_STOCKS else None
        for first in range(0, total, size):
            yield _Task(self, range(first, min(first + size, total), CHUNK), stage, kept)


def overlap(first: Mapping[str, Any], second: Mapping[str, Any]) -> str | None:
    """Why two batches are not independent, if they are not."""
    if "seed" in first and all(first[key] == second.get(key) for key in ("model", "seed")):
        return f"were both drawn with seed {first['seed']}"
    if first.get("fingerprint", "") == second.get("fingerprint"):
        return "begin with the same fisheries"
    return None


@dataclass(frozen=True)
class Passes:
    """`save` keeps a stage's totals so far and `load` gives them back, so that a run can resume."""

    batches: Sequence[Source]
    pool: Workers = field(default_factory=Workers)
    progress: Progress | None = None
    save: Callable[[str, bytes], None] | None = None
    load: Callable[[str], bytes] | None = None

    def run(self, stage: str, work: Work, by_batch: bool = False) -> Totals:
        """
        Pieces are merged in order, so the sums are the same whoever did them. With `by_batch`,
        each key starts with its batch's number.
        """
        totals, remote = self._saved(stage), self.pool.remote
        pieces = (
            (f"{index}/" if by_batch else "", piece)
            for index, batch in enumerate(self.batches)
            for piece in batch.pieces(remote, stage)
        )
        done = int(totals.get("pieces", 0))
        rest = () if "finished" in totals else itertools.islice(pieces, done, None)
        rows, saved_at = sum(batch.rows_in(stage) for batch in self.batches), time.monotonic()
        for more in self.pool.map(partial(_do_piece, work, remote), rest):
            merge(totals, _unpacked(more) if isinstance(more, bytes) else more)
            if self.save and time.monotonic() - saved_at >= SAVE_EVERY_SECONDS:
                self.save(stage, _packed(totals, np.savez))
                saved_at = time.monotonic()
            if self.progress:
                self.progress(stage, min(int(totals["rows"]), rows), rows)
        if self.save:
            self.save(stage, _packed({**totals, "finished": np.array(True)}, np.savez))
        if self.progress:
            self.progress(stage, rows, rows)
        return totals

    def _saved(self, stage: str) -> Totals:
        try:
            return _unpacked(self.load(stage)) if self.load else {}
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return {}  # Not begun, or damaged, so the whole pass is done.


def _do_piece(work: Work, remote: bool, item: tuple[str, Iterable[Solved]]) -> Totals | bytes:
    """Counts are mostly zeros, so they are compressed to cross a network."""
    # Once it has freed a block this large, glibc reuses a chunk's memory for the next, where it
    # would have asked the system for fresh pages.
    np.empty(30 << 20, dtype=np.uint8)
    prefix, piece = item
    sizes = []

    def counted(solved: Solved) -> Solved:
        sizes.append(solved.ratio.size)
        return solved

    totals = merge({}, work(map(counted, piece)), prefix)
    merge(totals, {"pieces": 1, "rows": sum(sizes)})
    return _packed(totals, np.savez_compressed) if remote else totals


def _packed(totals: Totals, write: Callable[..., None]) -> bytes:
    write(stream := io.BytesIO(), **totals)
    return stream.getvalue()


def _unpacked(content: bytes) -> Totals:
    with np.load(io.BytesIO(content), allow_pickle=False) as saved:
        return dict(saved)
