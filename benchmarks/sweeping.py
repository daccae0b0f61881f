"""
`viability` on a table of Ningaloo's size, filled with random numbers.

    python benchmarks/sweeping.py
"""

import itertools
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from timing import report, timed

from fishtargets.evaluation.viability import Indicator, Scales, parse_aggregation, sweep

SHAPE = 8, 100, 19, 1544
GRID = np.linspace(0.1, 0.9, 5)


def whole_command():
    """Run first, while this process is small, as a child's peak starts from its parent's."""
    random, cells = np.random.default_rng(0), np.indices(SHAPE[2:]).reshape(2, -1)
    with tempfile.TemporaryDirectory() as folder:
        path, writer = Path(folder, "runs.parquet"), None
        for strategy, replicate in np.ndindex(SHAPE[:2]):
            rows = cells.shape[1]
            table = pa.table(
                {"strategy": [f"plan {strategy}"] * rows, "replicate": np.full(rows, replicate)}
                | {"year": cells[0], "region": cells[1]}
                | {name: random.random(rows) for name in "abc"}
            )
            writer = writer or pq.ParquetWriter(path, table.schema)
            writer.write_table(table)
        writer.close()
        command = [sys.executable, "-m", "fishtargets", "viability", path]
        command += [f"--require={name}>=0.3" for name in "abc"]
        seconds = timed(lambda: subprocess.run(command, check=True, capture_output=True))[1]
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    print(f"The command on {np.prod(SHAPE):,} rows: {seconds:.1f} s, {peak:.2f} GB (goal under 2)")


def sweep_alone():
    """Both start from the same whole arrays, and work through them a strategy at a time."""
    values = np.random.default_rng(0).random((SHAPE[0], 3, *SHAPE[1:]))
    scales = Scales(parse_aggregation("space", "mean"), parse_aggregation("time", "min"))

    def ours():
        return [
            sweep([Indicator(v, False) for v in own], [GRID] * 3, None, scales) for own in values
        ]

    def baseline():
        return [
            [
                ((a >= x) & (b >= y) & (c >= z)).mean(axis=2).min(axis=1)
                for x, y, z in itertools.product(GRID, repeat=3)
            ]
            for a, b, c in values
        ]

    (swept, fast), (direct, slow) = timed(ours, 5), timed(baseline, 3)
    np.testing.assert_allclose(
        np.array(swept)[..., 1:, 1:, 1:].reshape(*SHAPE[:2], -1), np.swapaxes(direct, 1, 2)
    )
    report("5 x 5 x 5 thresholds on 23.5 million rows", fast, slow, 20)


if __name__ == "__main__":
    whole_command()
    sweep_alone()
