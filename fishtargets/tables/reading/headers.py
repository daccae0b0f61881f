"""Matching the headers that people write to the columns that a command knows."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from fishtargets.base.cells import tidy
from fishtargets.base.columns import LABELS, QUANTITIES, SPARE
from fishtargets.base.errors import Problem, problem, quote
from fishtargets.base.notices import notice
from fishtargets.base.spelling import slip_for
from fishtargets.base.wording import join_words
from fishtargets.tables.reading.measures import has_unit, split_unit

OTHER_NAMES = {
    **LABELS,
    **{name: quantity.aliases for name, quantity in QUANTITIES.items()},
    "metier": ("métier",),
    "catch_limit": ("quota", "TAC"),
    "cpue": ("index", "catch rate"),
}
ANOTHER_HEADER = '. If it has another header, give that as in --column "{}"'
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")


def plain_header(header: object) -> str:
    """
    >>> plain_header(" Revenue Share (%) "), plain_header("revenueShare")
    ('revenueshare', 'revenueshare')
    """
    return _plain(str(header)[:200])


@lru_cache(maxsize=4096)
def _plain(header: str) -> str:
    unmarked = re.sub("[¹²³⁴-⁹]|_x000[9AD]_", "", header)
    return re.sub(r"[\W_]", "", _BRACKETED.sub("", tidy(unmarked)))


def _spellings(columns: Mapping[str, tuple[str, ...]]) -> dict[str, str]:
    return {spelling: name for name, others in columns.items() for spelling in (name, *others)}


def find_header(wanted: str, headers: Sequence[object]) -> int | None:
    """Where the header that a user names stands. Its unit may be left off, if that is clear."""
    for same in (str.strip, tidy, plain_header):
        found = [at for at, header in enumerate(headers) if same(str(header)) == same(wanted)]
        if found:
            return found[0] if len(found) == 1 and same(wanted) else None
    return None


@dataclass(frozen=True)
class Schema:
    """
    The columns of one kind of table, each with its other accepted names.

    `key` names each row. `labels` hold text, not values. `refused` maps a header that is too
    vague to use to the reason. An `open_ended` table keeps its other columns too. `field_terms`
    are more columns and names, so short and alike (Blim, Flim) that a near miss is no misspelling.

    A table is known to be of this kind if it has the key, and a column from each set in
    `signature`. An agency's `export` has many columns of no use here, which go unremarked.
    `chosen` has the headers that the user gave for some columns. The headers that `keeps` accepts
    are columns too, each under its own name. With `unit_suffixes`, catch_kg is a catch.

    The `spare` field terms are found, but stay among a table's unread columns. So they have no say
    in which worksheet, header or rows are taken, and can still tell rows apart.
    """

    columns: Mapping[str, tuple[str, ...]]
    key: str
    labels: tuple[str, ...] = ()
    refused: Mapping[str, str] = field(default_factory=dict)
    open_ended: bool = False
    field_terms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    signature: tuple[tuple[str, ...], ...] = ()
    export: str = ""
    keeps_totals: bool = False
    chosen: Mapping[str, str] = field(default_factory=dict)
    keeps: Callable[[str], bool] | None = None
    unit_suffixes: bool = True
    spare: tuple[str, ...] = ()

    @cached_property
    def _names(self) -> dict[str, str]:
        terms = {plain_header(text): name for text, name in _spellings(self.field_terms).items()}
        return terms | self._strict_names

    @cached_property
    def _strict_names(self) -> dict[str, str]:
        return {plain_header(text): name for text, name in _spellings(self.columns).items()}

    @cached_property
    def _chosen_names(self) -> dict[str, str]:
        return {plain_header(header): name for name, header in self.chosen.items()}

    def name_of(self, header: object) -> str | None:
        return self._chosen_names.get(plain_header(header)) or self.usual_name(header)

    def usual_name(self, header: object) -> str | None:
        if self.keeps and header is not None and self.keeps(str(header)[:200].strip()):
            return str(header).strip()
        if name := self._names.get(plain_header(header)):
            return name
        name = self._names.get(plain_header(split_unit(str(header)[:200])[0]))
        return name if name and self.unit_suffixes and has_unit(name) else None

    def fits(self, row: Sequence[object]) -> bool:
        written = {plain_header(cell) for cell in row if cell}
        return any(self.name_of(cell) == self.key for cell in row if cell) and all(
            written & set(map(plain_header, headers)) for headers in self.signature
        )

    def score(self, row: Sequence[object]) -> int:
        """How much a row looks like the header."""
        return len({self.name_of(cell) for cell in row if cell} - {None, *self.spare})

    def match(self, headers: Sequence[object], place: str) -> "Header":
        chosen = {name: find_header(header, headers) for name, header in self.chosen.items()}
        found = {name: at for name, at in chosen.items() if at is not None}
        others, problems, warnings, ignored, twice = [], [], [], [], set()

        def fault(code: str, text: str, **facts: object) -> None:
            problems.append(problem(code, text, place, **facts))

        for position, header in enumerate(headers):
            name = self.usual_name(header)
            if name is None and self.open_ended and header is not None:
                name = str(header).strip()
            if position in chosen.values() or (self.export and (not name or name in found)):
                continue
            if name and chosen.get(name) is not None:
                ignored.append(quote(header))
                continue
            if name in found and name in self.spare:
                twice.add(name)
            elif name in found:
                first = headers[found[name]]
                text = f"columns {quote(first)} and {quote(header)} both give {name}; keep one"
                fault("repeated_column", text, column=name, headers=[first, header])
            elif name:
                found[name] = position
            elif header is not None and str(header).strip():
                others.append(header)
        for header in others:
            plain = plain_header(header)
            alike = self._misspelt(header)
            close = self._names.get(alike)
            if plain in self.refused:
                text = f"column {quote(header)}: {self.refused[plain]}"
                fault("vague_column", text, headers=[header])
            elif alike in self._strict_names and close not in found:
                text = (
                    f"column {quote(header)} is not known. Did you mean '{close}'? If not, give it "
                    "a less similar name or remove it"
                )
                fault("unknown_column", text, headers=[header])
            elif header in SPARE:  # Another command's column, such as biomass_year, is no slip.
                ignored.append(quote(header))
            elif close := close or next((n for n in self._within(plain) if n not in found), None):
                warnings.append(notice("similar_column", place=place, header=header, column=close))
            else:
                ignored.append(quote(header))
        if self.key not in found and not problems:
            seen = join_words([quote(header) for header in headers[:12] if header]) or "none"
            text = (
                f"there is no '{self.key}' column. The columns found are {seen}; those known are "
                + join_words(list(self.columns))
                + ANOTHER_HEADER.format(f"{self.key}=Name")
            )
            fault("missing_column", text, name=self.key, headers=list(headers))
        notes = [notice("unknown_columns", headers=", ".join(ignored[:20]))] if ignored else []
        warnings += [notice("spare_column_twice", place=place, column=n) for n in sorted(twice)]
        spare = {name: str(headers[found.pop(name)]) for name in self.spare if name in found}
        spare = {name: header for name, header in spare.items() if name not in twice}
        return Header(found, spare, problems, warnings, notes)

    def _misspelt(self, header: object) -> str:
        """The known spelling that this is a slip for, if any."""
        known = [*_spellings(self.columns), *_spellings(self.field_terms)]
        return plain_header(slip_for(_BRACKETED.sub("", str(header)[:200]), known) or "")

    def _within(self, plain: str) -> list[str]:
        names = (name for known, name in self._names.items() if len(known) > 3 and known in plain)
        return [name for name in names if name not in self.spare]


@dataclass(frozen=True)
class Header:
    positions: dict[str, int]
    spare: dict[str, str]
    problems: list[Problem]
    warnings: list[str]
    notes: list[str]
