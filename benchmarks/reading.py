"""Time and memory to read an ICES export, at a quarter of the limit on rows and at the limit."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

YEARS, UNUSED_COLUMNS = 50, 120
SIZES = (125_000, 500_000)
# Each runs in a process of its own, so that its peak memory is its own.
MEASURE = """
import json, resource, sys, time
import pandas as pd
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
before, start = peak(), time.perf_counter()
assert len({work}) >= {least}
print(json.dumps([time.perf_counter() - start, peak() - before]))
"""
OURS, PANDAS = "gather([sys.argv[1]], Reading()).sheet", "pd.read_csv(sys.argv[1])"


def write_export(path, rows):
    """As wide as the real download, with as many bytes a row."""
    random = np.random.default_rng(1)
    stock = pd.Series(np.arange(rows) // YEARS).astype(str)
    size, pressure = random.uniform(1e4, 1e5, rows), random.uniform(0.1, 0.5, rows)
    columns = {
        **{"FishStock": "cod." + stock, "AssessmentYear": 2022, "Purpose": "Advice"},
        "StockDescription": "Cod (Gadus morhua) in a subarea with a long name. " * 3 + stock,
        "Year": 2023 - YEARS + np.arange(rows) % YEARS,
        **{"Low_StockSize": size * 0.8, "StockSize": size, "High_StockSize": size * 1.2},
        **{"Low_FishingPressure": pressure * 0.8, "FishingPressure": pressure},
        **{"High_FishingPressure": pressure * 1.2, "StockSizeUnits": "tonnes"},
        **{"Catches": size * pressure, "Landings": size * pressure * 0.9, "Discards": size / 100},
        **{"Blim": 20_000, "MSYBtrigger": 30_000, "FMSY": 0.25},
        **{f"Custom{number}": "" for number in range(UNUSED_COLUMNS)},
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def measure(work, path, least):
    script = MEASURE.format(work=work, least=least)
    runs = [
        json.loads(subprocess.check_output([sys.executable, "-c", script, path])) for _ in range(3)
    ]
    return np.median(runs, axis=0)


def main():
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for rows in SIZES:
            path = Path(folder, "export.csv")
            # A child's peak memory starts from its parent's, so the parent must stay small.
            subprocess.run([sys.executable, __file__, path, str(rows)], check=True)
            ours, theirs = (measure(work, path, rows // YEARS) for work in (OURS, PANDAS))
            found.append(ours)
            print(
                f"{rows:,} rows, {path.stat().st_size / 1e6:.0f} MB: {ours[0]:.1f} s and "
                f"{ours[1]:,.0f} MB, which is {ours[0] / theirs[0]:.2f} and "
                f"{ours[1] / theirs[1]:.2f} times those of pandas.read_csv"
            )
    time, memory = found[1] / found[0]
    print(
        f"{SIZES[1] / SIZES[0]:g} times the rows take {time:.1f} times the time, and "
        f"{memory:.1f} times the memory"
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        write_export(sys.argv[1], int(sys.argv[2]))
    else:
        main()
