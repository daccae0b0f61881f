"""Recipes as TOML files."""

from pathlib import Path

import tomli_w

from fishtargets.base.errors import InputError, bad_file
from fishtargets.generator.recipe import RealisticRecipe, Recipe, recipe_of
from fishtargets.tables.bundles import DATA
from fishtargets.tables.formats.files import FilePath, source_name
from fishtargets.tables.formats.toml import read_toml


def read_recipe(path: FilePath) -> Recipe | RealisticRecipe:
    settings = read_toml("recipe", path)
    try:
        return recipe_of(settings)
    except InputError as error:
        raise error.at(source_name(path)) from None
    except (ValueError, RecursionError) as error:
        raise bad_file("unreadable", source_name(path), f"is not a valid recipe: {error}") from None


def recipe_text(recipe: Recipe | RealisticRecipe) -> str:
    return tomli_w.dumps(recipe.to_dict())


def chosen_recipe(given: Recipe | RealisticRecipe | FilePath | None) -> Recipe | RealisticRecipe:
    """The report's for None, and the shipped realistic one for "realistic"."""
    if isinstance(given, Recipe | RealisticRecipe):
        return given
    if given == "realistic" and not Path("realistic").is_file():
        given = DATA / "realistic.toml"
    return read_recipe(given) if given else Recipe()
