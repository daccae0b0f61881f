"""`validate`."""

from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from fishtargets.base.errors import InputError, must_be, one_of
from fishtargets.base.frames import records
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.commands.advise.command import advise
from fishtargets.commands.example import example
from fishtargets.dynamics.growth import FOX
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.studies.biscay.checks import doyen_checks
from fishtargets.studies.checks import Check
from fishtargets.studies.pascoe.checks import pascoe_checks
from fishtargets.studies.pascoe.trawl_checks import sessf_checks
from fishtargets.studies.reef.checks import dowling_checks
from fishtargets.studies.reef.indicator_settings import read_indicators
from fishtargets.studies.reef.indicators import INDICATORS
from fishtargets.studies.reef.reading import read_reef
from fishtargets.studies.robustness.checks import robustness_checks
from fishtargets.studies.skipjack.checks import SkipjackData, skipjack_checks
from fishtargets.studies.skipjack.history import History
from fishtargets.studies.skipjack.parameters import fishery_index
from fishtargets.studies.skipjack.reading import read_catches
from fishtargets.studies.skipjack.study import read_criteria
from fishtargets.tables.age_tables import read_cohorts
from fishtargets.tables.bundles import DATA, open_bundle
from fishtargets.tables.files import FilePath, as_path
from fishtargets.tables.metiers import read_fishery
from fishtargets.tables.reader import Reading
from fishtargets.tables.stocks import read_sheet
from fishtargets.tables.weights import read_weights


def _skipjack_data(folder: Path | None) -> SkipjackData | None:
    if folder is None:
        return None
    folder = folder / "skipjack" if (folder / "skipjack").is_dir() else folder
    first, catch, _ = read_catches(folder / "catches.csv")
    try:
        misread, priors, hindcast = (
            pd.read_csv(folder / f"{name}.csv")
            for name in ("catches_2013_2014_as_run", "parameters", "expected_hindcast")
        )
        as_run = np.concatenate([catch[:-2], np.zeros_like(catch[-2:])])
        for row in misread.to_dict("records"):
            fishery = fishery_index(f"{row['region']}-{row['method']}")
            as_run[row["year"] - first, row["quarter"] - 1, *fishery] = row["catch_t"]
        deviations = priors["value"][priors["name"] == "recruits_deviation"].to_numpy(dtype=float)
        status = hindcast["status"].to_numpy(dtype=float)
    except (OSError, ValueError, LookupError) as error:
        raise InputError(f"{folder} does not hold the authors' skipjack files: {error}") from None
    return SkipjackData(History(first, catch), History(first, as_run), deviations, status)


def _dowling(folder: Path) -> Iterable[Check]:
    weights = read_weights(folder / "weights.csv", Reading()).in_order(INDICATORS, "the model")
    reef = read_reef(folder, Reading())[0]
    return dowling_checks(reef, *read_indicators(folder / "indicators.toml", reef), weights)


_PAPERS: dict[str, Callable[[Path | None], Iterable[Check]]] = {
    "pascoe": lambda _: pascoe_checks(open_bundle(None), read_sheet(example())),
    "sessf": lambda _: sessf_checks(
        read_fishery(DATA / "trawl", Reading(), FOX, DEFAULT_LIMIT).fishery
    ),
    "skipjack": lambda folder: skipjack_checks(_skipjack_data(folder), read_criteria(None)),
    "doyen": lambda _: doyen_checks(read_cohorts(DATA / "biscay", Reading())[0]),
    "dowling": lambda _: _dowling(DATA / "reef-line"),
    "robustness": lambda _: robustness_checks(lambda sheet: advise(sheet, years=1)),
}


def validate(*, only: str | None = None, data: FilePath | None = None) -> pd.DataFrame:
    """
    Recompute the papers' tables beside the published figures.

    The command exits with status 1 if a check fails.

    Parameters
    ----------
    only : one of "pascoe", "sessf", "skipjack", "doyen", "dowling", "robustness", optional
        One paper, or advice from stock status in an age-structured world.
    data : path, optional
        A folder of outside data, which some skipjack checks need.

    Returns
    -------
    pandas.DataFrame
        A row a check: `name`, `published`, `measured`, `status`, `note` and `calibrated`. The
        status is ok, differs (for a documented difference), failed or skipped. A calibrated figure
        was fitted to the published one, and validates nothing.

    Examples
    --------
    >>> sorted(set(validate(only="sessf")["status"]))
    ['differs', 'ok']
    """
    papers = list(_PAPERS) if only is None else [one_of("only", only, _PAPERS)]
    folder = None if data is None else as_path("data", data)
    if folder is not None and not folder.is_dir():
        raise must_be("data", "a folder", str(data))
    return pd.DataFrame(vars(check) for paper in papers for check in _PAPERS[paper](folder))


def present(table: pd.DataFrame, given: Row) -> Display:
    checks = records(table)
    notes = list(dict.fromkeys(check["note"] for check in checks if check["note"]))

    def figure(value: float | None) -> str:
        return "" if value is None else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"

    def status(check: Row) -> str:
        return (
            f"{check['status']} [{notes.index(check['note']) + 1}]"
            if check["note"]
            else str(check["status"])
        )

    cells = ((c["name"], figure(c["published"]), figure(c["measured"]), status(c)) for c in checks)
    tally = Counter(
        "calibrated" if c["calibrated"] and c["status"] == "ok" else c["status"] for c in checks
    )
    counts = ", ".join(f"{tally[each]} {each}" for each in ("ok", "differs", "failed", "skipped"))
    if tally["calibrated"]:
        counts += f"; {tally['calibrated']} calibrated, which validate nothing"
    parts = [
        Part("", TextTable.of(("check", "published", "measured", "status"), cells, " rr")),
        Part(text=[f"[{number}] {note}" for number, note in enumerate(notes, 1)]),
        Part(text=[counts]),
    ]
    return Display({"checks": checks}, checks, parts, failed=tally["failed"] > 0)
