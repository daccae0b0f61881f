"""Reading TOML files."""

import tomllib
from typing import Any

from fishtargets.base.errors import bad_file
from fishtargets.tables.formats.files import FilePath, as_path, read_bytes, source_name
from fishtargets.tables.formats.text_reading import decode

MOST_TOML_BYTES = 1_000_000


def read_toml(name: str, path: FilePath) -> dict[str, Any]:
    as_path(name, path)
    source = source_name(path)
    text, guesses = decode(read_bytes(path, MOST_TOML_BYTES), source)
    try:
        settings = tomllib.loads("\n".join(text.splitlines()))
    except (ValueError, RecursionError) as error:
        raise bad_file("unreadable", source, f"is not valid TOML: {error}") from None
    if guesses and not repr(settings).isascii():
        raise bad_file(
            "unknown_encoding", source, "has names in an unknown encoding. Save it as UTF-8"
        )
    return settings
