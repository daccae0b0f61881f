"""The tables and plots of advice from status. A ~ marks whatever the sheet did not give."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from fishtargets.advice.results import AssessedAdvice, FleetAdvice
from fishtargets.base.wording import format_figures, format_risk
from fishtargets.commands.advise.money_parts import doubt_parts
from fishtargets.commands.advise.summary import next_year
from fishtargets.reports.result import Part, Row, TextTable, lazy_plot

_PLOTS = "fishtargets.reports.advice_plots"
_STOCKS_A_PLOT = 12
MARK = "~"


def assessed_parts(
    advice: AssessedAdvice, stocks: Sequence[Row], paths: pd.DataFrame
) -> list[Part]:
    """`stocks` and `paths` are this fishery's."""
    caught = [stock for stock in stocks if stock["catch"]]
    plots = {
        f"{title}, from {some[at]['stock']}": lazy_plot(
            _PLOTS, "stock_paths_figure", some[at : at + _STOCKS_A_PLOT], paths, name
        )
        for title, name, some in (("biomass", "ratio", stocks), ("catch", "catch", caught))
        for at in range(0, len(some), _STOCKS_A_PLOT)
    }
    targets, narrow = (_targets(advice, stocks, narrow=each) for each in (False, True))
    by_fleet = isinstance(advice, FleetAdvice)
    uncapped = "Each of these is held from next year, with no cap on change."
    return [
        Part("", narrow, remark=_key(narrow), terminal_only=True),
        *doubt_parts(advice),
        Part(
            "Catch options, if all fleets had one effort" if by_fleet else "Catch options",
            options_table(advice, stocks),
            remark=uncapped if advice.yearly_change else "",
            on_request=True,
        ),
        Part(
            f"Each stock's catch {next_year(advice)}, by effort as a share of today's",
            _catch_options(advice, stocks),
            report_only=True,
        ),
        Part("Targets", targets, remark=_key(targets), report_only=True),
        Part("Status and limits", _status(stocks), report_only=True),
        Part(
            "The years ahead",
            code="years_ahead",
            plots=plots | {"effort and profit": lazy_plot(_PLOTS, "fishery_path_figure", advice)},
            remark="" if advice.exact else _LITTLE_SKILL,
            report_only=True,
        ),
    ]


_LITTLE_SKILL = (
    "Year 1 is that of the advice. Paths include good and bad years, so they stray further than "
    "the targets' intervals, which are for a stock's average level. Five years ahead, such "
    "forecasts of real stocks are only somewhat better than assuming no change."
)


def _key(table: TextTable) -> str:
    cells = "".join(cell for row in table.rows for cell in row[1:])
    key = {
        MARK: f"{MARK} Inferred, or worked out from a figure that was.",
        "(": "In brackets: 90% intervals.",
        "%": "Risk is the chance of being below the limit in any one year of the long run.",
    }
    return " ".join(text for sign, text in key.items() if sign in cells)


def _two(value: float) -> str:
    return f"{value:.2f}" if value >= 0.095 else f"{value:.2g}"


def is_rough(stock: Row) -> bool:
    """Whether its F is a guess."""
    return "current_f_fmsy" in stock["inferred"] and (
        "f" in stock["inferred"].split(", ") or stock["f"] is None
    )


def _cell(
    name: str, *rests_on: str, form: Callable[[float], str] = _two, ranged: bool = False
) -> Callable[[Row], str]:
    def text(stock: Row) -> str:
        if stock[name] is None:
            return ""
        guessed = set(rests_on) & set(stock["inferred"].split(", "))
        # A catch that rests on a guess has been rounded, and must not seem to have a third figure.
        rounded = (
            form is format_figures and "catch" in rests_on and name != "catch" and is_rough(stock)
        )
        shown = (lambda value: f"{value:,.10g}") if rounded else form
        value = f"{MARK if guessed or rounded else ''}{shown(stock[name])}"
        ends = [shown(stock[f"{name}_{end}"]) for end in ("lower", "upper")] if ranged else ["", ""]
        return value if ends[0] == ends[1] else f"{value} ({'-'.join(ends)})"

    return text


def _table(stocks: Sequence[Row], cells: Mapping[str, Callable[[Row], str]]) -> TextTable:
    columns = {heading: [cell(stock) for stock in stocks] for heading, cell in cells.items()}
    names = {"stock": [stock["stock"] for stock in stocks]}
    return TextTable.filled(names | columns, ("stock", "status", "unit of\nbiomass"))


def _targets(advice: AssessedAdvice, stocks: Sequence[Row], *, narrow: bool = False) -> TextTable:
    """A `narrow` table has room for a target in biomass or as B/B0, but not for both."""
    fishing, shape = "current_f_fmsy", "msy_depletion"
    units = {stock["biomass_unit"] for stock in stocks if stock["target_biomass"] is not None}
    in_one_unit = len(units) == 1 and units <= {"t", None}
    unit = units.pop() if in_one_unit else None
    target_f = {"target\nF/F_MSY": _cell("target_f_fmsy", fishing)}
    if any(stock["target_f"] is not None for stock in stocks):
        target_f = {"target\nF": _cell("target_f", "f")}
    return _table(
        stocks,
        {
            "today\nB/B_MSY": _cell("current_ratio", "current_ratio"),
            "today\nF/F_MSY": _cell(fishing, fishing),
            "target\nB/B_MSY": _cell("target_ratio", fishing, ranged=True),
            **(
                {}
                if narrow and (units or in_one_unit)
                else {"target\nB/B0": _cell("target_depletion", fishing, shape)}
            ),
            _in("target\nbiomass", unit): _cell(
                "target_biomass", fishing, "b_msy", form=format_figures
            ),
            "unit of\nbiomass": lambda stock: (units and stock["biomass_unit"]) or "",
            **target_f,
            "risk": _cell("risk", form=format_risk),
            _next_catch(advice, stocks[0]["catch_unit"]): _cell(
                "catch_advice", "catch", form=format_figures, ranged=True
            ),
        },
    )


def has_overfishing(stock: Row) -> bool:
    assessed = stock["state_source"] != "inferred" and "current_f_fmsy" not in stock["inferred"]
    return bool(assessed and stock["current_f_fmsy"] > 1.005)


def front_table(advice: AssessedAdvice, stocks: Sequence[Row]) -> TextTable:
    """What a committee decides on."""

    def status(stock: Row) -> str:
        if stock["state_source"] == "inferred":
            return "not assessed"
        size = "below B_MSY" if stock["current_ratio"] < 1 else "above B_MSY"
        size = "below limit" if stock["below_limit_today"] else size
        return f"{size}; overfishing" if has_overfishing(stock) else size

    def rebuilding(stock: Row) -> str:
        if not stock["below_limit_today"]:
            return ""
        return "not forecast" if stock["rebuild_years"] is None else f"{stock['rebuild_years']:.0f}"

    unit, fishing = stocks[0]["catch_unit"], "current_f_fmsy"
    catch = _next_catch(advice, unit)
    target, risk, years = "target\nB/B_MSY", "yearly\nrisk", "years to\nrebuild"
    table = _table(
        stocks,
        {
            "status": status,
            "B/B_MSY": _cell("current_ratio", "current_ratio"),
            "F/F_MSY": _cell(fishing, fishing),
            target: _cell("target_ratio", fishing),
            risk: _cell("risk", form=format_risk),
            _in("today's\ncatch", unit): _cell("catch", "catch", form=format_figures),
            catch: _cell("catch_advice", "catch", form=format_figures),
            years: rebuilding,
        },
    )
    main = table.headings.index(catch) if catch in table.headings else None
    advised = [each for each in (target, risk, catch, years) if each in table.headings]
    return table._replace(main_column=main, advised=advised)


def _in(heading: str, unit: str | None) -> str:
    return f"{heading}, {unit}" if unit else heading


def _next_catch(advice: AssessedAdvice, unit: str | None) -> str:
    year = advice.advice_year
    return _in("next year's\ncatch" if year is None else f"catch in\n{year}", unit)


def _is_below_limit(stock: Row) -> str:
    if stock["below_limit_today"]:
        return "yes"
    guessed = stock["state_source"] == "inferred"
    return "perhaps" if guessed and stock["current_depletion"] < stock["limit"] else "no"


def _status(stocks: Sequence[Row]) -> TextTable:
    fishing = "current_f_fmsy"
    return _table(
        stocks,
        {
            "today\nB/B0": _cell("current_depletion", "current_depletion"),
            "today\nF/F_MSY": _cell(fishing, fishing, ranged=True),
            "today's\nbiomass": _cell("biomass", "biomass", form=format_figures),
            "today's\ncatch": _cell("catch", "catch", form=format_figures),
            "revenue\nshare": _cell("revenue_share", "revenue_share", form="{:.1%}".format),
            "limit\nB/B0": _cell("limit", "limit"),
            "limit\nbiomass": _cell("b_lim", "b_lim", form=format_figures),
            "below it\ntoday": _is_below_limit,
            "target\nF/F_MSY": _cell("target_f_fmsy", fishing),
            "productivity, of\nthat assumed": _cell("productivity", form="{:.0%}".format),
            "year of\nbiomass": _cell("biomass_year", form="{:.0f}".format),
        },
    )


def options_table(advice: AssessedAdvice, stocks: Sequence[Row]) -> TextTable:
    options, unit = advice.options, stocks[0]["catch_unit"]
    riskiest = max(stocks, key=lambda stock: stock["risk"])["stock"]
    columns = {
        "effort, of\ntoday's": [f"{each.effort:.0%}" for each in options],
        "option": [each.option for each in options],
        _next_catch(advice, unit): [
            "" if each.catch is None else format_figures(each.catch) for each in options
        ],
        "long-run profit,\nof the best": [f"{each.profit_share:z.0%}" for each in options],
    }
    if advice.draws > 1:
        columns[f"yearly risk\nfor {riskiest}"] = [format_risk(e.risk or 0) for e in options]
    else:
        columns["all settle above\ntheir limits"] = ["yes" if e.p_safe else "no" for e in options]
    if any(each.rebuild_years for each in options):
        columns["years to\nrebuild"] = [str(each.rebuild_years or "never") for each in options]
    return TextTable.filled(columns, ("option",))


def _catch_options(advice: AssessedAdvice, stocks: Sequence[Row]) -> TextTable | None:
    weighed = [
        {**stock, **{str(each.effort): each.catches[stock["stock"]] for each in advice.options}}
        for stock in stocks
        if stock["catch"] is not None
    ]
    cells = {
        f"{each.effort:.0%}\n{each.option}": _cell(str(each.effort), "catch", form=format_figures)
        for each in advice.options
    }
    return _table(weighed, cells) if weighed else None
