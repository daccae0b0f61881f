"""How each column and setting of a result is headed, explained and rounded for people."""

from collections.abc import Callable, Container, Mapping
from typing import Any

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.wording import format_amount, format_chance

_TWO, _PERCENT = "{:.2f}".format, "{:.0%}".format
_CHANGE, _TENTHS = "{:+z.0%}".format, "{:.1%}".format
_COLUMNS: dict[str, tuple[str, Callable[[float], str]]] = {
    "year": ("year", "{:.0f}".format),
    "metier": ("métier", str),
    "limit": ("limit\nB/B0", _TWO),
    "current_depletion": ("today\nB/B0", _TWO),
    "depletion": ("B/B0", _TWO),
    "ratio": ("B/B_MSY", _TWO),
    "dynamic_depletion": ("B/B0 at\nthe horizon", _TWO),
    "dynamic_effort": ("effort at\nthe horizon", format_amount),
    "target_depletion": ("target\nB/B0", _TWO),
    "current_effort": ("effort\ntoday", format_amount),
    "effort_change": ("change", _CHANGE),
    "effort_share": ("share of\ntoday's effort", _PERCENT),
    "revenue_share": ("revenue\nshare", format_chance),
    "profit_share": ("share of\nbest profit", "{:z.1%}".format),
    "mean_miss": ("mean distance\nfrom target", _PERCENT),
    "largest_miss": ("largest\ndistance", _PERCENT),
    "miss": ("distance", _CHANGE),
    "profit_gap": ("profit against the\nmodel's own targets", "{:+z.1%}".format),
    "within_two_percent": ("draws\nwithin 2%", format_chance),
    "elasticity": ("% change in profit\nfor 1% more", "{:+z.2f}".format),
    "catch_change": ("catch\nchange", format_chance),
    "yearly_effort_change": ("yearly\neffort change", format_chance),
    "safety": ("time above\nlimits", format_chance),
    "late_safety": ("long-term time\nabove limits", format_chance),
    "late_profit": ("long-term\nprofit", format_amount),
    "capacity": ("B0", format_amount),
    "over_quota_discards": ("catch value\ndiscarded", format_chance),
    "kobe_green": ("Kobe\ngreen", format_chance),
    "kobe_red": ("Kobe\nred", format_chance),
    "p_below_limit": ("chance\nbelow limit", format_chance),
    **{name: (name.upper(), format_chance) for name in ("pva", "eva", "cva")},
    "viability": ("viability", format_chance),
    "standard_error": ("standard\nerror", _TENTHS),
    "volume": ("volume", format_chance),
    "mean_share": ("mean\nshare", _TENTHS),
    "least_share": ("least\nshare", _TENTHS),
    "share_from_choice": ("share from\nthe choice", _TENTHS),
    "weight_change": ("change", "{:+.3f}".format),
    "final_depletion": ("final\nB/B0", _TWO),
    "pareto": ("Pareto", str),
    "trials": ("share of trials", _TENTHS),
    "variance_reduction": ("variance\nreduction", "{:.4f}".format),
    "variance_share": ("share of\nvariance", _TENTHS),
    "mutual_information": ("mutual\ninformation (bits)", "{:.4f}".format),
    "entropy_share": ("share of\nentropy", _TENTHS),
    "r2": ("R2", "{:.3f}".format),
    "rmse": ("RMSE", "{:.3f}".format),
    "coverage": ("90% interval\ncovers", _TENTHS),
    "profit_lost": ("profit lost\nto optimum", _TENTHS),
    "profit_over_default": ("gained on\n1.2 B_MSY", _TENTHS),
    "first_ratio": ("first", _TWO),
    "second_ratio": ("second", _TWO),
    "msy": ("MSY", format_amount),
    "f_fmsy": ("F/F_MSY", _TWO),
    "rho_ratio": ("B/B_MSY", "{:+z.2f}".format),
    "rho_f_fmsy": ("F/F_MSY", "{:+z.2f}".format),
}
_ENDS = {
    "_lower": "lower end of the 90% interval",
    "_upper": "upper end of the 90% interval",
    "_mean": "mean",
    "_sd": "standard deviation",
    "_at_todays_effort": "at today's effort",
}
_BEST_EFFORT = "The fishery's most profitable effort over today's, before any limit"
_MEANINGS = {
    "ratio": "B/B_MSY",
    "depletion": "B/B0",
    "f_ratio": "F_MEY/F_MSY",
    "growth": "Growth rate, r",
    "capacity": "Unfished biomass, B0 or K",
    "catch_advice": "Next year's catch, or TAC",
    "target_ratio": "Target B/B_MSY",
    "target_depletion": "Target B/B0",
    "target_f": "Target F",
    "target_f_fmsy": "Target F/F_MSY",
    "target_raised": "Whether a limit raised the target above the economic optimum",
    "p_below_limit": "Chance of being below the limit reference point",
    "p_below_limit_at_target": "Chance of settling below the limit under the advice",
    "p_above_limit": "P(B > B_lim)",
    "p_safe": "Chance that every stock settles above its limit reference point",
    "default_ratio": "The default target, as B/B_MSY",
    "default_depletion": "The default target, as B/B0",
    "limit": "Limit reference point, as B/B0",
    "state_source": "Whether today's status was given or inferred",
    "inferred": "The figures that the sheet did not give",
    "rebuild_years": "Years to rebuild to the limit reference point",
    "least_rebuild_years": "Years to rebuild with no fishing",
    "rebuild_deadline": "Years allowed to rebuild",
    "binds": "Whether this stock's limit holds effort back",
    "managed": "Whether it is an indicator stock, by which to adjust effort",
    "rule_ratio": "B/B_MSY by the rule of thumb",
    "next_effort": "Next year's effort, as a multiple of today's",
    "profit_share": "Long-run profit, as a share of the best",
    "profit_gain": "Profit gained by knowing it, as a share of the best",
    "variance_share": "Share of the uncertainty that knowing it removes",
    "rho_ratio": "Mohn's rho for B/B_MSY",
    "rho_f_fmsy": "Mohn's rho for F/F_MSY",
    "pva": "Chance that every stock stays above its limit",
    "eva": "Chance that every fleet stays in profit",
    "cva": "Chance that stocks stay above their limits and fleets in profit",
}


def heading(key: str, with_interval: bool = False) -> str:
    if with_interval:
        return f"{heading(key)}\n(90% interval)"
    if key in _COLUMNS:
        return _COLUMNS[key][0]
    return key.replace("effort_", "effort:\n").replace("_", " ")


def cell_text(key: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if key in _COLUMNS:
        return _COLUMNS[key][1](value)
    return f"{value:,}" if isinstance(value, int) else format_amount(value)


def in_words(key: str, beside: Container[str] = ()) -> str:
    """
    The keys `beside` it tell a lookup's effort from a métier's, whose interval has the same names.

    >>> in_words("catch_advice_upper"), in_words("below_limit_today")
    ("Next year's catch, or TAC: upper end of the 90% interval", 'Below limit today')
    """
    if key in _MEANINGS:
        return _MEANINGS[key]
    if end := next((end for end in _ENDS if key.endswith(end)), None):
        name = key.removesuffix(end)
        looked_up = name == "effort" and "effort_mean" in beside
        return f"{_BEST_EFFORT if looked_up else in_words(name)}: {_ENDS[end]}"
    if key in QUANTITIES:
        return QUANTITIES[key].help.split(". ")[0].rstrip(".")
    words = heading(key).replace("\n", " ")
    return words[:1].upper() + words[1:]


def settings_in_words(settings: Mapping[str, Any]) -> dict[str, str]:
    """
    Those that were set.

    >>> settings_in_words({"dynamic": {"": {"horizon": 5, "as_published": False}}, "noise": None})
    {'Dynamic': 'horizon 5, as published no'}
    """
    return {
        name.replace("_", " ").capitalize(): _said(value)
        for name, value in settings.items()
        if value is not None
    }


def _said(value: Any) -> str:
    if isinstance(value, Mapping):
        nested = any(isinstance(each, Mapping) for each in value.values())
        pairs = [(str(k).replace("_", " "), _said(v)) for k, v in value.items() if v is not None]
        if nested and all(isinstance(each, Mapping) for each in value.values()):
            return "; ".join(f"{name}: {words}" if name else words for name, words in pairs)
        return ", ".join(f"{name} {words}" for name, words in pairs)
    if isinstance(value, list | tuple):
        return ", ".join(map(_said, value))
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)
