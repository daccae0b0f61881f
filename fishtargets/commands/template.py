"""`template`."""

from fishtargets.base.frames import records
from fishtargets.commands.example import example as example_sheet
from fishtargets.reports.result import Display, Row, display_sentence
from fishtargets.reports.saving import kind_of
from fishtargets.tables.bundles import open_bundle, report_bundle
from fishtargets.tables.formats.files import FilePath, already_exists, as_path, replacing
from fishtargets.tables.sheet_writing import write_template


def template(
    *, out: FilePath = "stocks.xlsx", example: bool = False, bundle: FilePath | None = None
) -> None:
    """
    Write a starter workbook, with drop-down levels and help.

    Parameters
    ----------
    out : path
        The new .xlsx file. An existing one is never replaced.
    example : bool
        Fill it with the thirteen example stocks.
    bundle : path, optional
        A bundle to use in place of the shipped one.

    Returns
    -------
    None
        The workbook is the result.

    Examples
    --------
    >>> template(out="stocks.xlsx", example=True)
    """
    kind_of(out, "xlsx")
    if as_path("out", out).exists():
        raise already_exists(out)
    spans = {
        name: [levels.span(name, level, level) for level in range(len(edges) + 1)]
        for levels in (open_bundle("realistic").levels, report_bundle(bundle).levels)
        for name, edges in levels.edges.items()
    }
    with replacing(out) as partial:
        write_template(partial, spans, records(example_sheet()) if example else ())


def present(_: None, given: Row) -> Display:
    advice = "Fill in a row a stock, then give it to `fishtargets advise`."
    return display_sentence({"path": given["out"]}, f"Wrote {given['out']}. {advice}")
