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
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from fishtargets._version import __version__
from fishtargets.base.errors import InputError
from fishtargets.base.vocabulary import INPUTS
from fishtargets.dynamics.growth import MODELS
from fishtargets.networks.inference import Network
from fishtargets.networks.structure import PARENTS, STATES, table_shape
from fishtargets.surrogates.bundle import SHARE_GROUPS, Bundle, Surrogate
from fishtargets.surrogates.counts import COUNT_LAYOUT, Counts
from fishtargets.surrogates.histograms import GRID_POINTS, SPREAD_INPUTS
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.trees import EVERY_CELL, Tree

BUNDLE_FORMAT = 1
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


def to_bytes(bundle: Bundle) -> bytes:
    arrays: dict[str, NDArray[Any]] = {"histograms": bundle.histograms}
    models = {}
    for name, surrogate in bundle.surrogates.items():
        for part in ("fitting", "sizing"):
            counts = vars(getattr(surrogate, part))
            arrays |= {f"{name}/{part}/{key}": counts[key] for key in COUNT_LAYOUT}
        arrays |= {f"{name}/tables/{node}": surrogate.network.tables[node] for node in PARENTS}
        models[name] = {
            "tree": surrogate.tree.to_dict(),
            "share_trees": [tree.to_dict() for tree in surrogate.share_trees],
            "scores": surrogate.scores,
        }
    manifest = {
        "format": _KIND,
        "format_version": BUNDLE_FORMAT,
        "written_by": __version__,
        "edges": {name: bundle.levels.edges[name] for name in INPUTS},
        "ranges": {name: bundle.levels.ranges[name] for name in INPUTS},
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
            packing = zipfile.ZIP_STORED if "/tables/" in key else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(f"{key}.npy"), member.getvalue(), packing)
    return buffer.getvalue()


def from_bytes(content: bytes, name: str) -> Bundle:
    if not content.startswith(b"PK"):
        cause = {b"": "it is empty", b"PAR1": "it is a Parquet file, perhaps a batch"}
        detail = cause.get(content[:4], "it does not start as a zip file does")
        raise InputError(f"{name} is not a bundle: {detail}. `fishtargets train` writes bundles")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _read(archive, name, hashlib.sha256(content).hexdigest()[:12])
    except InputError:
        raise
    except _DAMAGE as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        if detail == "File is not a zip file":
            detail = "its end is missing, as after a copy that was cut short"
        raise InputError(
            f"{name} is a damaged bundle: {detail}. Copy it again, or train a new one"
        ) from error


def _read(archive: zipfile.ZipFile, name: str, digest: str) -> Bundle:
    if sum(member.file_size for member in archive.infolist()) > MOST_BUNDLE_BYTES:
        raise ValueError(f"it unpacks to more than {MOST_BUNDLE_BYTES // 10**6} MB")
    manifest = json.loads(_member(archive, _MANIFEST))
    if manifest["format"] != _KIND:
        raise ValueError("its manifest is not a bundle's")
    if manifest["format_version"] != BUNDLE_FORMAT:
        raise InputError(
            f"{name} has bundle format {manifest['format_version']!r}, and this version of "
            f"fishtargets reads format {BUNDLE_FORMAT}. Install a newer fishtargets"
        )
    levels = _levels(manifest)
    surrogates = {
        model: _surrogate(archive, model, entry, levels)
        for model, entry in manifest["models"].items()
    }
    if not surrogates:
        raise ValueError("it holds no model")
    histograms = _array(archive, "histograms", (len(SPREAD_INPUTS), GRID_POINTS), np.int64)
    batches = tuple(dict(batch) for batch in manifest["batches"])
    return Bundle(levels, histograms, surrogates, batches, name, digest)


def _levels(manifest: dict[str, Any]) -> Levels:
    edges, ranges = {}, {}
    for name in INPUTS:
        cuts = edges[name] = tuple(map(float, manifest["edges"][name]))
        low, high = ranges[name] = (
            float(manifest["ranges"][name][0]),
            float(manifest["ranges"][name][1]),
        )
        in_order = list(cuts) == sorted(cuts) and low <= high
        if len(cuts) != STATES[name] - 1 or not in_order or not math.isfinite(sum(cuts) + high):
            raise ValueError(f"its level edges for {name} are not valid")
    return Levels(edges, ranges)


def _surrogate(
    archive: zipfile.ZipFile, model: str, entry: dict[str, Any], levels: Levels
) -> Surrogate:
    fitting, sizing = (
        Counts(**{k: _array(archive, f"{model}/{part}/{k}", *v) for k, v in COUNT_LAYOUT.items()})
        for part in ("fitting", "sizing")
    )
    tables = {}
    for node in PARENTS:
        table = _array(archive, f"{model}/tables/{node}", table_shape(node), np.float64)
        impossible_level = node != "ratio" and table.min() == 0
        if impossible_level or np.abs(table.sum(axis=-1) - 1).max() > 1e-9:
            raise ValueError(f"its {model} table for {node} does not hold probabilities")
        tables[node] = table
    share_trees = zip(entry["share_trees"], SHARE_GROUPS, strict=True)
    return Surrogate(
        model=MODELS[model],
        levels=levels,
        fitting=fitting,
        sizing=sizing,
        network=Network(tables, fitting.inputs),
        tree=Tree.from_dict(entry["tree"], EVERY_CELL),
        share_trees=tuple(Tree.from_dict(tree, box) for tree, box in share_trees),
        scores=_scores(entry["scores"]),
    )


def _scores(scores: dict[str, Any]) -> dict[str, Any]:
    if not scores.keys() >= {"fisheries", "coverage", "methods", "batches"}:
        raise ValueError("its scores are not whole")
    return scores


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
