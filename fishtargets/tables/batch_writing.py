"""Writing batches: one Parquet file, or for a large run a folder of them."""

import json
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fishtargets.generator.fisheries import Solved
from fishtargets.generator.realistic import SolvedFromToday
from fishtargets.tables.formats.files import cannot

# No batch has format 2, which came with the first realistic recipes and bundles.
BATCH_FORMAT, REALISTIC_BATCH_FORMAT = 1, 3
METADATA_KEY = b"fishtargets"
# Trying a dictionary on columns of random numbers only costs time.
_REPEATING = ["model", "price", "net_revenue_share", "stock_count"]


def part_name(part: int) -> str:
    return f"part-{part:05}.parquet"


def parquet_bytes(chunks: Iterable[Solved | SolvedFromToday], provenance: dict[str, Any]) -> Any:
    version = REALISTIC_BATCH_FORMAT if "kind" in provenance["recipe"] else BATCH_FORMAT
    metadata = {METADATA_KEY: json.dumps({"format_version": version, **provenance})}
    sink, tables = pa.BufferOutputStream(), map(_as_arrow, chunks)
    first = next(tables)
    schema = first.schema.with_metadata(metadata)
    repeating = _REPEATING if version == BATCH_FORMAT else ["model", "at_age", "stock_count"]
    with pq.ParquetWriter(
        sink, schema, use_dictionary=repeating, write_page_checksum=True
    ) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)
    return sink.getvalue()


def check_replaceable(target: Path) -> None:
    """A batch can be made again from its seed; someone's other tables cannot."""
    if target.is_dir():
        for item in target.iterdir():
            if not re.fullmatch(r"part-\d+\.parquet", item.name) or _is_other_table(item):
                raise cannot("write", target, "it is a folder that holds other files")
    elif target.exists() and not target.is_file():
        raise cannot("write", target, "it is a device, not a file")
    elif _is_other_table(target):
        raise cannot("write", target, "it is a table, not a batch. Choose another name")


def _is_other_table(path: Path) -> bool:
    try:
        return METADATA_KEY not in (pq.read_schema(path).metadata or {})
    except (OSError, pa.ArrowException):
        return False


def publish(finished: Path, target: Path, spare: Path) -> None:
    """Move a finished file or folder into place. `spare` is a free name on the same disk."""
    if target.is_dir() or (target.exists() and finished.is_dir()):
        shutil.rmtree(spare, ignore_errors=True)
        target.replace(spare)
    finished.replace(target)


def _as_arrow(solved: Solved | SolvedFromToday) -> Any:
    each = solved.fisheries.each_stock
    counts = {"stock_count": each(solved.fisheries.stock_count)}
    if isinstance(solved, SolvedFromToday):
        columns: dict[str, Any] = {**solved.columns, **counts}
    else:
        fisheries = solved.fisheries
        columns = {
            "growth": fisheries.growth,
            "capacity": fisheries.capacity,
            "catchability": fisheries.catchability,
            "price": fisheries.price,
            "cost": each(fisheries.cost),
            "net_revenue_share": np.ascontiguousarray(fisheries.net_revenue_share),
            "effort": each(solved.effort),
            "profit": each(solved.profit),
            "revenue_share": solved.revenue_share,
            "ratio": solved.ratio,
            **counts,
            "dissimilarity": each(fisheries.dissimilarity()),
        }
    keys = {"fishery": each(solved.label), "model": pa.repeat(solved.model.name, solved.ratio.size)}
    return pa.table({**keys, **columns, "profitable": each(solved.effort > 0)})
