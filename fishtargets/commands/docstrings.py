"""The parameters that several commands share, each described once."""

import inspect
import re
from collections.abc import Callable
from typing import TypeVar

_Function = TypeVar("_Function", bound=Callable[..., object])
# A numpydoc entry: its name, its type, and its indented text.
PARAMETER = re.compile(r"^\*?(\w+) : (.*)\n((?: .*\n?)+)", re.MULTILINE)
_SECTION = re.compile(r"\n\n(\w+)\n-+\n")
_SHARED = """
model : {"fox", "schaefer"}
    The growth model.
bundle : path, optional
    A bundle to use in place of the shipped ones, or "realistic" for that one.
limit : float or str
    The lowest biomass allowed, as B/B0.
optimum_cost_share : str, float or mapping, optional
    Effort costs over net revenue at the optimum, in place of that column.
current_cost_share : str, float or mapping, optional
    The same today. The sheet must give today's state.
history : table, optional
    The stocks' past: a row a stock and `year`, with the sheet's own columns for biomass, F and
    catch.
stock_elasticity : str or float, optional
    Catch per unit of effort goes as biomass to this power: a number, or a range such as 0.6..0.8.
    It is for stocks with none in that column, and is 1 by default.
price_flexibility : str or float, optional
    Price goes as a stock's landings to this power, such as -0.3, or a range. It is for stocks with
    none in that column, and is 0 by default.
seed : int
    For random draws. The same seed gives the same result.
out : path, optional
    Also write the result as a .csv, an .xlsx, or an .html or .docx report.
workers : int
    How many cores to use.
scheduler : str, optional
    The address of a Dask cluster to use instead.
progress : callable, optional
    Python only. Called with the name of a stage, the work done and the work in all.
column : str or list of str
    The header that holds a column, such as "catch=Landings". Repeatable.
where : str or list of str
    Use only the rows that meet this, such as "year=2022". Repeatable.
worksheet : str, optional
    Which worksheet to read, if a workbook has several.
decimal : one of "point", "comma", optional
    The decimal mark, if the file leaves it unclear.
encoding : str, optional
    The text encoding, if it is not UTF-8.
"""


def documented(like: object = None) -> Callable[[_Function], _Function]:
    """
    Complete a numpydoc docstring, with its parameters in the order of the signature.

    A parameter or section that it leaves out is taken from the function that it is `like`.
    Failing that, a parameter has its shared description.
    """

    def complete(function: _Function) -> _Function:
        if function.__doc__ is None:  # As under `python -OO`.
            return function
        overview, own = split_sections(function)
        lent = split_sections(like)[1] if like else {}
        known = "\n".join([_SHARED, lent.get("Parameters", ""), own.get("Parameters", "")])
        entries = {entry[1]: entry[0].rstrip() for entry in PARAMETER.finditer(known)}
        parameters = "\n".join(entries[name] for name in inspect.signature(function).parameters)
        sections = {"Parameters": ""} | lent | own | {"Parameters": parameters}
        titled = (f"{title}\n{'-' * len(title)}\n{text}" for title, text in sections.items())
        function.__doc__ = "\n\n".join([overview, *titled])
        return function

    return complete


def split_sections(function: object) -> tuple[str, dict[str, str]]:
    """A docstring's opening paragraphs, and the text of each section by its title."""
    overview, *rest = _SECTION.split(inspect.getdoc(function) or "")
    return overview, dict(zip(rest[::2], rest[1::2], strict=True))
