"""`fit`."""

from os import PathLike
from pathlib import Path

from fishtargets._api.saving import check_out, made_by, name_of, save_result
from fishtargets.assessment.fitting import fit_series
from fishtargets.base.errors import InputError, quote
from fishtargets.base.settings import number
from fishtargets.dynamics.growth import growth_model
from fishtargets.reports.fit import Fit, describe_fits
from fishtargets.tables.files import FilePath
from fishtargets.tables.reader import Reading, Source
from fishtargets.tables.series import read_series


def fit(
    series: Source,
    *,
    model: str = "fox",
    capacity: float | str | None = None,
    initial_depletion: float | str | None = None,
    out: FilePath | None = None,
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Fit:
    """
    Growth and capacity from a table of `year`, `catch`, and `cpue` or `biomass`.

    A `stock` column fits several. `capacity` and `initial_depletion`, the first year's B/B0, are
    estimated unless given.
    """
    curve = growth_model(model)
    size = None if capacity is None else number("capacity", capacity, 1e-9)
    first = (
        None
        if initial_depletion is None
        else number("initial_depletion", initial_depletion, 0.01, 2)
    )
    check_out(out)
    reading = Reading(decimal=decimal, encoding=encoding, worksheet=worksheet)
    read, warnings, notes = read_series(series, reading)
    if size is not None and len(read) > 1:
        raise InputError("capacity can be fixed for one stock at a time")
    unnamed = Path(series).stem if isinstance(series, str | PathLike) and series != "-" else "stock"
    fits = {}
    for name, own in read.items():
        try:
            fits[name or unnamed] = own, fit_series(curve, own, size, first)
        except InputError as error:
            raise error.at(name_of(series) + f", stock {quote(name)}" * bool(name)) from None
    made = made_by(series=name_of(series), model=curve.name, capacity=size, initial_depletion=first)
    result = describe_fits(curve.name, fits, warnings, notes=notes, provenance=made)
    save_result(out, result, keep=(series,))
    return result
