"""`lookup`."""

from collections.abc import Iterator
from typing import Any

import click

import fishtargets
from fishtargets.base.vocabulary import QUANTITIES
from fishtargets.base.wording import format_chance
from fishtargets.cli import options
from fishtargets.cli.figures import bands, interval
from fishtargets.cli.terminal import Row, bar, emit, paragraph
from fishtargets.dynamics.growth import MODELS

_BANDS = 10


@click.command()
@options.together(options.inputs, options.model, options.limit, options.bundle, options.form)
def lookup(form: str, **given: Any) -> None:
    """
    The target for one stock, and how sure it is.

    Give what you know. V is a level (low, below-average, average, above-average, high; or 1 to
    5), a number, a range (0.1..0.2), or weights ("low:0.5 below-average:0.5").
    """
    answer = fishtargets.lookup(**given).to_dict()
    emit(form, answer, [answer], lambda: _answer_lines(answer))


def _answer_lines(answer: Row) -> Iterator[str]:
    scale = MODELS[answer["model"]].msy_depletion
    given = [f"{QUANTITIES[k].label} {v}" for k, v in answer["inputs"].items() if v != "unknown"]
    yield paragraph(f"{answer['model'].title()} model; {', '.join(given) or 'no inputs given'}")
    yield ""

    def line(label: str, ratio: str, depletion: str, remark: str = "") -> str:
        return f"{label:22}{ratio:>14}{depletion:>16}  {remark}".rstrip()

    def pair(name: str) -> tuple[str, str]:
        return f"{answer[f'{name}_ratio']:.2f}", f"{answer[f'{name}_depletion']:.2f}"

    yield line("", "B/B_MSY", "B/B0")
    yield line(
        "Recommended target", *pair("target"), "raised to the limit" * answer["target_raised"]
    )
    yield line("Economic optimum", f"{answer['ratio_mean']:.2f}", f"{answer['depletion_mean']:.2f}")
    yield line(
        "  90% interval", interval(answer, "ratio", " to "), interval(answer, "depletion", " to ")
    )
    yield line("Default (1.2 B_MSY)", *pair("default"))
    yield line("Limit", f"{answer['limit'] / scale:.2f}", f"{answer['limit']:.2f}")
    yield ""
    risk = format_chance(answer["p_below_limit"])
    yield f"Chance that the optimum is below the limit: {risk}"
    yield paragraph(f"Rule of thumb: {answer['rule_of_thumb']}", hang="  ")
    yield ""
    yield f"{'B/B_MSY':12}{'B/B0':9}chance"
    heights = bands(answer["probabilities"], _BANDS)
    for band, height in enumerate(heights):
        low, high = band / _BANDS, (band + 1) / _BANDS
        spans = f"{low / scale:.2f}-{high / scale:.2f}   {low:.1f}-{high:.1f}"
        flag = " below the limit" * (high <= answer["limit"] and height >= 0.005)
        drawn = bar(height / max(heights), 32)
        yield f"{spans}    {format_chance(height):>4} {drawn}{flag}".rstrip()
