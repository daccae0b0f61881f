"""Running a pass over batches: on the workers, with progress, and saved so that it can resume."""

import io
import itertools
import time
import zipfile
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from fishtargets.commands.shared.drawn_batch import DrawnBatch
from fishtargets.generator.fisheries import Solved
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.surrogates.passes import Totals, merge
from fishtargets.surrogates.training import Work
from fishtargets.tables.batches import Batch
from fishtargets.tables.formats.files import replacing

SAVE_EVERY_SECONDS = 2.0


def run_pass(
    batches: Sequence[Batch | DrawnBatch],
    pool: Workers,
    folder: Path | None,
    progress: Progress | None,
    stage: str,
    work: Work,
    by_batch: bool,
) -> Totals:
    """Pieces are merged in order, so the sums are the same whoever did them."""
    path = folder / f"{stage}.npz" if folder else None
    totals = _load(path)
    pieces = (
        (i, piece) for i, batch in enumerate(batches) for piece in batch.pieces(pool.remote, stage)
    )
    rest = (
        () if "finished" in totals else itertools.islice(pieces, int(totals.get("pieces", 0)), None)
    )
    rows, saved_at = sum(batch.rows_in(stage) for batch in batches), time.monotonic()
    for more in pool.map(partial(_do_piece, work, by_batch, pool.remote), rest):
        merge(totals, _unpacked(io.BytesIO(more)) if isinstance(more, bytes) else more)
        if time.monotonic() - saved_at >= SAVE_EVERY_SECONDS:
            _save(path, totals)
            saved_at = time.monotonic()
        if progress:
            progress(stage, min(int(totals["rows"]), rows), rows)
    _save(path, {**totals, "finished": np.array(True)})
    if progress:
        progress(stage, rows, rows)
    return totals


def _do_piece(
    work: Work, by_batch: bool, pack: bool, item: tuple[int, Iterable[Solved]]
) -> Totals | bytes:
    """Counts are mostly zeros, so they are packed to cross a network."""
    index, piece = item
    sizes = []

    def counted(solved: Solved) -> Solved:
        sizes.append(solved.ratio.size)
        return solved

    totals = merge({}, work(map(counted, piece)), f"{index}/" if by_batch else "")
    merge(totals, {"pieces": 1, "rows": sum(sizes)})
    if not pack:
        return totals
    stream = io.BytesIO()
    np.savez_compressed(stream, **totals)  # type: ignore[arg-type]
    return stream.getvalue()


def _unpacked(file: Path | io.BytesIO) -> Totals:
    with np.load(file, allow_pickle=False) as saved:
        return dict(saved)


def _save(path: Path | None, totals: Totals) -> None:
    if path is not None:
        with replacing(path) as partial_file, partial_file.open("wb") as file:
            np.savez(file, **totals)  # type: ignore[arg-type]


def _load(path: Path | None) -> Totals:
    if path is None or not path.exists():
        return {}
    try:
        return _unpacked(path)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        return {}  # Damaged, so the pass is done again.
