"""Warnings about a run whose settings or limits are likely not what was meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from fishtargets.base.wording import format_amount
from fishtargets.studies.reef.agreed_limits import Round
from fishtargets.studies.reef.projection import CYCLONE_YEARS, Projection

_LONG_VIEW = 5
_FAR = 3


def doubts(projection: Projection, rounds: Sequence[Round]) -> list[str]:
    return [*_of_settings(projection), *_of_stocks(projection, rounds)]


def _of_settings(projection: Projection) -> Iterator[str]:
    plan, reef = projection.plan, projection.reef
    if plan.change_penalty and plan.horizon < _LONG_VIEW:
        yield (
            f"A change penalty with a horizon under {_LONG_VIEW} years delays cuts, and can run a "
            "stock down. Try a horizon of 10."
        )
    if plan.cyclone and plan.years <= CYCLONE_YEARS.start:
        yield f"The cyclone comes in year {CYCLONE_YEARS.start + 1}, after this run ends."
    if plan.cyclone and (reef.cyclone == 1).all():
        yield "The cyclone changes nothing, as the regions table has no cyclone value but 1."
    accepted, record = projection.scorer.values.accepted_limit, reef.catch.sum(axis=(0, 1, 2)).max()
    if not record / _FAR <= accepted <= record * _FAR:
        yield (
            f"Compliance is best at an accepted_limit of {format_amount(accepted)} t, but the "
            f"highest catch so far is {format_amount(record)} t. Check it and accepted_limit_sd "
            "in indicators.toml."
        )


def _of_stocks(projection: Projection, rounds: Sequence[Round]) -> Iterator[str]:
    reef, scorer = projection.reef, projection.scorer
    lowest = np.min([reef.depletion(each.year.fished.biomass) for each in rounds], axis=(0, 2))
    highest = np.max([each.limits.sum(axis=(1, 2)) for each in rounds], axis=0)
    records = scorer.best.catch[:, 0]
    for name, depletion, limit, record in zip(reef.stocks, lowest, highest, records, strict=True):
        if depletion < scorer.values.collapse - 0.005:
            yield (
                f"{name} falls to {depletion:.2f} B0, below the limit. The weights do not forbid "
                "that."
            )
        if limit > _FAR * record:
            yield (
                f"The limit for {name} reaches {format_amount(limit)} t, against a highest catch "
                f"so far of {format_amount(record)} t. That rests on its recruits (fish) and "
                "weights (kg) alone, so check them."
            )
