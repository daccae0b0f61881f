"""The analyst's commands."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from typing import Any

import click

import fishtargets
from fishtargets.base.frames import records
from fishtargets.base.vocabulary import CELL_INPUTS
from fishtargets.cli import options
from fishtargets.cli.terminal import Row, columns, emit, paragraph, progress_bars

_METHODS = {
    "network": "network",
    "share_trees": "trees by share",
    "tree": "one tree",
    "linear": "linear regression",
    "default": "1.2 B_MSY",
}
_SCORES = {
    "R2": ("r2", ".3f"),
    "RMSE": ("rmse", ".3f"),
    "90% interval\ncovers": ("coverage", ".1%"),
    "profit lost\nto optimum": ("profit_lost", ".1%"),
    "gained on\n1.2 B_MSY": ("profit_over_default", ".1%"),
}
_batch_model = click.option(
    "--model", metavar="[fox|schaefer]", help="For a batch with no model column."
)


@click.command()
@click.option(
    "--example", metavar="NAME", default="generic", help="generic, high-cost-trawl or small-scale."
)
@click.option("--around", metavar="SHEET", help="Narrow it to fisheries like this sheet's.")
@click.option("--optimum-cost-share", metavar="V", help="For a sheet with no cost share.")
@click.option("--out", metavar="FILE", help="Also write it to this TOML file.")
@options.together(options.model, options.reading, options.form)
def recipe(form: str, **given: Any) -> None:
    """A recipe to edit, or one narrowed around a sheet."""
    from fishtargets.tables.recipes import recipe_text

    made = fishtargets.recipe(**given)
    settings = made.to_dict()
    rows = [
        {"input": name, "setting": key, "value": value}
        for name, part in settings.items()
        for key, value in (part.items() if isinstance(part, dict) else [("", part)])
    ]
    emit(form, settings, rows, lambda: recipe_text(made).splitlines())


@click.command()
@click.option("--fisheries", type=int, required=True, help="How many fisheries to draw.")
@click.option("--seed", type=int, required=True, help="The same seed gives the same batch.")
@click.option("--out", metavar="PATH", required=True, help="The Parquet file or folder to write.")
@options.model
@click.option("--recipe", metavar="FILE", help="A TOML recipe, in place of the generic one.")
@options.together(options.workers, options.form)
def simulate(form: str, **given: Any) -> None:
    """
    Draw random fisheries and solve each one.

    If it is interrupted, the same command resumes.
    """
    with progress_bars() as progress:
        made = asdict(fishtargets.simulate(progress=progress, **given))
    words = (
        "Wrote {fisheries:,} {model} fisheries ({stocks:,} stocks) to {path}. "
        "{unprofitable:,} have no profitable effort."
    ) + " {resumed:,} were kept from an interrupted run." * bool(made["resumed"])
    emit(form, made, [made], lambda: [paragraph(words.format(**made))])


@click.command()
@click.argument("batches", metavar="BATCH...", nargs=-1, required=True)
@click.option("--out", metavar="FILE", required=True, help="The bundle to write.")
@click.option("--update", metavar="BUNDLE", help="Add the batches to this bundle's.")
@click.option("--edges", metavar="BUNDLE", help="Use this bundle's level edges.")
@options.together(_batch_model, options.workers, options.form)
def train(form: str, **given: Any) -> None:
    """
    Learn a bundle from batches, and score it.

    A BATCH comes from `simulate`, or is another simulator's CSV or Parquet. `shipped` names the
    shipped bundle. If training is interrupted, the same command resumes.
    """
    with progress_bars() as progress:
        scores = fishtargets.train(progress=progress, **given)
    rows = records(scores)
    whole = {"bundle": given["out"], "scores": rows, "warnings": scores.attrs["warnings"]}
    emit(form, whole, rows, lambda: [paragraph(f"Wrote {given['out']}."), *_score_lines(rows)])


@click.command()
@click.argument("bundle", required=False)
@options.form
def info(bundle: str | None, form: str) -> None:
    """Where a bundle came from, and its scores."""
    found = fishtargets.info(bundle)
    emit(form, found, found["scores"], lambda: _info_lines(found))


@click.command()
@click.argument("first")
@click.argument("second", required=False)
@click.option("--batch", metavar="PATH", help="Also score both bundles on this batch.")
@click.option("--model", metavar="[fox|schaefer]", help="Compare only this growth model.")
@options.form
def compare(form: str, **given: Any) -> None:
    """
    Where two bundles' advice differs.

    SECOND is the shipped bundle unless it is given.
    """
    found = fishtargets.compare(**given)
    rows, scores = records(found.differences), records(found.scores)
    whole = {"differences": rows, "scores": scores, "warnings": found.warnings}
    emit(form, whole, rows, lambda: [*_difference_lines(rows), *_score_lines(scores)])


def _score_lines(scores: Sequence[Row]) -> Iterator[str]:
    for (model, bundle), group in groupby(scores, lambda row: (row["model"], row.get("bundle"))):
        rows = list(group)
        count = f"{rows[0]['scored_fisheries']:,}"
        yield ""
        if bundle:
            yield paragraph(f"{model.title()}: {bundle} on {count} fisheries")
        else:
            yield (
                f"{model.title()}: fitted to {rows[0]['fitted_fisheries']:,} fisheries, "
                f"scored on {count} others"
            )
        cells = (
            [_METHODS[row["method"]]]
            + ["" if row[k] is None else format(row[k], style) for k, style in _SCORES.values()]
            for row in rows
        )
        yield from columns(["method", *_SCORES], cells, " rrrrr")


def _info_lines(found: Row) -> Iterator[str]:
    yield paragraph(
        f"{found['bundle']}: format {found['format_version']}, SHA-256 {found['digest']}"
    )
    yield ""
    generic = fishtargets.Recipe().to_dict()

    def recipe_words(batch: Row) -> str:
        if "recipe" not in batch:
            return "another simulator"
        changed = [name for name, part in generic.items() if batch["recipe"].get(name) != part]
        return f"generic, but for {', '.join(changed)}" if changed else "generic"

    keys = ("name", "model", "fisheries", "seed")
    cells = (
        [*(str(batch.get(key, "")) for key in keys), recipe_words(batch)]
        for batch in found["batches"]
    )
    yield from columns(("batch", *keys[1:], "recipe"), cells, "  rr")
    yield from _score_lines(found["scores"])
    yield ""
    names = [name for names in found["scored_on"].values() for name in names]
    yield paragraph(f"The scores are on fisheries held out of {', '.join(dict.fromkeys(names))}.")


def _difference_lines(differences: Sequence[Row]) -> Iterator[str]:
    sound = [row for row in differences if not row["thin"]] or differences
    changes = [row["change"] for row in sound]
    kind = "all thin" if sound[0]["thin"] else "not thin"
    yield paragraph(
        f"In {len(sound):,} combinations of levels ({kind}), the first bundle's ratio differs from "
        f"the second's by {sum(changes) / len(changes):+.2f} on average, and by more than 0.1 in "
        f"{sum(abs(change) > 0.1 for change in changes):,}. The largest changes:"
    )
    yield ""
    words = ("model", *CELL_INPUTS)
    cells = (
        [*(row[key] for key in words), f"{row['first_ratio']:.2f}", f"{row['second_ratio']:.2f}"]
        for row in sound[:10]
    )
    yield from columns((*words, "first", "second"), cells)
