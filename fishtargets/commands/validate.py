"""`validate`."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from fishtargets.base.errors import InputError, bad_file, must_be, one_of
from fishtargets.base.frames import records
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.commands.advise.command import advise
from fishtargets.commands.example import example
from fishtargets.model.growth import FOX
from fishtargets.parallel.workers import Progress
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.studies.biscay import checks as biscay
from fishtargets.studies.checks import Check
from fishtargets.studies.pascoe import checks as pascoe
from fishtargets.studies.pascoe import trawl_checks
from fishtargets.studies.reef import checks as reef
from fishtargets.studies.reef.indicators import INDICATORS
from fishtargets.studies.reef.reading import read_indicators, read_reef
from fishtargets.studies.robustness import checks as robustness
from fishtargets.studies.skipjack import checks as skipjack
from fishtargets.studies.skipjack.biology import fishery_index
from fishtargets.studies.skipjack.conditioning import History
from fishtargets.studies.skipjack.reading import read_catches, read_repository
from fishtargets.studies.skipjack.study import read_criteria
from fishtargets.tables.age_tables import read_cohorts
from fishtargets.tables.bundles import DATA, open_bundle
from fishtargets.tables.formats.files import FilePath, as_path
from fishtargets.tables.metiers import read_fishery
from fishtargets.tables.preferences import read_weights
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.stocks import read_sheet


def _skipjack_data(folder: Path | None) -> skipjack.SkipjackData | None:
    """From the authors' repository, or else from its inputs as CSV."""
    if folder is None:
        return None
    folder = folder / "skipjack" if (folder / "skipjack").is_dir() else folder
    try:
        program = folder / "expected_hindcast.csv"
        status = pd.read_csv(program)["status"].to_numpy(dtype=float) if program.exists() else None
        if not (folder / "catches.csv").exists():
            held = read_repository(folder)
            first, catch, as_run = held.first_year, held.catch, held.as_run
            deviations = held.deviations
        else:
            first, catch, _ = read_catches(folder / "catches.csv")
            as_run = np.concatenate([catch[:-2], np.zeros_like(catch[-2:])])
            for row in pd.read_csv(folder / "catches_2013_2014_as_run.csv").to_dict("records"):
                fishery = fishery_index(f"{row['region']}-{row['method']}")
                as_run[row["year"] - first, row["quarter"] - 1, *fishery] = row["catch_t"]
            priors = pd.read_csv(folder / "parameters.csv")
            deviations = priors["value"][priors["name"] == "recruits_deviation"].to_numpy(
                dtype=float
            )
    except InputError:
        raise
    except (OSError, ValueError, LookupError) as error:
        raise bad_file(
            "missing_files", folder, f"does not hold the authors' skipjack files: {error}"
        ) from None
    return skipjack.SkipjackData(History(first, catch), History(first, as_run), deviations, status)


def _dowling(folder: Path) -> Iterable[Check]:
    weights = read_weights(folder / "weights.csv", Reading()).in_order(INDICATORS, "the model")
    model = read_reef(folder, Reading())[0]
    return reef.dowling_checks(model, *read_indicators(folder / "indicators.toml", model), weights)


_PAPERS: dict[str, Callable[[Path | None], Iterable[Check]]] = {
    "pascoe": lambda _: pascoe.pascoe_checks(open_bundle(None), read_sheet(example())),
    "sessf": lambda _: trawl_checks.sessf_checks(
        read_fishery(DATA / "trawl", Reading(), FOX, DEFAULT_LIMIT).fishery
    ),
    "skipjack": lambda folder: skipjack.skipjack_checks(
        _skipjack_data(folder), read_criteria(None)
    ),
    "doyen": lambda _: biscay.doyen_checks(read_cohorts(DATA / "biscay", Reading())[0]),
    "dowling": lambda _: _dowling(DATA / "reef-line"),
    "robustness": lambda _: robustness.robustness_checks(lambda sheet: advise(sheet, years=1)),
}
_OPENINGS = {
    "pascoe": pascoe.OPENING,
    "sessf": trawl_checks.OPENING,
    "skipjack": skipjack.OPENING,
    "doyen": biscay.OPENING,
    "dowling": reef.OPENING,
    "robustness": robustness.OPENING,
}


def validate(
    *, only: str | None = None, data: FilePath | None = None, progress: Progress | None = None
) -> pd.DataFrame:
    """
    Recompute the papers' tables beside the published figures.

    A figure is ok within its printed precision and three standard errors. Otherwise it differs,
    with the reason if one is known. The command exits with status 1 if a check has failed: that is,
    if a figure which should be reproduced is not.

    Parameters
    ----------
    only : one of "pascoe", "sessf", "skipjack", "doyen", "dowling", "robustness", optional
        One paper, or advice from stock status in an age-structured world.
    data : path, optional
        A copy of github.com/iotcwpm/SKJ, which some skipjack checks need.
    progress : callable, optional
        Python only. Called with the name of a stage, the work done and the work in all.

    Returns
    -------
    pandas.DataFrame
        A row a check: `name`, `published`, `measured`, `status`, `note`, `calibrated`, `reference`,
        `tolerance` and `paper`. The status is ok, differs, failed or skipped. A calibrated figure
        was fitted to the published one, and validates nothing. A reference is a figure to match
        that the paper does not print.

    Examples
    --------
    >>> sorted(set(validate(only="skipjack")["status"]))
    ['differs', 'ok', 'skipped']
    """
    papers = list(_PAPERS) if only is None else [one_of("only", only, _PAPERS)]
    folder = None if data is None else as_path("data", data)
    if folder is not None and not folder.is_dir():
        raise must_be("data", "a folder", str(data))
    rows = []
    for done, paper in enumerate(papers):
        if progress is not None and len(papers) > 1:
            progress("checking papers", done, len(papers))
        rows += [vars(check) | {"paper": paper} for check in _PAPERS[paper](folder)]
    if progress is not None and len(papers) > 1:
        progress("checking papers", len(papers), len(papers))
    return pd.DataFrame(rows)


def present(table: pd.DataFrame, given: Row) -> Display:
    checks = records(table)
    papers = {name: list(own) for name, own in groupby(checks, lambda check: check["paper"])}
    parts = [part for name, own in papers.items() for part in _parts(name, own)]
    data = {"checks": checks, "papers": {name: " ".join(_OPENINGS[name]) for name in papers}}
    return Display(data, checks, parts, failed=any(c["status"] == "failed" for c in checks))


def _parts(paper: str, checks: Sequence[Row]) -> list[Part]:
    notes = list(dict.fromkeys(check["note"] for check in checks if check["note"]))

    def figure(value: float | None, digits: int = 4) -> str:
        if value is None:
            return ""
        return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"

    def status(check: Row) -> str:
        return "fitted" if check["calibrated"] and check["status"] == "ok" else str(check["status"])

    columns = {
        "check": [check["name"] for check in checks],
        **{key: [figure(c[key]) for c in checks] for key in ("published", "reference", "measured")},
        "within": [figure(check["tolerance"], 2) for check in checks],
        "status": [
            status(c) + (f" [{notes.index(c['note']) + 1}]" if c["note"] else "") for c in checks
        ],
    }
    tally = Counter(map(status, checks))
    counts = ", ".join(f"{tally[each]} {each}" for each in ("ok", "differs", "failed", "skipped"))
    if tally["fitted"]:
        counts += f"; {tally['fitted']} fitted, which validate nothing"
    return [
        Part(text=[*_OPENINGS[paper], f"{counts}."]),
        Part("", TextTable.filled(columns, ("check", "status"))),
        Part(text=[f"[{number}] {note}" for number, note in enumerate(notes, 1)]),
    ]
