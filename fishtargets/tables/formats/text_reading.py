"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence

from fishtargets.base.errors import bad_file, bad_input, must_be
from fishtargets.base.notices import notice
from fishtargets.tables.formats.grid import HEADER_SEARCH_ROWS

DELIMITERS = ",;\t|"
_BLOCK = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel saves a plain CSV in, the most common first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1255", "cp1256"),
    *("cp932", "gb18030", "cp949", "cp950", "cp874", "mac_roman"),
)
_NOT_LATIN = r"(?:^| )[^\x00-\x7f]{3,}(?: |$)"
# A sign within a word, or a capital after a small letter, is another code page's letter.
_NOT_WESTERN = (
    r"[^\x00-\x7f]{3}|[a-z][\u0178\u0152]|[\u00b9\u00b3\u00af][a-z]|\u00a3[a-z]{2}"
    r"|[a-z][^\x00-\x7f\u00c0-\u017f\u2013-\u201d\u00a0ºª°€±µ§®¹²³]"
)
_UNUSUAL = {
    "cp1252": _NOT_WESTERN,
    **dict.fromkeys(("cp1250", "cp1254", "cp1257", "mac_roman"), _NOT_LATIN),
    # Arabic and Hebrew words hold no Latin letters or signs.
    **dict.fromkeys(("cp1255", "cp1256"), r"[\u00a1-\u017f]"),
    # Korean tables are in Hangul, and Thai words neither start with a vowel sign nor hold digits.
    "cp949": r"[\u4e00-\u9fff\uf900-\ufaff]",
    "cp874": r"(?:^| )[\u0e30-\u0e3a\u0e47-\u0e4e]|[\u0e01-\u0e4e][\u0e4f-\u0e5b]",
    # In Greek and Cyrillic, a capital does not follow a small letter.
    "cp1251": r"[\u0430-\u045f][\u0400-\u042f]|\u0453.\u0453",
    "cp1253": r"[\u03ac-\u03ce][\u0386-\u03ab]",
}


def decode(content: bytes, source: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be guessed."""
    chosen, warnings = _encoding_of(content, source, encoding)
    return "".join(_lines(content, source, chosen)), warnings


def _encoding_of(content: bytes, source: str, stated: str | None) -> tuple[str, list[str]]:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    chosen = marked or stated or _unmarked_utf16(content)
    try:
        stream = io.TextIOWrapper(io.BytesIO(content), chosen or "utf-8")
        while stream.read(_BLOCK):
            pass
    except LookupError:
        raise must_be("encoding", "a known one, such as utf-8 or cp1252", stated) from None
    except UnicodeError as error:
        if chosen:
            raise bad_file(
                "wrong_encoding", source, f"is not valid {chosen} text: {error}"
            ) from None
        guess = _code_page(content, source)
        return guess, [notice("encoding_guessed", file=source, encoding=guess)]
    return chosen or "utf-8", []


def _lines(content: bytes, source: str, encoding: str) -> Iterator[str]:
    """They are decoded as they are needed, since an export may be hundreds of megabytes."""
    stream = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace", newline="")
    lines = [stream.readline().lstrip("\ufeff")]
    while lines:
        following = stream.readlines(_BLOCK)
        if not following:
            lines[-1] = lines[-1].rstrip("\0\x1a")
        if "\0" in "".join(lines):
            raise bad_file("wrong_format", source, "is not a text file")
        yield from lines
        lines = following


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 4 > 2 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(content: bytes, source: str) -> str:
    # Only the words with unusual bytes say anything about the code page.
    lines = (line for line in io.BytesIO(content) if not line.isascii())
    words = (
        word for line in lines for word in re.split(rb"[,;\t\r\n\"]", line) if not word.isascii()
    )
    sample = b" ".join(itertools.islice(words, 2000))
    # A short sample cannot tell the Latin code pages apart. Scattered accents mean the commonest.
    if _reads_as_words(sample, "cp1252"):
        return "cp1252"
    import chardet

    possible = [page for page in _CODE_PAGES if _reads_as_words(sample, page)]
    if not possible:
        raise bad_file(
            "unknown_encoding",
            source,
            "is not UTF-8, and its encoding cannot be told. Save it as CSV UTF-8, or give "
            "--encoding",
        )
    found = chardet.detect(sample, include_encodings=possible, no_match_encoding=possible[0])
    return codecs.lookup(found["encoding"] or possible[0]).name


def _reads_as_words(sample: bytes, page: str) -> bool:
    """Any bytes are some text in several code pages, but seldom everyday text."""
    try:
        text = sample.decode(page)
    except UnicodeError:
        return False
    return page not in _UNUSUAL or not re.search(_UNUSUAL[page], text)


def text_rows(
    content: bytes, source: str, encoding: str | None, score: Callable[[Sequence[object]], int]
) -> tuple[Iterator[list[str]], str, list[str]]:
    """The rows, under the delimiter that gives the best header by `score`; it; and warnings."""
    chosen, warnings = _encoding_of(content, source, encoding)
    lines = _lines(content, source, chosen)
    top = list(itertools.islice(lines, HEADER_SEARCH_ROWS))
    if declared := re.fullmatch(r'"?sep=([,;|\t])"?\r?\n', top[0], re.IGNORECASE):
        delimiter, top = declared[1], top[1:]
    else:

        def best_header(mark: str) -> tuple[int, int]:
            rows = (
                next(csv.reader([line[:20_000]], delimiter=mark, skipinitialspace=True), [])
                for line in top
            )
            return max((score(row[:1000]), len(row)) for row in rows)

        delimiter = max(DELIMITERS, key=best_header)

    def rows() -> Iterator[list[str]]:
        reader = csv.reader(
            itertools.chain(top, lines), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        try:
            yield from reader
        except csv.Error as error:
            line, fault = reader.line_num, f"is out of place, or a cell is too long ({error})"
            if "end of data" in str(error):
                numbered = enumerate(_lines(content, source, chosen), 1)
                line = next((n for n, text in numbered if text.count('"') % 2), 1)
                fault = "is never closed"
            text = f"{source}, line {line}: a quotation mark {fault}"
            raise bad_input("stray_quote", text, file=source, line=line) from None

    return rows(), delimiter, warnings
