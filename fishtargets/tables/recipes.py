"""Recipes as TOML files."""

import tomli_w

from fishtargets.base.errors import InputError
from fishtargets.generator.recipe import Recipe
from fishtargets.tables.files import FilePath, source_name
from fishtargets.tables.toml import read_toml


def read_recipe(path: FilePath) -> Recipe:
    settings = read_toml("recipe", path)
    try:
        return Recipe.from_dict(settings)
    except InputError as error:
        raise error.at(source_name(path)) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source_name(path)} is not a valid recipe: {error}") from None


def recipe_text(recipe: Recipe) -> str:
    return tomli_w.dumps(recipe.to_dict())
