"""
What people and agencies write for a stock's state, a trend and the like.

Only a whole phrase is matched, and never a part or a near miss, so that a negation cannot be read
as its opposite.
"""

import re
import unicodedata
from functools import cache

# The first and last of the levels that a phrase allows.
Span = tuple[int, int]

# fmt: off
_STATUS = {
    (0, 0): "collapsed, collapse, crashed, critical, critical zone, severely depleted, "
        "critically depleted, heavily depleted, severely overfished, effondre, critique, "
        "zone critique, colapsado, agotado",
    (0, 1): "not healthy, unhealthy, not sustainable, unsustainable, biologically unsustainable, "
        "not good, not ok, poor, bad, environmentally limited",
    (1, 1): "overfished, depleted, overexploited, cautious, cautious zone, recovering, rebuilding, "
        "transitional recovering, overfished rebuilding, surexploite, surpeche, degrade, "
        "zone de prudence, en reconstitution, sobreexplotado, en recuperacion",
    (1, 2): "depleting, transitional depleting, approaching overfished, not overfished rebuilding",
    (1, 4): "not collapsed, not critical",
    (2, 2): "fully fished, fully exploited, fully utilised, fully utilized, "
        "maximally sustainably fished, pleinement exploite, plenamente explotado, "
        "plena explotacion",
    (2, 3): "sustainable, sustainably fished, ok, okay, rebuilt, recovered, durable, sostenible",
    (2, 4): "not overfished, not depleted, not overexploited, biologically sustainable, "
        "non surexploite, no sobreexplotado",
    (3, 3): "healthy, healthy zone, fine, good, moderately fished, moderately exploited, sain, "
        "zone saine, bon etat, en bon etat, sano, saludable",
    # FAO's underfished stocks are all those above 1.2 B_MSY.
    (3, 4): "underfished, underexploited, not fully exploited, non fully exploited, "
        "sous exploite, subexplotado",
    (4, 4): "lightly fished, lightly exploited, unfished, unexploited, virgin, pristine, "
        "inexploite",
}
_DOWN = "falling, fallen, fell, declining, decline, declined, decreasing, decrease, decreased"
_DOWN += ", down, downward, dropping, dropped, lower, reduced, cut"
_DOWN += ", going down"
_UP = "going up, rising, risen, rose, increasing, increase, increased, up, upward, growing, grown"
_UP += ", higher"
_TREND = {
    (0, 0): f"{_DOWN}, less, halved, ↓, ↘, ⬇, ▼, en baisse, baisse, en declin, decreciente, "
        "en descenso, a la baja",
    (0, 1): "no increase, not increasing, not increased, not rising, not risen",
    (1, 1): "steady, stable, flat, constant, level, same, the same, about the same, unchanged, "
        "no change, no trend, →, ↔, ➡, estable, sin cambios",
    (1, 2): "no decline, no decrease, not declining, not decreasing, not falling, not cut, "
        "not reduced",
    (2, 2): f"{_UP}, more, doubled, ↑, ↗, ⬆, ▲, en hausse, hausse, creciente, en aumento, al alza",
}
_PHRASES: dict[str, dict[Span, str]] = {
    "status": _STATUS,
    # A stock that improves is growing, but effort that improves could be going either way.
    "trend": _TREND | {
        (0, 0): f"{_TREND[0, 0]}, worsening",
        (2, 2): f"{_TREND[2, 2]}, improving, recovering, rebuilding",
    },
    "effort_trend": _TREND,
    "resilience": {(0, 0): "very low", (1, 1): "moderate, average, mid", (2, 2): "very high"},
    "fishery_pressure": {},
    "spr": {},
}
_NOT_KNOWN = (
    "unknown, undefined, uncertain, undetermined, unclear, unsure, not known, not assessed, "
    "unassessed, not evaluated, not available, no data, data deficient, data poor, data limited, "
    "don't know, do not know, negligible, inconnu, non evalue, desconocido, no evaluado"
)
# fmt: on

_DOUBT = re.compile(r"(?:probably|possibly|likely|perhaps|maybe) (.+?)\?*|(.+?) ?(?:\?+|\(\?\))")
# Agencies give a stock's state and its F together, as in "not overfished, no overfishing".
_OF_FISHING = re.compile(
    r"\b(?:(?:and|but|with|no|not|subject to|undergoing|experiencing) )*overfishing"
    r"(?: (?:is |not )*occurring)?"
)
_DIRECTION = "|".join(f"{_DOWN}, {_UP}".split(", "))
_CHANGE = re.compile(rf"({_DIRECTION})(?: by)? ([\d.,]+ ?%)|([\d.,]+ ?%) ({_DIRECTION})")


def _plain(text: str) -> str:
    """Without accents or punctuation. A question mark is kept, as it means doubt."""
    text = re.sub("[\u0300-\u036f\ufe0f]", "", unicodedata.normalize("NFD", text))
    return " ".join(re.sub(r"[-_,;/()]|\.$", " ", text).split())


def _key(text: str) -> str:
    return _plain(text).replace(" ", "")


@cache
def _spans(name: str) -> dict[str, Span]:
    phrases = _PHRASES[name].items()
    return {_key(phrase): span for span, listed in phrases for phrase in listed.split(", ")}


def is_judged(name: str) -> bool:
    return name in _PHRASES


def is_not_known(text: str) -> bool:
    return _plain(text) in _NOT_KNOWN.split(", ")


def span_of(name: str, text: str) -> Span | None:
    """
    >>> span_of("status", "over-fished"), span_of("status", "not overfished; no overfishing")
    ((1, 1), (2, 4))
    """
    if not is_judged(name):
        return None
    return _spans(name).get(_key(_OF_FISHING.sub("", _plain(text)) if name == "status" else text))


def doubted(text: str) -> str | None:
    """What is left without its mark of doubt, if it has one."""
    return (found[1] or found[2]) if (found := _DOUBT.fullmatch(text)) else None


def is_negated(text: str) -> bool:
    return bool(re.search(r"\b(?:no|not|non|never)\b|n't|\bun", text))


def with_sign(text: str) -> str:
    """
    >>> with_sign("down 20%"), with_sign("10% increase"), with_sign("20%")
    ('-20%', '+10%', '20%')
    """
    if not (found := _CHANGE.fullmatch(text)):
        return text
    falls = (found[1] or found[4]) in _DOWN.split(", ")
    return f"{'-' if falls else '+'}{found[2] or found[3]}"
