"""Warnings and notes as data: a code and its facts. `sentences` holds their words."""

import re
from collections.abc import Callable, Sequence
from string import Formatter
from typing import Any

from fishtargets.base.errors import facts_of, quote
from fishtargets.base.frames import as_fact
from fishtargets.base.sentences import SENTENCES
from fishtargets.base.wording import format_amount, format_chance, format_number, name_some

_FORMATS: dict[str, Callable[[Any], str]] = {
    "chance": format_chance,
    "amount": format_amount,
    "number": format_number,
    "quoted": quote,
}


class Notice(str):
    """A sentence that remembers the code and the facts that it was made from."""

    code: str
    facts: dict[str, Any]
    file: str | None = None


class _Filler(Formatter):
    """Lists are joined with commas and "and", or with "or" under that format."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, list):
            return name_some([str(item) for item in value], format_spec or "and")
        return (
            _FORMATS[format_spec](value) if format_spec in _FORMATS else format(value, format_spec)
        )


_FILLER = _Filler()
_OWN_FORMAT = re.compile(f":({'|'.join(_FORMATS)})}}")


def notice(code: str, /, **facts: Any) -> str:
    """
    The facts `fishery` and `place`, if given, lead the sentence.

    >>> said = notice("only_a_name", stocks=["Cod", "Ling"], fishery="north")
    >>> print(said)
    Fishery north: Cod and Ling: only a name, but counted as a stock.
    >>> said.code, said.facts["stocks"]
    ('only_a_name', ['Cod', 'Ling'])
    """
    facts = {name: value for name, value in facts.items() if value is not None}
    sentence = SENTENCES[code]
    # Python's own formatting is far faster, and a lookup may give a notice.
    is_plain = list not in map(type, facts.values()) and not _OWN_FORMAT.search(sentence)
    text = sentence.format_map(facts) if is_plain else _FILLER.format(sentence, **facts)
    if "place" in facts:
        text = f"{facts['place']}: {text}"
    elif "fishery" in facts:
        text = f"Fishery {facts['fishery']}: {text}"
    made = Notice(text)
    made.code, made.facts = code, {name: as_fact(value) for name, value in facts.items()}
    made.file = facts_of(facts.get("place"), "place").get("file")
    return made


def code_of(said: str) -> str:
    return getattr(said, "code", "")


def as_json(warnings: Sequence[str], notes: Sequence[str]) -> dict[str, Any]:
    """The sentences, and under `notices` the same for a program to act on without reading them."""
    return {
        "warnings": list(map(str, warnings)),
        "notes": list(map(str, notes)),
        "notices": [
            {"level": level, "code": said.code, "facts": said.facts, "text": str(said)}
            for level, group in (("warning", warnings), ("note", notes))
            for said in group
            if isinstance(said, Notice)
        ],
    }
