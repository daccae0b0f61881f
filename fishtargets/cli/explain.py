"""The commands that show what a bundle has learnt."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import click

import fishtargets
from fishtargets.base.frames import records
from fishtargets.base.vocabulary import CELL_INPUTS, QUANTITIES
from fishtargets.cli import options
from fishtargets.cli.terminal import Row, columns, emit
from fishtargets.dynamics.growth import growth_model


@click.command()
@options.together(options.bundle, options.form)
def levels(bundle: str | None, form: str) -> None:
    """Where each level begins and ends."""
    rows = records(fishtargets.levels(bundle=bundle))
    cells = [
        (row["input"] if row["lower"] is None else "", row["level"], row["values"]) for row in rows
    ]
    emit(form, {"levels": rows}, rows, lambda: columns(("input", "level", "values"), cells))


@click.command("rules-of-thumb")
@options.together(options.model, options.limit, options.bundle, options.form)
def rules_of_thumb(form: str, **given: Any) -> None:
    """The regression trees, as rules to read."""
    rows, model = records(fishtargets.rules_of_thumb(**given)), growth_model(given["model"]).name
    emit(form, {"model": model, "rules": rows}, rows, lambda: _rule_lines(model, rows))


@click.command()
@options.together(options.inputs, options.model, options.bundle, options.form)
def sensitivity(form: str, **given: Any) -> None:
    """
    Which input would sharpen a lookup most.

    Takes what is already known as `lookup` does, and ranks the rest.
    """
    found = fishtargets.sensitivity(**given)
    rows = records(found)
    headers = (
        "input",
        "variance\nreduction",
        "share of\nvariance",
        "mutual\ninformation (bits)",
        "share of\nentropy",
    )
    cells = [
        (
            row["input"],
            f"{row['variance_reduction']:.4f}",
            f"{row['variance_share']:.1%}",
            f"{row['mutual_information']:.4f}",
            f"{row['entropy_share']:.1%}",
        )
        for row in rows
    ]
    whole = {
        "model": growth_model(given["model"]).name,
        "inputs": rows,
        "warnings": found.attrs["warnings"],
    }
    emit(form, whole, rows, lambda: columns(headers, cells, " rrrr") if rows else ["All is known."])


def _rule_lines(model: str, rules: Sequence[Row]) -> Iterator[str]:
    yield f"{model.title()} model. Use the table for the stock's revenue share, if known."
    for tree, group in groupby(rules, lambda rule: rule["tree"]):
        leaves = list(group)
        used = [name for name in CELL_INPUTS if len({leaf[name] for leaf in leaves}) > 1]
        used.sort(key=lambda name: sum(leaf[name] == "any" for leaf in leaves))
        rows = (
            (
                *(leaf[name] for name in used),
                f"{leaf['ratio']:.1f} +/- {leaf['ratio_sd']:.1f}",
                f"{leaf['depletion']:.2f}{'*' if leaf['below_limit'] else ' '}",
            )
            for leaf in leaves
        )
        headers = [f"{'and' if i else 'if'} {QUANTITIES[n].label} is" for i, n in enumerate(used)]
        yield from ("", tree.capitalize())
        yield from columns([*headers, "B_MEY/B_MSY", "B/B0"], rows)
    yield from ("", "+/- is one standard deviation.")
    if any(rule["below_limit"] for rule in rules):
        yield "* Below the limit: use the limit as the target."
