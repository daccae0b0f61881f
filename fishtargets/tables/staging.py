"""The folder where a long run keeps its work, so that it can resume."""

import glob
import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fishtargets._version import __version__
from fishtargets.base.errors import InputError, ResumableError
from fishtargets.tables.formats.files import FilePath, as_path, cannot


@contextmanager
def staging(out: FilePath, settings: object) -> Iterator[Path]:
    """
    A hidden folder beside `out`, named for the settings, so only the same run picks it up.

    It is removed when the block succeeds or finds bad input, and kept when it is interrupted
    or the disk fails.
    """
    target = as_path("out", out).resolve()
    key = hashlib.sha256(json.dumps([__version__, settings], sort_keys=True).encode()).hexdigest()
    folder = target.with_name(f".{target.name[:100]}.{key[:12]}.unfinished")
    try:
        for stale in target.parent.glob(f".{glob.escape(target.name[:100])}.{'?' * 12}.unfinished"):
            if stale != folder:
                shutil.rmtree(stale, ignore_errors=True)
        folder.mkdir(exist_ok=True)
        try:
            yield folder
        except InputError as error:
            if not isinstance(error, ResumableError) and not isinstance(error.__cause__, OSError):
                shutil.rmtree(folder, ignore_errors=True)
            raise
        finally:
            with suppress(OSError):
                folder.rmdir()  # Only if there is nothing to resume from.
        shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise cannot("write", out, error) from error
