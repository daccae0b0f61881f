"""What a shipped example says of its own origin."""

import os
from pathlib import Path

from fishtargets.base.notices import notice

_ORIGIN = "ORIGIN.txt"


def example_notes(folder: object) -> list[str]:
    """What is made up in a shipped example, said for as long as its ORIGIN.txt is beside it."""
    if isinstance(folder, str | os.PathLike) and (origin := Path(folder, _ORIGIN)).is_file():
        with origin.open(encoding="utf-8", errors="replace") as file:
            return [
                notice("example_origin", text=" ".join(file.read(2000).split("\n\n")[0].split()))
            ]
    return []
