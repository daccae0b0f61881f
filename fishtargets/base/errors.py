"""The one error that bad input raises, and the one shape its messages take."""

from collections.abc import Iterable

MOST_PROBLEMS_SHOWN = 50


class InputError(ValueError):
    """Input that cannot be used. `problems` holds one message for each fault."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        lines = [f"- {problem}" for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > MOST_PROBLEMS_SHOWN:
            lines.append(f"... and {len(self.problems) - MOST_PROBLEMS_SHOWN:,} more")
        return "\n".join([f"{len(self.problems):,} problems:", *lines])

    def at(self, place: object) -> "InputError":
        """The same problems, each led by where it lies."""
        return InputError(*(f"{place}: {problem}" for problem in self.problems))


class ResumableError(InputError):
    """A long run stopped for a reason outside its input, and can resume."""


def quote(value: object) -> str:
    """A user's value for a message: escaped, and cut short if long."""
    text = repr(str(value)) if isinstance(value, str) else str(value)
    return text if len(text) <= 80 else f"{text[:77]}..."


def must_be(name: str, allowed: str, value: object, hint: str = "") -> InputError:
    """
    Say what a value must be and what it was.

    >>> print(must_be("limit", "between 0 and 1", 20))
    limit must be between 0 and 1; got 20
    """
    return InputError(f"{name} must be {allowed}; got {quote(value)}{f'. {hint}' if hint else ''}")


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
        raise must_be(name, f"one of {', '.join(options)}", value, did_you_mean(word, options))
    return word


def refuse(problems: Iterable[str]) -> None:
    """Raise all the problems at once, if there are any."""
    if found := list(problems):
        raise InputError(*found)
