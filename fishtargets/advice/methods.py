"""The advice on a sheet: each fishery by its own method, put together in the order of the rows."""

from dataclasses import replace
from functools import partial

from fishtargets.advice.network_method import advise_stock_by_stock
from fishtargets.advice.results import SheetAdvice, in_sheet_order
from fishtargets.advice.routing import (
    FISHING_COLUMNS,
    METHODS,
    STATUS_COLUMNS,
    choose_methods,
    judged_today,
    or_as_older,
    status_alone,
)
from fishtargets.assessment.settings import Settings
from fishtargets.base.columns import JUDGED, LOOKUP_ONLY, RESPONSES, SPARE
from fishtargets.base.errors import bad_input
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Sheet
from fishtargets.base.wording import join_words
from fishtargets.rules.questions import Networks
from fishtargets.surrogates.bundle import Bundle


def advise_sheet(
    bundle: Bundle, sheet: Sheet, method: str, settings: Settings, networks: Networks | None = None
) -> SheetAdvice:
    """`bundle` gives the values behind levels. Lookups use `networks`, or else it alone."""
    networks = networks or Networks(bundle, lambda: bundle, shipped=False)
    return or_as_older(partial(_by_method, bundle, networks, method, settings), sheet, method)


def _by_method(
    bundle: Bundle, networks: Networks, method: str, settings: Settings, sheet: Sheet
) -> SheetAdvice:
    chosen = choose_methods(sheet, method, settings)
    names = [name for name in METHODS[:0:-1] if (chosen == name).any()]
    unused = [name for name in settings.assessment.changed if name != "exact"]
    if unused and "assessment" not in names:
        raise bad_input(
            "wrong_method",
            f"{join_words(unused)} can be used only by the assessment method, which needs a cost "
            "share. Give the stocks' biomass and F, or choose method assessment",
            name=unused[0],
        )
    parts = [
        _advise(bundle, networks, sheet.only(chosen == name), settings, name) for name in names
    ]
    advice = in_sheet_order(parts, [chosen == name for name in names])
    on_columns = [notice("unreadable_unused_column", problem=p) for p in sheet.status_problems]
    if unused := [n for n in LOOKUP_ONLY if (sheet.given(n) & (chosen != "network")).any()]:
        on_columns.append(notice("lookup_columns_unused", columns=unused))
    # The fishery method names for itself the columns of status that it has no use for.
    unused = [n for n in RESPONSES if (sheet.given(n) & (chosen == "network")).any()]
    if unused := unused + ["the history"] * bool(sheet.has_history[chosen != "assessment"].any()):
        on_columns.append(notice("assessment_columns_unused", columns=unused))
    spare = [n for n in SPARE if (sheet.given(n) & (chosen != "assessment")).any()]
    spare = [name for name in spare if name not in JUDGED]
    on_spare = [notice("assessment_columns_unused", columns=spare)] if spare else []
    judged = {name: sheet.given(name) for name in JUDGED} | {"status": status_alone(sheet)}
    if unused := [name for name, rows in judged.items() if rows[chosen == "fishery"].any()]:
        on_spare.append(notice("columns_not_used", method="fishery", columns=unused))
    if (narrowed := sheet.has_draws & (chosen != "assessment")).any():
        on_columns.append(notice("draws_unused", stocks=sheet.stocks[narrowed].tolist()))
    assessed = sheet.only(chosen == "assessment") if "assessment" in names else None
    if method == "auto" and assessed and assessed.given("current_depletion", "current_ratio").any():
        # The fishery method could have answered, so say what ruled it out.
        columns = [name for name in STATUS_COLUMNS if assessed.given(name).any()]
        columns += [name for name, rows in judged_today(assessed).items() if rows.any()]
        if columns and not assessed.given(*FISHING_COLUMNS, "catch").any():
            on_columns.append(notice("columns_chose_method", columns=columns))
    return replace(
        advice,
        warnings=[*sheet.warnings, *on_columns, *advice.warnings],
        notes=[*sheet.notes, *on_spare, *advice.notes],
    )


def _advise(
    bundle: Bundle, networks: Networks, sheet: Sheet, settings: Settings, method: str
) -> SheetAdvice:
    if method == "network":
        return advise_stock_by_stock(networks, sheet, settings)
    # These methods import SciPy, which would double the time that a sheet of lookups takes.
    from fishtargets.advice.whole_fisheries import advise_whole_fisheries

    return advise_whole_fisheries(bundle, sheet, settings, method)
