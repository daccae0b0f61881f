"""`recipe`."""

from collections.abc import Sequence
from pathlib import Path

from fishtargets.advice.recipe_from_sheet import narrowed_recipe
from fishtargets.assessment.settings import Settings
from fishtargets.base.cells import Value
from fishtargets.base.errors import bad_input, one_of
from fishtargets.commands.docstrings import documented
from fishtargets.generator.recipe import RealisticRecipe, Recipe
from fishtargets.reports.result import Display, Part, Row
from fishtargets.tables.bundles import DATA, open_bundle
from fishtargets.tables.formats.files import (
    FilePath,
    already_exists,
    check_ending,
    read_bytes,
    replacing,
)
from fishtargets.tables.formats.toml import MOST_TOML_BYTES
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.recipes import read_recipe, recipe_text

EXAMPLES = ("generic", "high-cost-trawl", "small-scale", "realistic")


@documented()
def recipe(
    *,
    example: str = "generic",
    around: Source | None = None,
    optimum_cost_share: Value = None,
    model: str = "fox",
    out: FilePath | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Recipe | RealisticRecipe:
    """
    Give a recipe for simulated fisheries, to edit or narrowed around a sheet.

    Parameters
    ----------
    example : {"generic", "high-cost-trawl", "small-scale", "realistic"}
        The recipe to start from.
    around : table, optional
        Narrow it to fisheries like this sheet's.
    optimum_cost_share : str, float or mapping, optional
        For a sheet with no cost share.
    out : path, optional
        Also write it to this TOML file.

    Returns
    -------
    Recipe or RealisticRecipe
        For `simulate`, or for `train` with no batch.

    Examples
    --------
    >>> recipe(example="high-cost-trawl").stock_count
    StockCount(low=8, high=20)
    """
    name = one_of("example", example, EXAMPLES)
    chosen = Recipe() if name == "generic" else read_recipe(DATA / f"{name}.toml")
    settings = Settings.of(model=model, optimum_cost_share=optimum_cost_share)
    if around is not None:
        if not isinstance(chosen, Recipe):
            raise bad_input(
                "conflict", "a realistic recipe cannot be narrowed around a sheet. Edit its file"
            )
        reading = Reading.of(column, where, decimal=decimal, encoding=encoding, worksheet=worksheet)
        sheet = gather([around], reading).sheet
        chosen = narrowed_recipe(open_bundle(None), sheet, chosen, settings)
    elif column or where:
        raise bad_input("goes_with", "column and where go with a sheet to narrow the recipe around")
    elif settings.cost_shares:
        raise bad_input(
            "goes_with", "optimum_cost_share goes with a sheet to narrow the recipe around"
        )
    if out is not None:
        check_ending(out, ".toml")
        content = recipe_text(chosen).encode()
        if Path(out).is_file() and read_bytes(out, MOST_TOML_BYTES) != content:
            raise already_exists(out)
        with replacing(out) as partial:
            partial.write_bytes(content)
    return chosen


def present(made: Recipe | RealisticRecipe, given: Row) -> Display:
    rows = [
        {"input": name, "setting": key, "value": value}
        for name, part in made.to_dict().items()
        for key, value in (part.items() if isinstance(part, dict) else [("", part)])
    ]
    return Display(made.to_dict(), rows, [Part(text=recipe_text(made).splitlines(), verbatim=True)])
