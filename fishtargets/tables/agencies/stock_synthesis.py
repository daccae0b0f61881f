"""The output of a Stock Synthesis run: ss_summary.sso, or Report.sso."""

import math
import re
from pathlib import Path
from statistics import fmean

import numpy as np

from fishtargets.base.errors import bad_file
from fishtargets.tables.agencies.exports import years_text
from fishtargets.tables.formats.text_reading import decode
from fishtargets.tables.reading.reader import Loaded
from fishtargets.tables.records import Records, StockRecord

# Each year's value, with its standard error.
_Yearly = dict[int, tuple[float, float]]
_KIND = "Stock Synthesis output"
_QUANTITY = re.compile(r"^[ \t]*([A-Za-z][\w/%.]*)[ \t]+(\S+)(?:[ \t]+(\S+))?", re.MULTILINE)
_DERIVED = re.compile(r"^(?:#_Derived_Quantities|DERIVED_QUANTITIES(?: report:\d+)?)\s*$", re.M)
_FORECASTS = ("ForeCatch", "OFLCatch", "ForeRecr")
# What F is reported as a multiple of, by the label of its basis.
_F_BASES = {
    r"_?abs_F": "",
    r"\(F\)/\(Fmsy\)": "MSY",
    r"\(F\)/\(F[\d.]+%SPR\)": "SPR",
    r"\(F\)/\(F_at_B[\d.]+%\)": "Btgt",
}
# The F behind the OFL is taken for F_MSY if it is this close.
_SAME_F = 0.03
_PLAIN_WORDS = {"data", "dat", "ss", "ss3", "new", "echo", "file", "boot", "expval", "base"}


def is_stock_synthesis(content: bytes) -> bool:
    start = content[:2000].replace(b"\0", b"")
    return bool(re.match(rb"[^#,;\w]{0,6}#V3\.\d\d", start))


class _Output:
    """The derived quantities, each with its standard error."""

    def __init__(self, text: str, source: str) -> None:
        self.text, self.source = text, source
        if not (start := _DERIVED.search(text)):
            raise bad_file(
                "no_status",
                source,
                "is from Stock Synthesis, but has no derived quantities. Give the run's "
                "ss_summary.sso or Report.sso",
            )
        self.is_summary = start[0].startswith("#")
        section = text[start.end() :].lstrip()
        if not self.is_summary and (end := re.search(r"\n\s*\n|\n\w+ report:", section)):
            section = section[: end.start()]
        self._values = {
            label.lower(): (_number(value), _number(error))
            for label, value, error in _QUANTITY.findall(section)
        }

    def first(self, *labels: str) -> tuple[float, str]:
        """The first of these labels that has a value, as versions spell them differently."""
        for label in labels:
            if (value := self._values.get(label.lower(), (math.nan,))[0]) > 0:
                return value, f"{self.source}, {label}"
        return math.nan, ""

    def series(self, *prefixes: str) -> _Yearly:
        pattern = re.compile(rf"(?:{'|'.join(prefixes).lower()})_(\d+)")
        found = ((pattern.fullmatch(label), pair) for label, pair in self._values.items())
        return dict(sorted((int(year[1]), pair) for year, pair in found if year))

    def line(self, pattern: str) -> str:
        found = re.search(rf"^{pattern}", self.text, re.MULTILINE)
        return found[1].strip() if found else ""

    def f_point(self, kind: str) -> tuple[float, str]:
        return self.first(f"annF_{kind}", f"Fstd_{kind}")

    def f_basis(self) -> str | None:
        """The point that F is a multiple of: blank for none, and None if it is not known."""
        basis = self.line(r"(?:#_F Basis=|F_(?:std_)?report_basis:|F_std_basis:)(.*)")
        over = (
            kind for label, kind in _F_BASES.items() if re.fullmatch(label, basis.split(";")[0])
        )
        return None if "log" in basis.lower() else next(over, None)


def _number(text: str) -> float:
    try:
        return value if math.isfinite(value := float(text)) else math.nan
    except ValueError:
        return math.nan


def read_stock_synthesis(file: Loaded, encoding: str | None, average_years: int) -> Records:
    text = decode(file.content, file.name, encoding)[0]
    output = _Output(text.replace("\r\n", "\n").replace("\r", "\n"), file.name)
    name, *others = _names(output, file.name)
    stock = StockRecord(name, file.name, other_names=tuple(others), made_up_name=True)
    stock.biomass_unit = "spawning output"
    records = Records(file.name, [stock])
    last = _last_data_year(output)
    spawners = output.series("SSB", "SPB")
    # The year after the data starts with a biomass that they estimate.
    years = [year for year in spawners if year <= last + 1][-average_years:]
    if not years or years[-1] < last or not all(spawners[year][0] > 0 for year in years):
        raise bad_file(
            "cut_short",
            file.name,
            f"has no spawning biomass for {last}, its last year of data. It may have been cut "
            "short, or the run may have failed",
        )
    _set_mean(stock, "biomass", output, "SSB", {year: spawners[year] for year in years})
    stock.set("b0", *output.first("SSB_Virgin", "SPB_Virgin", "SSB_unfished"))
    stock.set("b_msy", *output.first("SSB_MSY"))
    # What matters is the error of biomass against its reference point.
    depletions = output.series("Bratio")
    label, errors = ("Bratio", depletions) if years[-1] in depletions else ("SSB", spawners)
    _set_cv(stock, "biomass_cv", output, label, errors, years)
    fished = [year for year in output.series("F") if year <= last][-average_years:]
    if fished and not _set_fishing(stock, output, fished):
        records.warn("f_basis_unknown")
        fished = []
    catches = _set_catch(stock, output, last, average_years)
    for dated, series in (
        ("biomass_year", {y: b for y, (b, _) in spawners.items() if y <= last + 1 and b > 0}),
        ("f_year", {y: f for y, (f, _) in output.series("F").items() if y <= last and f >= 0}),
        ("catch_year", catches),
    ):
        stock.set_past(dated, series, average_years, file.name)
    stock.set_year("advice_year", last + 2, f"{file.name}, two years after the data")
    if fished and "advice_year" in stock.figures:
        _set_catch_at_f_msy(stock, output, last + 2)
    code = "years_averaged" if average_years > 1 else "years_used"
    records.note("model_output_read", kind=_KIND, stock=name)
    records.note(code, count=average_years, biomass=years[-1:], f=fished[-1:] or ["no year"])
    short = [name] * (len(years) < average_years)
    records.warn("fewer_years_averaged", short, count=average_years)
    return records


def _names(output: _Output, source: str) -> list[str]:
    """The output has no name for its stock, so one is made from its data file, or its folder."""
    data = output.line(r"(?:Data_File:|(?=\S+ #_DataFile))\s*(\S+)").replace("\\", "/")
    path = Path(source)
    words = [w for w in re.split(r"[_.\-]", Path(data).stem) if w.lower() not in _PLAIN_WORDS]
    own = re.sub(r"(?i)[_.\- ]*(ss_summary|report)[_.\- ]*", "", path.stem)
    names = [own, " ".join(words).strip(), path.resolve().parent.name, "stock"]
    return [name for name in names if re.search(r"[^\W\d]", name)]


def _last_data_year(output: _Output) -> int:
    stated = [output.line(rf"{label}:?\s+(\d+)") for label in ("End_year", "Retro_year")]
    if any(stated):
        return min(int(year) for year in stated if year)
    forecasts = re.findall(rf"(?:^|\s)(?:{'|'.join(_FORECASTS)})_(\d+)\s", output.text)
    if forecasts:
        return min(map(int, forecasts)) - 1
    if output.is_summary and "#_Mgmt_Quantity" not in output.text:
        raise bad_file("cut_short", output.source, "ends early. It may have been cut short")
    return max(output.series("F") or output.series("SSB", "SPB"), default=0)


def _set_mean(
    stock: StockRecord, name: str, output: _Output, label: str, series: _Yearly, scale: float = 1
) -> None:
    source = f"{output.source}, {label}{years_text(np.array(list(series)))}"
    stock.set(name, fmean(value for value, _ in series.values()) * scale, source)


def _set_cv(
    stock: StockRecord, name: str, output: _Output, label: str, series: _Yearly, years: list[int]
) -> None:
    """Errors in neighbouring years go together, so a mean is no surer than one year."""
    values, errors = zip(*(series[year] for year in years if year in series), strict=True)
    if fmean(values) > 0:
        source = f"{output.source}, the standard error of {label}{years_text(np.array(years))}"
        stock.set(name, min(fmean(errors) / fmean(values), 2), source)


def _set_fishing(stock: StockRecord, output: _Output, years: list[int]) -> bool:
    """Whether the basis on which F is reported is one that is known here."""
    if (over := output.f_basis()) is None:
        return False
    series = output.series("F")
    scale = output.f_point(over)[0] if over else 1
    used = {year: series[year] for year in years}
    if over == "MSY":
        _set_mean(stock, "current_f_fmsy", output, "F/Fmsy", used)
    elif scale > 0:
        _set_mean(stock, "f", output, "F", used, scale)
    else:
        return False
    stock.set("f_msy", *output.f_point("MSY"))
    _set_cv(stock, "f_cv", output, "F", series, years)
    return True


def _set_catch_at_f_msy(stock: StockRecord, output: _Output, year: int) -> None:
    """
    The OFL is the catch at the forecast's limit F, which is often an SPR proxy and not F_MSY. The
    output does not name it, but it follows from that year's forecast F and catch.
    """
    limit, source = output.first(f"OFLCatch_{year}")
    over, f = output.f_basis(), output.first(f"F_{year}")[0]
    f *= output.f_point(over)[0] if over else 1
    implied = f * limit / output.first(f"ForeCatch_{year}")[0]
    msy, *proxies = (abs(implied / output.f_point(kind)[0] - 1) for kind in ("MSY", "SPR", "Btgt"))
    if msy <= _SAME_F and not any(proxy < msy for proxy in proxies):
        stock.set("catch_at_f_msy", limit, source)


def _set_catch(stock: StockRecord, output: _Output, last: int, count: int) -> dict[int, float]:
    """Gives each year's catch up to the `last`, of which the row has the latest `count`."""
    if output.is_summary:
        dead, label = {year: c for year, (c, _) in output.series("TotCatch").items()}, "TotCatch"
    else:
        dead, label = _of_all_fleets(output, "dead(B)"), "TIME_SERIES"
    dead = {year: catch for year, catch in dead.items() if year <= last and catch >= 0}
    if years := [year for year in dead if year > last - count]:
        source = f"{output.source}, {label}{years_text(np.array(years))}"
        mean = fmean(dead[year] for year in years)
        stock.set("catch", mean, source + ("" if output.is_summary else ", dead(B) of all fleets"))
        if mean > 0 and not output.is_summary:
            retained = _of_all_fleets(output, "retain(B)")
            share = 1 - fmean(retained[year] for year in years) / mean
            stock.set("discard_share", round(share, 6), f"{source}, retain(B)")
    return dead


def _of_all_fleets(output: _Output, kind: str) -> dict[int, float]:
    """From a report's time series: the total of each year of data, over areas and seasons too."""
    table = re.search(r"^(Area\s+Yr\s+Era\s.*)\n((?:[ \t]*\d.*\n)+)", output.text, re.MULTILINE)
    if table is None:
        return {}
    headers, totals = table[1].split(), dict[int, float]()
    for row in map(str.split, table[2].splitlines()):
        if len(row) > 2 and row[2] == "TIME" and row[1].isdecimal():
            cells = (c for h, c in zip(headers, row, strict=False) if h.partition(":")[0] == kind)
            totals[int(row[1])] = totals.get(int(row[1]), 0) + sum(map(_number, cells))
    return dict(sorted(totals.items()))
