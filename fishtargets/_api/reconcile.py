"""`reconcile`."""

from pathlib import Path

from fishtargets._api.saving import check_out, made_by, save_result
from fishtargets._api.starter import example_notes
from fishtargets.base.errors import InputError, must_be
from fishtargets.parallel.workers import Progress
from fishtargets.reports.reconciliation import Reconciliation, describe_reconciliation
from fishtargets.studies.reef.agreed_limits import reconcile_years
from fishtargets.studies.reef.cautions import doubts
from fishtargets.studies.reef.indicator_settings import read_indicators
from fishtargets.studies.reef.indicators import INDICATORS
from fishtargets.studies.reef.projection import Plan, Projection
from fishtargets.studies.reef.reading import LAYOUTS, read_reef
from fishtargets.tables.files import FilePath, as_path
from fishtargets.tables.reader import Reading, Source
from fishtargets.tables.sets import files_of
from fishtargets.tables.weights import read_weights


def reconcile(
    folder: FilePath,
    *,
    weights: Source | None = None,
    criterion: str = "mean",
    sectors: int = Plan.sectors,
    by_region: bool = False,
    cyclone: bool = False,
    climate: bool = False,
    overfished: bool = False,
    years: int = Plan.years,
    horizon: int = 1,
    change_penalty: float | str = 0.0,
    sensitivity: int | str | None = None,
    seed: int = 0,
    out: FilePath | None = None,
    progress: Progress | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Reconciliation:
    """
    Catch limits that are optimised for each group every year, then reconciled as by `tradeoff`.

    `folder` is like that of `starter("reef-line")`, and `weights` stands in for its weights.csv.
    The first `sectors` of commercial, charter and recreational share each limit. A limit is judged
    as if held for `horizon` years, less `change_penalty` times its change. `sensitivity` names one
    of the tests in indicators.toml.
    """
    asked = {
        "criterion": criterion,
        "sectors": sectors,
        "by_region": by_region,
        "cyclone": cyclone,
        "climate": climate,
        "overfished": overfished,
        "years": years,
        "horizon": horizon,
        "change_penalty": change_penalty,
        "seed": seed,
    }
    plan, reading = Plan(**asked), Reading(decimal=decimal, encoding=encoding)  # type: ignore[arg-type]
    check_out(out)
    if not as_path("folder", folder).is_dir():
        raise must_be(
            "folder", "a folder like that of `fishtargets starter reef-line`", str(folder)
        )
    reef, warnings, notes = read_reef(folder, reading)
    settings, weighing = (
        Path(folder, "indicators.toml"),
        Path(folder, "weights.csv") if weights is None else weights,
    )
    values, shapes = read_indicators(settings, reef, sensitivity)
    groups = read_weights(weighing, reading)
    ordered = groups.in_order(INDICATORS, "the model's indicators")
    try:
        projection = Projection(reef, values, shapes, plan)
    except InputError as error:
        raise error.at(settings) from None
    rounds = []
    for each in reconcile_years(projection, ordered):
        rounds.append(each)
        if progress is not None:
            progress("agreeing limits", len(rounds), plan.years)
    result = describe_reconciliation(
        projection,
        groups.names,
        ordered,
        rounds,
        warnings=warnings + groups.warnings + doubts(projection, rounds),
        notes=notes + groups.notes + example_notes(folder),
        provenance=made_by(
            folder=str(folder), weights=groups.source, sensitivity=sensitivity, **vars(plan)
        ),
    )
    save_result(out, result, keep=(weighing, *files_of(folder, LAYOUTS)))
    return result
