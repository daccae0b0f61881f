"""`starter`."""

import os
import shutil
from pathlib import Path

from fishtargets.base.errors import one_of
from fishtargets.reports.result import Display, Part, Row
from fishtargets.tables.bundles import DATA
from fishtargets.tables.formats.files import FilePath, already_exists, as_path, cannot

STARTERS = ("trawl", "skipjack", "biscay", "reef-line", "north-sea", "marine-park")


def starter(name: str, *, out: FilePath | None = None) -> Path:
    """
    Copy a shipped example's tables to a new folder, to run or to edit.

    Parameters
    ----------
    name : str
        trawl (for `solve`), north-sea (`advise`), skipjack (`evaluate`), biscay (`coviability`),
        marine-park (`viability`) or reef-line (`reconcile`).
    out : path, optional
        The new folder; by default the example's name.

    Returns
    -------
    pathlib.Path
        The new folder.

    Examples
    --------
    >>> starter("trawl").name
    'trawl'
    """
    name = one_of("name", name, STARTERS)
    target = as_path("out", name if out is None else out)
    if target.exists():
        raise already_exists(target)
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        partial.mkdir()
        for file in (DATA / name).iterdir():
            shutil.copyfile(file, partial / file.name)
        partial.rename(target)
    except OSError as error:
        raise cannot("write", target, error) from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    return target


def present(folder: Path, given: Row) -> Display:
    files = [{"file": str(path)} for path in sorted(folder.iterdir())]
    return Display({"files": files}, files, [Part(text=[f"Wrote {row['file']}." for row in files])])
