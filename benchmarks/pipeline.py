"""Whole runs of the command line on simulated catalogs, against each other and a plain script.

python -m benchmarks.pipeline [--sizes 1000] [--no-large]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks import plain_script
from pipeline.simulate.bench import write_catalog_files
from pipeline.stages.workers import usable_cores

SAMPLE = 24


class Measured(NamedTuple):
    seconds: float
    # The highest sum of resident memory over the run's processes, looked at five times a second.
    megabytes: float


def _memory(process: psutil.Popen) -> float:
    with suppress(psutil.Error):
        return float(
            sum(each.memory_info().rss for each in (process, *process.children(True))) / 1e6
        )
    return 0.0


def run(label: str, data: Path, out: Path, *flags: str) -> Measured:
    command = [sys.executable, "-m", "pumpbook", "run", str(data), "--out", str(out), *flags]
    start, peak, looked = time.perf_counter(), 0.0, 0.0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        time.sleep(0.01)
        if time.perf_counter() - looked > 0.2:
            peak, looked = max(peak, _memory(process)), time.perf_counter()
    measured = Measured(time.perf_counter() - start, peak)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} ended with {process.returncode}")
    print(f"  {label:<52}{measured.seconds:8.2f} s {measured.megabytes:6.0f} MB", flush=True)
    return measured


def plain_seconds(files: list[Path], out: Path) -> float:
    """For all the files, from a sample. The first sheet warms the script up and is not counted."""
    out.mkdir()
    plain_script.datasheet(files[0], out)
    start = time.perf_counter()
    for file in files[:SAMPLE]:
        plain_script.datasheet(file, out)
    seconds = (time.perf_counter() - start) * len(files) / len(files[:SAMPLE])
    print(f"  {f'plain script, from {SAMPLE} sizes':<52}{seconds:8.2f} s", flush=True)
    return seconds


def retest(file: Path) -> None:
    """Raise every head of one size by 0.3 m, which changes its curves and all that shows them."""
    text = file.read_text(encoding="utf-8")
    file.write_text(
        text.replace("gauge height [m]: 0.3", "gauge height [m]: 0.6"), encoding="utf-8"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, default=1000)
    parser.add_argument("--no-large", action="store_true", help="leave out the tenfold catalog")
    arguments = parser.parse_args()
    sizes, ratios = arguments.sizes, {}
    print(f"{usable_cores()} cores, {sizes} simulated sizes")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["PREFECT_HOME"] = str(folder / "prefect")
        data, small, large = folder / "data", folder / "small", folder / "large"
        write_catalog_files(small, sizes // 10)
        files = write_catalog_files(data, sizes)
        plain = plain_seconds(files, folder / "plain")
        flow = run("full run through Prefect", data, folder / "flow").seconds
        full = run("full run, --direct", data, folder / "direct", "--direct").seconds
        idle = run("nothing changed", data, folder / "flow").seconds
        tenth = run("a tenth of the sizes, --direct", small, folder / "tenth", "--direct").seconds
        bare = run(
            "--direct --no-documents", data, folder / "bare", "--direct", "--no-documents"
        ).seconds
        retest(files[len(files) // 2])
        one = run("one file changed, --direct", data, folder / "direct", "--direct").seconds
        ratios["times faster than the plain script, through Prefect"] = plain / flow
        ratios["times faster than the plain script, --direct"] = plain / full
        ratios["nothing changed, % of the full run through Prefect"] = 100 * idle / flow
        ratios["nothing changed, % of the full run with --direct"] = 100 * idle / full
        ratios["one file changed, % of the full run with --direct"] = 100 * one / full
        ratios[f"{sizes // 10} to {sizes} sizes, times the time"] = full / tenth
        if not arguments.no_large:
            write_catalog_files(large, 10 * sizes)
            many = run(
                "ten times the sizes, --direct --no-documents",
                large,
                folder / "many",
                "--direct",
                "--no-documents",
            )
            ratios[f"{sizes} to {10 * sizes} sizes without documents, times the time"] = (
                many.seconds / bare
            )
    for label, ratio in ratios.items():
        print(f"{ratio:6.1f}  {label}")


if __name__ == "__main__":
    main()
