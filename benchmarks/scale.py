"""
Training at scale, through the installed commands. `batches` needs 5.5 GB of disk.

    python benchmarks/scale.py [NAME ...]
"""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import fishtargets
from fishtargets.parallel.cluster import Cluster


def resident_bytes(process):
    """Of a process and all its workers. Shared libraries count once for each."""
    with contextlib.suppress(psutil.Error):
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    return 0


def children_cpu_seconds():
    """Steadier than the clock on a busy machine."""
    times = os.times()
    return times.children_user + times.children_system


def run(millions, workers, direct, options=""):
    """The seconds taken, the bundle's bytes, and the most memory in use."""
    peak, start = 0, time.perf_counter()
    draws = f"--fisheries {round(millions * 1e6)} --seed 3 {options}"
    lines = [f"simulate {draws} --out batch", "train batch --out bundle"]
    cpu = children_cpu_seconds()
    with tempfile.TemporaryDirectory() as folder:
        for words in [f"train {draws} --out bundle"] if direct else lines:
            command = [sys.executable, "-m", "fishtargets", *words.split(), f"--workers={workers}"]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = psutil.Popen(command, cwd=folder, **quiet)
            while process.poll() is None:
                peak = max(peak, resident_bytes(process))
                time.sleep(0.1)
            if process.returncode:
                sys.exit(f"failed: fishtargets {words}")
        seconds, made = time.perf_counter() - start, Path(folder, "bundle").read_bytes()
    print(
        f"{millions:>3} million, {'direct' if direct else 'by way of a batch':18}{workers} "
        f"worker(s): {seconds:6.1f} s, {children_cpu_seconds() - cpu:.1f} s of CPU, "
        f"peak {peak / 1e6:.0f} MB",
        flush=True,
    )
    return seconds, made, peak


def batches():
    """Direct training against `simulate` and then `train`."""
    for millions, goal in ((2, "well over 3"), (10, "4")):
        (baseline, *_), (ours, bundle, _) = (run(millions, 1, direct) for direct in (False, True))
        print(f"    direct is {baseline / ours:.2f} times as fast; the goal is {goal}")
    shared, same, _ = run(10, 2, direct=True)
    print(f"    two workers are {ours / shared:.2f} times as fast; same bytes: {same == bundle}")


def hundred_million():
    run(100, 2, direct=True)


def realistic(sizes=(1, 10), goal=1.1):
    """Memory must not grow with the number of the shipped recipe's fisheries."""
    small, large = (run(millions, 2, True, "--recipe realistic")[2] for millions in sizes)
    verdict = "met" if large <= goal * small else "MISSED"
    print(
        f"    the peak is {large / small:.2f} times as high; the goal is {goal} at most: {verdict}"
    )


def traffic(fisheries=30_000_000):
    """What reaches the client from a Dask cluster on this machine. Longer runs send less each."""
    from distributed import LocalCluster

    sizes, result = [], Cluster.result

    def measured(cluster, future):
        sizes.append(len(reply := result(cluster, future)))
        return reply

    Cluster.result = measured
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with tempfile.TemporaryDirectory() as folder, LocalCluster(n_workers=2, **local) as cluster:
        out, address = Path(folder, "bundle"), cluster.scheduler_address
        fishtargets.train(fisheries=fisheries, seed=3, out=out, scheduler=address)
    print(f"{fisheries:,} fisheries: {sum(sizes) / fisheries:.2f} bytes each reach the client")


BENCHMARKS = {work.__name__: work for work in (batches, hundred_million, realistic, traffic)}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
