"""`export`."""

from fishtargets.base.errors import one_of
from fishtargets.base.frames import records
from fishtargets.commands.docstrings import documented
from fishtargets.reports.page import page_html
from fishtargets.reports.result import Display, Row, display_sentence
from fishtargets.rules.many_lookups import every_cell, table_inputs
from fishtargets.surrogates.exchange import WRITERS, Described
from fishtargets.tables.bundles import open_networks
from fishtargets.tables.formats.csv_writing import csv_text
from fishtargets.tables.formats.files import FilePath, check_ending, replacing
from fishtargets.tables.overwrite_guard import refuse_to_replace_input


@documented()
def export(*, to: str, out: FilePath, model: str = "fox", bundle: FilePath | None = None) -> None:
    """
    Write a bundle in a form that needs no Python.

    Parameters
    ----------
    to : one of "html", "xdsl", "dne", "bif", "csv"
        The lookup page, which holds every network; one model's network for GeNIe, Netica or as
        BIF; or its lookup for all levels of its five main inputs.
    out : path
        The file to write.

    Returns
    -------
    None
        The file is the result.

    Examples
    --------
    >>> export(to="csv", out="lookups.csv")
    """
    kind, networks = one_of("to", to, (*WRITERS, "csv", "html")), open_networks(bundle)
    surrogate = networks.named.surrogate(model)
    check_ending(out, f".{kind}")
    refuse_to_replace_input(out, table_inputs(surrogate.structure))
    if kind == "html":
        text = page_html(networks, surrogate.model.name)
    elif kind == "csv":
        text = csv_text(records(every_cell(surrogate)))
    else:
        text = "\n".join(WRITERS[kind](Described(surrogate))) + "\n"
    with replacing(out, keep=(bundle,)) as partial:
        partial.write_bytes(text.encode())


def present(_: None, given: Row) -> Display:
    return display_sentence({"path": given["out"]}, f"Wrote {given['out']}.")
