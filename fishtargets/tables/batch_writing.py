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
from fishtargets.tables.formats.files import cannot

BATCH_FORMAT = 1
METADATA_KEY = b"fishtargets"
# Trying a dictionary on columns of random numbers only costs time.
_REPEATING = ["model", "price", "net_revenue_share", "stock_count"]


def part_name(part: int) -> str:
    return f"part-{part:05}.parquet"


def parquet_bytes(chunks: Iterable[Solved], provenance: dict[str, Any]) -> Any:
    metadata = {METADATA_KEY: json.dumps({"format_version": BATCH_FORMAT, **provenance})}
    sink, tables = pa.BufferOutputStream(), map(_as_arrow, chunks)
    first = next(tables)
    schema = first.schema.with_metadata(metadata)
    with pq.ParquetWriter(
        sink, schema, use_dictionary=_REPEATING, write_page_checksum=True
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


def _as_arrow(solved: Solved) -> Any:
    fisheries = solved.fisheries
    each = fisheries.each_stock
    return pa.table(
        {
            "fishery": each(solved.label),
            "model": pa.repeat(solved.model.name, solved.ratio.size),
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
            "stock_count": each(fisheries.stock_count),
            "dissimilarity": each(fisheries.dissimilarity()),
            "profitable": each(solved.effort > 0),
        }
    )
