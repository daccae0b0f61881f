"""A published figure beside ours."""

from dataclasses import dataclass
from typing import NamedTuple


class Known(NamedTuple):
    """A documented difference. A gap beyond `up_to` is more than it explains, and fails."""

    reason: str
    up_to: float


@dataclass(frozen=True)
class Check:
    name: str
    published: float | None
    measured: float | None
    status: str
    note: str = ""
    # Our figure was calibrated to the published one, so their agreement validates nothing.
    calibrated: bool = False


def compare(
    name: str,
    published: float,
    measured: float,
    within: float,
    known: Known | None = None,
    note: str = "",
) -> Check:
    """
    >>> [compare("r", 1.0, x, 0.1, Known("why", 0.5)).status for x in (1.05, 1.3, 2.0)]
    ['ok', 'differs', 'failed']
    """
    gap = abs(measured - published)
    if gap <= within:
        return Check(name, published, float(measured), "ok", note)
    if known and gap <= known.up_to:
        return Check(name, published, float(measured), "differs", known.reason)
    return Check(name, published, float(measured), "failed", note)
