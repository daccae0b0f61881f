"""Finding, opening and keeping bundles."""

from functools import lru_cache
from pathlib import Path

from fishtargets.surrogates.bundle import Bundle
from fishtargets.surrogates.storage import MOST_BUNDLE_BYTES, from_bytes
from fishtargets.tables.files import FilePath, as_path, cannot, read_bytes

DATA = Path(__file__).parents[1] / "data"
SHIPPED = DATA / "generic.bundle"


def open_bundle(bundle: FilePath | None) -> Bundle:
    """The shipped bundle for None or "shipped". A file is read again only if it has changed."""
    if bundle is None or (bundle == "shipped" and not Path("shipped").exists()):
        return _shipped()
    path = as_path("bundle", bundle)
    try:
        status = path.stat()
    except OSError as error:
        raise cannot("read", path, error) from error
    return _load(path, (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns))


@lru_cache(maxsize=1)
def _shipped() -> Bundle:
    return from_bytes(read_bytes(SHIPPED, MOST_BUNDLE_BYTES), SHIPPED.name)


@lru_cache(maxsize=8)
def _load(path: Path, _identity: tuple[int, ...]) -> Bundle:
    return from_bytes(read_bytes(path, MOST_BUNDLE_BYTES), str(path))
