"""The one error that bad input raises. Each of its problems is a message, a code and its facts."""

import os
from collections.abc import Iterable
from typing import Any, Self

from fishtargets.base.frames import as_fact
from fishtargets.base.wording import join_words

MOST_PROBLEMS_SHOWN = 50


class Place(str):
    """Where a problem lies: in words, and as the facts `file`, `rows`, `column` and the like."""

    facts: dict[str, Any]

    def __new__(cls, text: str, /, **facts: Any) -> Self:
        made = super().__new__(cls, text)
        made.facts = {name: value for name, value in facts.items() if value}
        return made


def facts_of(place: object, kind: str = "file") -> dict[str, Any]:
    """`kind` is what plain text is taken to name."""
    if isinstance(place, Place):
        return place.facts
    return {"file" if isinstance(place, os.PathLike) else kind: str(place)} if place else {}


def in_column(place: str, name: str) -> Place:
    return Place(f"{place}, column {name}" if name else place, **facts_of(place), column=name)


def under(source: str, *headers: str) -> Place:
    """Columns by their headers as the user wrote them."""
    text = f"{source}, column{'s' * (len(headers) > 1)} {join_words(list(map(quote, headers)))}"
    return Place(text, **facts_of(source), headers=headers)


class Problem(str):
    """A message, with a `code` and `facts` for programs. `reason` is the message less its place."""

    code: str
    facts: dict[str, Any]
    reason: str

    def at(self, place: object) -> "Problem":
        placed = problem(self.code, self, place, **self.facts)
        placed.reason = self.reason
        return placed

    def to_dict(self) -> dict[str, Any]:
        return {"code": self.code, "facts": self.facts, "message": str(self)}


def problem(code: str, text: str, place: object = None, /, **facts: Any) -> Problem:
    """
    A `place` leads the message. A `Place` or a path adds its own facts.

    >>> found = problem("blank", "give a price", Place("a.csv, row 2", file="a.csv", rows=[2]))
    >>> found, found.code, found.facts
    ('a.csv, row 2: give a price', 'blank', {'file': 'a.csv', 'rows': [2]})
    """
    made = Problem(text if place is None else f"{place}: {text}")
    facts = facts_of(place, "place") | facts | facts_of(facts.get("file"))
    made.code, made.reason = code, text
    made.facts = {name: as_fact(value) for name, value in facts.items()}
    return made


class InputError(ValueError):
    """
    Input that cannot be used. `problems` holds one message for each fault, and each of those has a
    `code` and its `facts`.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = tuple(
            each if isinstance(each, Problem) else problem("other", each) for each in problems
        )

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        lines = [f"- {each}" for each in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > MOST_PROBLEMS_SHOWN:
            lines.append(f"... and {len(self.problems) - MOST_PROBLEMS_SHOWN:,} more")
        return "\n".join([f"{len(self.problems):,} problems:", *lines])

    @property
    def codes(self) -> list[str]:
        """Each problem's code."""
        return [each.code for each in self.problems]

    def at(self, place: object) -> "InputError":
        """The same problems, each led by where it lies."""
        return InputError(*(each.at(place) for each in self.problems))


class ResumableError(InputError):
    """A long run stopped for a reason outside its input, and can resume."""


def bad_input(code: str, text: str, place: object = None, /, **facts: Any) -> InputError:
    """The error for one `problem`."""
    return InputError(problem(code, text, place, **facts))


def bad_file(code: str, file: object, text: str, /, **facts: Any) -> InputError:
    """The same, for a sentence whose subject is a file."""
    return bad_input(code, f"{file} {text}", file=file, **facts)


def quote(value: object) -> str:
    """A user's value for a message: escaped, and cut short if long."""
    text = repr(str(value)) if isinstance(value, str) else str(value)
    return text if len(text) <= 80 else f"{text[:77]}..."


def must_be(name: str, allowed: str, value: object, hint: str = "", /, **facts: Any) -> InputError:
    """
    Say what a value must be and what it was.

    >>> print(must_be("limit", "between 0 and 1", 20))
    limit must be between 0 and 1; got 20
    """
    text = f"{name} must be {allowed}; got {quote(value)}{f'. {hint}' if hint else ''}"
    facts = {"name": name, "value": value, "allowed": allowed} | facts
    return bad_input("not_allowed", text, **facts)


def check_count(source: str, count: int, most: int, what: str) -> None:
    if count > most:
        raise bad_file("too_many", source, f"has more than the limit of {most:,} {what}", most=most)


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.5) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    from difflib import get_close_matches

    matches = get_close_matches(word[:100].lower(), list(choices), n=1, cutoff=cutoff)
    return matches[0] if matches else None


def did_you_mean(word: object, choices: Iterable[str]) -> str:
    match = nearest(str(word), choices)
    return f"Did you mean '{match}'?" if match else ""


def one_of(name: str, value: object, choices: Iterable[str]) -> str:
    """The choice that `value` names, in any case."""
    options = list(choices)
    word = str(value).strip().lower()
    if word not in options:
        hint = did_you_mean(word, options)
        raise must_be(name, f"one of {', '.join(options)}", value, hint, choices=options)
    return word


def refuse(problems: Iterable[Problem]) -> None:
    """Raise all the problems at once, if there are any."""
    if found := list(problems):
        raise InputError(*found)
