"""`lookup`. It imports nothing heavier than NumPy."""

from fishtargets.base.cells import Value
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.settings import depletion_limit
from fishtargets.base.vocabulary import DEFAULT_LIMIT, INPUTS, REALISTIC_ONLY
from fishtargets.base.wording import format_chance
from fishtargets.commands.docstrings import documented
from fishtargets.model.growth import MODELS
from fishtargets.networks.distribution import bands
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.reports.terminal import bar
from fishtargets.rules.lookup import Answer, look_up
from fishtargets.tables.bundles import open_networks
from fishtargets.tables.formats.files import FilePath

ALL_INPUTS = (*INPUTS, *REALISTIC_ONLY, "max_age")
_BANDS = 10


@documented()
def lookup(
    *,
    relative_pressure: Value = None,
    current_cost_share: Value = None,
    fishery_depletion: Value = None,
    optimum_cost_share: Value = None,
    fishery_pressure: Value = None,
    resilience: Value = None,
    status: Value = None,
    trend: Value = None,
    effort_trend: Value = None,
    growth: Value = None,
    max_age: Value = None,
    catchability: Value = None,
    capacity: Value = None,
    cost: Value = None,
    revenue_share: Value = None,
    price: Value = None,
    stock_count: Value = None,
    model: str = "fox",
    bundle: FilePath | None = None,
    limit: float | str = DEFAULT_LIMIT,
) -> Answer:
    """
    Look up B_MEY/B_MSY for one stock, with its uncertainty.

    An input is a level (low, below-average, average, above-average or high; or 1 to 5), a number, a
    range (0.1..0.2) or weights ("low:0.5 high:0.5"). Leave out what is unknown.

    With any input up to effort_trend, the network of realistic fisheries answers, and also gives
    the target F and the best effort. Otherwise the report's does, whose fisheries are cheap to run.

    Parameters
    ----------
    relative_pressure : str, float or mapping, optional
        How hard it is fished against the fishery's main stocks: much-lighter, lighter,
        about-the-same, harder or much-harder. Or its F/F_MSY over their mean, such as 1.5.
    current_cost_share : str, float or mapping, optional
        The fishery's effort costs over its net revenue today, such as 0.7.
    fishery_depletion : str, float or mapping, optional
        The main stocks' biomass today as a share of unfished biomass, such as 0.4.
    optimum_cost_share : str, float or mapping, optional
        The cost share at the optimum, if a model has given it.
    fishery_pressure : str, float or mapping, optional
        The fishery's mean F/F_MSY today, weighted by revenue, such as 1.3. It sharpens the effort.
    resilience : str, float or mapping, optional
        How well its recruitment holds up at low biomass: low, medium or high. Or its steepness.
    status : str or mapping, optional
        Its state today: collapsed, overfished, fully-fished, healthy or lightly-fished.
    trend : str, float or mapping, optional
        Its biomass or catch rates over five years: falling, steady or rising. Or their ratio.
    effort_trend : str, float or mapping, optional
        The fishery's effort today against five years ago: cut, steady or risen. Or their ratio.
    growth : str, float or mapping, optional
        How fast the stock grows (r).
    max_age : str or float, optional
        Its life span, as a maximum age in years.
    catchability : str, float or mapping, optional
        How easily it is caught (q).
    capacity : str, float or mapping, optional
        Its unfished biomass (K).
    cost : str, float or mapping, optional
        The fishery's cost of a unit of effort (c).
    revenue_share : str, float or mapping, optional
        Its share of the fishery's revenue, such as 0.1 or 10%.
    price : str, float or mapping, optional
        Its price, which helps if the share is unknown.
    stock_count : str, float or mapping, optional
        How many stocks the fishery has, which helps likewise.

    Returns
    -------
    Answer
        The target, the optimum and its distribution.

    Examples
    --------
    >>> answer = lookup(growth="high", catchability={"low": 1.0})
    >>> round(answer.ratio_mean, 1), round(answer.depletion_mean, 1)
    (2.5, 0.9)
    """
    arguments = locals()
    values = {name: arguments[name] for name in ALL_INPUTS}
    lowest = DEFAULT_LIMIT if limit is DEFAULT_LIMIT else depletion_limit(limit)
    return look_up(open_networks(bundle), model, values, lowest)


def present(answer: Answer, given: Row) -> Display:
    data, scale = answer.to_dict(), MODELS[answer.model].msy_depletion
    known = [f"{QUANTITIES[k].label} {v}" for k, v in answer.inputs.items() if v != "unknown"]

    def pair(ratio: float, depletion: float) -> tuple[str, str]:
        return f"{ratio:.2f}", f"{depletion:.2f}"

    spans = (
        f"{data[f'{n}_lower']:.2f} to {data[f'{n}_upper']:.2f}" for n in ("ratio", "depletion")
    )
    raised = ", raised to the limit" if answer.target_raised else ""
    figures = [
        (f"Recommended target{raised}", *pair(answer.target_ratio, answer.target_depletion)),
        ("Economic optimum", *pair(answer.ratio_mean, answer.depletion_mean)),
        ("  90% interval", *spans),
        ("Default (1.2 B_MSY)", *pair(answer.default_ratio, answer.default_depletion)),
        ("Limit", *pair(answer.limit / scale, answer.limit)),
    ]
    heights, chances = bands(answer.depletion_probabilities, _BANDS), []
    for band, height in enumerate(heights):
        low, high = band / _BANDS, (band + 1) / _BANDS
        flag = "below the limit" if high <= answer.limit and height >= 0.005 else ""
        ends = f"{low / scale:.2f}-{high / scale:.2f}", f"{low:.1f}-{high:.1f}"
        # Where stocks' shapes differ, a depletion is not one ratio.
        ends = ends if answer.network == "report" else ("", ends[1])
        chances.append((*ends, format_chance(height), bar(height / max(heights), 32), flag))
    risk = f"Chance that the optimum is below the limit: {format_chance(answer.p_below_limit)}"
    lead = f"{answer.model.title()} model"
    if answer.network != "report":
        lead = f"{answer.model.title()} model, realistic network"
    headings = ("B/B_MSY" if answer.network == "report" else "", "B/B0", "chance", "", "")
    parts = [
        Part(text=[f"{lead}; {', '.join(known) or 'no inputs given'}"]),
        Part("", TextTable.of(("", "B/B_MSY", "B/B0"), figures, " rr")),
        Part(text=[*_effort_lines(answer), risk]),
        Part("", TextTable.of(headings, chances, "  r")),
        Part("Rule of thumb", text=[answer.rule_of_thumb], on_request=True),
    ]
    return Display(data, [data], parts)


def _effort_lines(answer: Answer) -> list[str]:
    if answer.effort_mean is None:
        return []
    lines = (
        "Fishing at the optimum: {f_ratio_mean:.2f} F_MSY ({f_ratio_lower:.2f} to "
        "{f_ratio_upper:.2f})",
        "The fishery's best effort, before any limit: {effort_mean:.0%} of today's "
        "({effort_lower:.0%} to {effort_upper:.0%})",
    )
    return [line.format(**answer.to_dict()) for line in lines]
