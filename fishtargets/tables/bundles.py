"""Finding, opening and keeping bundles."""

from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path

from fishtargets.networks.structure import REALISTIC, REPORT
from fishtargets.rules.questions import Networks
from fishtargets.surrogates.bundle import Bundle
from fishtargets.surrogates.storage import MOST_BUNDLE_BYTES, from_bytes
from fishtargets.tables.formats.files import FilePath, as_path, cannot, read_bytes

DATA = Path(__file__).parents[1] / "data"
SHIPPED = DATA / "generic.bundle"
_SHIPPED = {"shipped": SHIPPED, "realistic": DATA / "realistic.bundle"}
_STEADY = DATA / "steady.bundle"


def open_bundle(bundle: FilePath | None) -> Bundle:
    """
    The report's shipped bundle for None or "shipped", and the other for "realistic".

    A file is read again only if it has changed.
    """
    if bundle is None:
        return _shipped(SHIPPED)
    if isinstance(bundle, str) and bundle in _SHIPPED and not Path(bundle).is_file():
        return _shipped(_SHIPPED[bundle])
    path = as_path("bundle", bundle)
    try:
        status = path.stat()
    except OSError as error:
        raise cannot("read", path, error) from error
    return _load(path, (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns))


def open_networks(bundle: FilePath | None) -> Networks:
    return _networks(open_bundle(bundle))


def steady_networks(bundle: FilePath | None) -> Networks:
    """With the realistic network that earlier releases shipped, for the estimators they fitted."""
    now, steady = open_networks(bundle), partial(_shipped, _STEADY)
    replaced = now.named.structure.realistic and now.named.digest == now.realistic().digest
    return Networks(steady() if replaced else now.named, steady, now.shipped)


def report_bundle(bundle: FilePath | None) -> Bundle:
    """For the values behind levels, which only a bundle of the report's network holds."""
    opened = open_bundle(bundle)
    return opened if opened.structure is REPORT else _shipped_beside(opened)


@lru_cache(maxsize=8)
def _shipped_beside(realistic: Bundle) -> Bundle:
    """An older realistic network cannot infer a stock's status."""
    shipped, own = open_bundle(None), (lambda: realistic,) * (realistic.structure is REALISTIC)
    return replace(shipped, realistic=(*own, *shipped.realistic))


@lru_cache(maxsize=16)
def _networks(named: Bundle) -> Networks:
    is_shipped = named.name == SHIPPED.name and named is _shipped(SHIPPED)
    return Networks(named, partial(_shipped, _SHIPPED["realistic"]), is_shipped)


@cache
def _shipped(path: Path) -> Bundle:
    return _read(path, path.name, shipped=True)


@lru_cache(maxsize=8)
def _load(path: Path, _identity: tuple[int, ...]) -> Bundle:
    return _read(path, str(path), shipped=False)


def _read(path: Path, name: str, shipped: bool) -> Bundle:
    bundle = from_bytes(read_bytes(path, MOST_BUNDLE_BYTES), name, shipped=shipped)
    return replace(bundle, realistic=(partial(_shipped, _SHIPPED["realistic"]),))
