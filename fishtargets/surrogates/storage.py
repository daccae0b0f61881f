"""
A bundle as bytes: a zip of one JSON manifest and plain NumPy arrays. Nothing in it is run.

docs/formats.md describes the format.
"""

import hashlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from fishtargets._version import __version__
from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError, bad_input
from fishtargets.model.growth import MODELS
from fishtargets.networks.inference import Network
from fishtargets.networks.structure import REALISTIC, REPORT, STEADY, Structure
from fishtargets.surrogates.bundle import Bundle, Surrogate, share_groups
from fishtargets.surrogates.counts import Counts, count_layout
from fishtargets.surrogates.levels import GRID_POINTS, SPREAD_INPUTS, Levels
from fishtargets.surrogates.trees import Tree, whole_box

# A bundle of the report's network is written as format 1, which every release reads.
FORMATS = {structure.version: structure for structure in (REPORT, STEADY, REALISTIC)}
_Part = TypeVar("_Part")
_STEPS = 2**16 - 1
MOST_BUNDLE_BYTES = 64_000_000
_MANIFEST = "manifest.json"
_KIND = "fishtargets-bundle"
# What the zip, JSON and array readers raise on damaged bytes.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


def in_steps(table: Floats, possible: bool = False) -> NDArray[np.uint16]:
    """
    Probabilities in a quarter of the room, to 1/65,535 of the likeliest in each row. Every state
    may be kept `possible`.
    """
    steps = np.rint(table / table.max(axis=-1, keepdims=True) * _STEPS)
    return np.asarray(np.maximum(steps, possible), np.uint16)


def from_steps(steps: NDArray[np.uint16]) -> Floats:
    table = steps.astype(float)
    table /= table.sum(axis=-1, keepdims=True)
    return table


def is_in_steps(structure: Structure, node: str) -> bool:
    return structure is REALISTIC or (structure is STEADY and node in structure.outcomes)


def as_stored(structure: Structure, node: str, table: Floats) -> NDArray[Any]:
    if not is_in_steps(structure, node):
        return table
    return in_steps(table, possible=node not in structure.outcomes)


def to_bytes(bundle: Bundle) -> bytes:
    structure = bundle.structure
    arrays: dict[str, Any] = {"histograms": bundle.histograms} if structure is REPORT else {}
    models = {}
    for name, surrogate in bundle.surrogates.items():
        for part in ("fitting", "sizing"):
            counts = getattr(surrogate, part)
            arrays |= {f"{name}/{part}/{k}": getattr(counts, k) for k in count_layout(structure)}
        for node in structure.parents:
            table = surrogate.network.tables[node]
            arrays[f"{name}/tables/{node}"] = as_stored(structure, node, table)
        models[name] = {
            "tree": surrogate.tree.to_dict(structure.inputs),
            "share_trees": [tree.to_dict(structure.inputs) for tree in surrogate.share_trees],
            "scores": surrogate.scores,
        }
        if surrogate.effort_tree:
            models[name]["effort_tree"] = surrogate.effort_tree.to_dict(structure.inputs)
    manifest = {
        "format": _KIND,
        "format_version": structure.version,
        "written_by": __version__,
        "edges": {name: bundle.levels.edges[name] for name in structure.inputs},
        "ranges": {name: bundle.levels.ranges[name] for name in structure.inputs},
        "batches": bundle.batches,
        "models": models,
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        # A ZipInfo carries a fixed date, so equal bundles are equal files.
        text = json.dumps(manifest, indent=1, allow_nan=False)
        archive.writestr(zipfile.ZipInfo(_MANIFEST), text, zipfile.ZIP_DEFLATED)
        for key, array in arrays.items():
            member = io.BytesIO()
            npy.write_array(member, np.ascontiguousarray(array), (1, 0), allow_pickle=False)
            # Probabilities hardly compress, and unpacking them would slow every lookup.
            plain = "/tables/" in key and array.dtype == float
            packing = zipfile.ZIP_STORED if plain else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(f"{key}.npy"), member.getvalue(), packing)
    return buffer.getvalue()


def from_bytes(content: bytes, name: str, *, shipped: bool = False) -> Bundle:
    """A `shipped` bundle is known to be whole, so each part is unpacked only when it is needed."""
    if not content.startswith(b"PK"):
        cause = {b"": "it is empty", b"PAR1": "it is a Parquet file, perhaps a batch"}
        detail = cause.get(content[:4], "it does not start as a zip file does")
        text = f"{name} is not a bundle: {detail}. `fishtargets train` writes bundles"
        raise bad_input("wrong_format", text, file=name, reason=detail)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        return _read(archive, name, hashlib.sha256(content).hexdigest()[:12], shipped)
    except InputError:
        raise
    except _DAMAGE as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        if detail == "File is not a zip file":
            detail = "its end is missing, as after a copy that was cut short"
        text = f"{name} is a damaged bundle: {detail}. Copy it again, or train a new one"
        raise bad_input("damaged", text, file=name, reason=detail) from error


def _read(archive: zipfile.ZipFile, name: str, digest: str, lazily: bool) -> Bundle:
    if sum(member.file_size for member in archive.infolist()) > MOST_BUNDLE_BYTES:
        raise ValueError(f"it unpacks to more than {MOST_BUNDLE_BYTES // 10**6} MB")
    manifest = json.loads(_member(archive, _MANIFEST))
    if manifest["format"] != _KIND:
        raise ValueError("its manifest is not a bundle's")
    if (structure := FORMATS.get(manifest["format_version"])) is None:
        raise bad_input(
            "newer_format",
            f"{name} has bundle format {manifest['format_version']!r}, and this version of "
            f"fishtargets reads formats 1 to {max(FORMATS)}. Install a newer fishtargets",
            file=name,
            version=manifest["format_version"],
        )
    levels, entries = _levels(manifest, structure), manifest["models"]
    surrogates: Mapping[str, Surrogate] = _OnDemand(
        entries, lambda model: _surrogate(archive, model, entries[model], levels, lazily)
    )
    if not (surrogates := surrogates if lazily else dict(surrogates)):
        raise ValueError("it holds no model")
    read: Callable[[], NDArray[Any]] = np.zeros(0, dtype=np.int64).view
    if structure is REPORT:
        read = partial(_array, archive, "histograms", (len(SPREAD_INPUTS), GRID_POINTS), np.int64)
    batches = tuple(dict(batch) for batch in manifest["batches"])
    return Bundle(levels, read if lazily else read().view, surrogates, batches, name, digest)


class _OnDemand(Mapping[str, _Part]):
    def __init__(self, names: Iterable[str], make: Callable[[str], _Part]) -> None:
        self._names, self._make = list(names), cache(make)

    def __getitem__(self, name: str) -> _Part:
        return self._make(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class _StoredCounts(Counts):
    """Each array is unpacked when it is first asked for. A lookup needs only one."""

    def __init__(self, read: Callable[[str], NDArray[Any]]) -> None:
        vars(self)["_read"] = read

    def __getattr__(self, name: str) -> Any:
        if name not in Counts.__dataclass_fields__:
            raise AttributeError(name)
        return vars(self).setdefault(name, self._read(name))


def _levels(manifest: dict[str, Any], structure: Structure) -> Levels:
    edges, ranges = {}, {}
    for name, size in zip(structure.inputs, structure.shape, strict=True):
        cuts = edges[name] = tuple(map(float, manifest["edges"][name]))
        ends = manifest["ranges"][name]
        low, high = ranges[name] = float(ends[0]), float(ends[1])
        in_order = list(cuts) == sorted(cuts) and low <= high
        if len(cuts) != size - 1 or not in_order or not math.isfinite(sum(cuts) + high):
            raise ValueError(f"its level edges for {name} are not valid")
    return Levels(edges, ranges, structure)


def _surrogate(
    archive: zipfile.ZipFile, model: str, entry: dict[str, Any], levels: Levels, lazily: bool
) -> Surrogate:
    structure, layout = levels.structure, count_layout(levels.structure)

    def counts(part: str) -> Counts:
        def read(key: str) -> NDArray[Any]:
            if key not in layout:
                return np.zeros(0, dtype=np.int64)
            return _array(archive, f"{model}/{part}/{key}", *layout[key])

        return _StoredCounts(read) if lazily else Counts(*map(read, Counts.__dataclass_fields__))

    def read_table(node: str) -> Floats:
        key, shape = f"{model}/tables/{node}", structure.table_shape(node)
        if is_in_steps(structure, node):
            steps = _array(archive, key, shape, np.uint16)
            table = from_steps(steps) if steps.any(axis=-1).all() else np.zeros(shape)
        else:
            table = _array(archive, key, shape, np.float64)
        impossible_level = node not in structure.outcomes and table.min() == 0
        if not lazily and (impossible_level or np.abs(table.sum(axis=-1) - 1).max() > 1e-9):
            raise ValueError(f"its {model} table for {node} does not hold probabilities")
        return table

    def tree(saved: dict[str, Any]) -> Tree:
        return Tree.from_dict(saved, whole_box(structure), structure.inputs)

    tables, fitting = _OnDemand(structure.parents, read_table), counts("fitting")
    share_trees = zip(entry["share_trees"], share_groups(structure), strict=True)
    surrogate = Surrogate(
        model=MODELS[model],
        levels=levels,
        fitting=fitting,
        sizing=counts("sizing"),
        network=Network(tables if lazily else dict(tables), fitting.inputs, structure),
        tree=tree(entry["tree"]),
        effort_tree=tree(entry["effort_tree"]) if structure is REALISTIC else None,
        share_trees=tuple(Tree.from_dict(t, box, structure.inputs) for t, box in share_trees),
        scores=entry["scores"],
    )
    if not surrogate.scores.keys() >= {"fisheries", "coverage", "methods", "batches"}:
        raise ValueError("its scores are not whole")
    return surrogate


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        raise ValueError(f"{name} is missing")
    with archive.open(name) as member:
        return member.read(MOST_BUNDLE_BYTES)


def _array(archive: zipfile.ZipFile, key: str, shape: tuple[int, ...], kind: type) -> NDArray[Any]:
    content = _member(archive, f"{key}.npy")
    stream = io.BytesIO(content)
    npy.read_magic(stream)
    if npy.read_array_header_1_0(stream) != (shape, False, np.dtype(kind)):
        raise ValueError(f"{key} has the wrong shape or type")
    array: NDArray[Any] = np.frombuffer(content, kind, offset=stream.tell()).reshape(shape)
    if not 0 <= array.min() <= array.max() < math.inf:
        raise ValueError(f"{key} holds negative or non-finite numbers")
    return array
