"""Opening and writing files, with messages that name them, and the work folder of a long run."""

import glob
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fishtargets._version import __version__
from fishtargets.base.errors import InputError, Place, ResumableError, bad_file, bad_input, must_be

FilePath = str | os.PathLike[str]
STANDARD_INPUT = "-"
_ENDINGS = {
    ".csv",
    ".tsv",
    ".xlsx",
    ".toml",
    ".parquet",
    ".bundle",
    ".html",
    ".xdsl",
    ".dne",
    ".bif",
}


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or not str(value) or "\0" in str(value):
        raise must_be(name, "the path of a file", value)
    return Path(value)


def check_ending(out: FilePath, ending: str) -> None:
    """The ending of another kind of file would mislead, and might replace someone's work."""
    if as_path("out", out).suffix.lower() in _ENDINGS - {ending}:
        raise must_be("out", f"a name ending in {ending}", str(out))


def cannot(action: str, path: FilePath, reason: OSError | str) -> InputError:
    if isinstance(reason, OSError):
        is_folder = os.path.isdir(path)  # noqa: PTH112
        reason = "it is a folder" if is_folder else (reason.strerror or str(reason)).lower()
    return bad_input(f"cannot_{action}", f"cannot {action} {path}: {reason}", file=path)


def read_bytes(path: FilePath, most: int) -> bytes:
    """A whole file, or standard input for `-`. Reading stops just past the limit."""
    try:
        if path == STANDARD_INPUT:
            content = sys.stdin.buffer.read(most + 1)
        else:
            with Path(path).open("rb") as file:
                if os.fstat(file.fileno()).st_size > most:
                    raise too_large(str(path), most)
                content = file.read(most + 1)
    except OSError as error:
        raise cannot("read", path, error) from error
    if len(content) > most:
        raise too_large(source_name(path), most)
    return content


def too_large(source: str, most: int) -> InputError:
    return bad_file(
        "too_large", source, f"is larger than the limit of {most / 1e6:g} MB", most=most
    )


def source_name(path: FilePath) -> Place:
    name = "standard input" if path == STANDARD_INPUT else str(path)
    return Place(name, file=name)


def already_exists(path: FilePath) -> InputError:
    return bad_file("exists", path, "already exists, and may hold your work. Choose another name")


def check_writable(path: FilePath, *, keep: tuple[object, ...] = ()) -> Path:
    """`keep` lists the inputs, which must not be overwritten."""
    target = as_path("out", path).resolve()
    if any(isinstance(kept, str | os.PathLike) and Path(kept).resolve() == target for kept in keep):
        raise cannot("write", path, "it is also an input. Choose another name")
    if target.exists() and not target.is_file():
        raise cannot("write", path, "it is a folder or a device, not a file")
    return target


@contextmanager
def replacing(path: FilePath, *, keep: tuple[object, ...] = ()) -> Iterator[Path]:
    """A temporary file that takes the place of `path` only if the block succeeds."""
    target = check_writable(path, keep=keep)
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        partial.touch()
        try:
            yield partial
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise cannot("write", path, error) from error


def beside(folder: Path, source: Any) -> Any:
    """A path in a settings file counts from that file's folder."""
    return folder / as_path("a file", source) if isinstance(source, str | os.PathLike) else source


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
