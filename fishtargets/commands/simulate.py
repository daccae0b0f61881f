"""`simulate`."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow.compute as pc
import pyarrow.parquet as pq

from fishtargets.base.settings import seed_number, whole_number
from fishtargets.commands.docstrings import documented
from fishtargets.generator.fisheries import CHUNK, MOST_FISHERIES, PART, simulate_chunk
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.generator.recipe import RealisticRecipe, Recipe, recipe_of
from fishtargets.model.growth import MODELS, growth_model
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.reports.result import Display, Row, display_sentence
from fishtargets.tables.batch_writing import check_replaceable, parquet_bytes, part_name, publish
from fishtargets.tables.formats.files import FilePath, check_ending, replacing, staging
from fishtargets.tables.recipes import chosen_recipe


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """
    What was written. `unprofitable` fisheries are in the batch, marked, with no effort.
    `resumed` were left by an interrupted run.
    """

    path: str
    model: str
    seed: int
    fisheries: int
    stocks: int
    unprofitable: int
    resumed: int


@documented()
def simulate(
    *,
    fisheries: int,
    seed: int,
    out: FilePath,
    model: str = "fox",
    recipe: Recipe | RealisticRecipe | FilePath | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """
    Draw random fisheries, solve each to its global optimum, and write them as Parquet.

    If it is interrupted, the same call resumes.

    Parameters
    ----------
    fisheries : int
        How many to draw.
    seed : int
        The same seed gives the same batch, whatever the workers.
    out : path
        The Parquet file to write. Over 100,000 fisheries make a folder of files, which
        `pandas.read_parquet` also opens.
    recipe : path, optional
        A TOML recipe, or "realistic"; by default the report's. In Python, also a `Recipe` or
        `RealisticRecipe`.

    Returns
    -------
    Simulation
        What was written.

    Examples
    --------
    >>> simulate(fisheries=100, seed=1, out="batch.parquet").fisheries
    100
    """
    total, seed = whole_number("fisheries", fisheries, 1, MOST_FISHERIES), seed_number(seed)
    name, pool = growth_model(model).name, Workers(workers, scheduler)
    settings = chosen_recipe(recipe)
    check_ending(out, ".parquet")
    check_replaceable(Path(out))
    count = -(-total // PART)
    made = {"model": name, "fisheries": total, "seed": seed, "recipe": settings.to_dict()}
    made["parts"] = count

    with staging(out, made) as folder, pool:
        parts = folder / "parts"
        paths = [parts / part_name(part) for part in range(count)]
        missing = [part for part, path in enumerate(paths) if not path.exists()]
        done = resumed = total - sum(min(PART, total - part * PART) for part in missing)
        parts.mkdir(exist_ok=True)
        work = partial(_simulate_part, made, PART, None if pool.remote else parts)
        for part, content in zip(missing, pool.map(work, missing), strict=True):
            if content is not None:
                _write(paths[part], content)
            done += min(PART, total - part * PART)
            if progress:
                progress("simulating", done, total)
        stocks, unprofitable = map(sum, zip(*map(_tally, paths), strict=True))
        for leftover in set(parts.iterdir()) - set(paths):  # From a worker that was killed.
            leftover.unlink(missing_ok=True)
        publish(parts if count > 1 else paths[0], Path(out).resolve(), folder / "replaced")
    return Simulation(
        path=str(out),
        model=name,
        seed=seed,
        fisheries=total,
        stocks=stocks,
        unprofitable=unprofitable,
        resumed=resumed,
    )


def _simulate_part(made: dict[str, Any], size: int, folder: Path | None, part: int) -> bytes | None:
    """Write one part into `folder`, or with none return it."""
    recipe, model = recipe_of(made["recipe"]), MODELS[made["model"]]
    total = made["fisheries"]
    starts = range(part * size, min((part + 1) * size, total), CHUNK)
    draw: Any = simulate_chunk if isinstance(recipe, Recipe) else simulate_realistic
    chunks = (draw(recipe, model, total, made["seed"], start) for start in starts)
    content = parquet_bytes(chunks, {**made, "part": part})
    if folder is None:
        return bytes(content)
    _write(folder / part_name(part), content)
    return None


def _write(path: Path, content: Any) -> None:
    with replacing(path) as partial_file:
        partial_file.write_bytes(content)


def _tally(path: Path) -> tuple[int, int]:
    """A part's stocks and unprofitable fisheries."""
    with pq.ParquetFile(path) as file:
        table = file.read(["fishery", "profitable"])
    idle = table["fishery"].filter(pc.invert(table["profitable"]))
    return table.num_rows, len(idle.unique())


def present(made: Simulation, given: Row) -> Display:
    words = (
        f"Wrote {made.fisheries:,} {made.model} fisheries ({made.stocks:,} stocks) to {made.path}. "
        f"{made.unprofitable:,} have no profitable effort."
    )
    if made.resumed:
        words += f" {made.resumed:,} were kept from an interrupted run."
    return display_sentence(vars(made), words)
