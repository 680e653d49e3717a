"""Kill runs at random moments, while lookups go on, and check that nothing is lost or half-written.

python -m benchmarks.kills [--kills 50] [--sizes 24] [--seed 0]
"""

import argparse
import hashlib
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from catalog.release.history import list_releases
from catalog.release.run import Request
from catalog.selection.selector import Selector
from flows.launch import run_direct
from pipeline.simulate.bench import write_catalog_files
from pipeline.stages.lock import existing_warehouse
from pipeline.store import releases, sources
from pipeline.store.catalog_db import load_catalog


@dataclass
class Outcome:
    kills: int = 0
    lookups: int = 0
    faults: list[str] = field(default_factory=list)


def _start(data: Path, out: Path) -> psutil.Popen:
    command = [sys.executable, "-m", "pumpbook", "run", str(data), "--out", str(out), "--direct"]
    return psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _finish(data: Path, out: Path, outcome: Outcome) -> None:
    outcome.faults += run_direct(Request(data, out, settle_seconds=0)).errors


def _kill(process: psutil.Popen) -> None:
    with suppress(psutil.Error):
        for each in (process, *process.children(recursive=True)):
            each.kill()
    process.wait()


def _curves(out: Path) -> list[str]:
    catalog = load_catalog(out)
    return [pump.digest() + catalog.fields[pump.key].digest() for pump in catalog.pumps]


def _site(out: Path) -> dict[str, str]:
    files = (path for path in (out / "site").rglob("*") if path.is_file())
    return {
        p.relative_to(out / "site").as_posix(): hashlib.sha256(p.read_bytes()).hexdigest()
        for p in files
    }


def _half_written(out: Path, manifests: set[str]) -> list[str]:
    """Every file must be, whole, some revision that was released."""
    with existing_warehouse(out) as warehouse:
        whole = {document.sha256 for document in releases.all_revisions(warehouse)} | manifests
    return [
        f"{path} is no released file" for path, sha256 in _site(out).items() if sha256 not in whole
    ]


@contextmanager
def _looking_up(out: Path, released: list[list[str]], outcome: Outcome) -> Iterator[None]:
    stop = threading.Event()

    def look() -> None:
        while not stop.wait(0.2):
            outcome.lookups += 1
            try:
                if _curves(out) not in released:
                    outcome.faults.append("a lookup saw no complete release")
                if not Selector(load_catalog(out)).select({"flow": 12, "head": 18})["candidates"]:
                    outcome.faults.append("a lookup found no pump")
            except Exception as error:
                outcome.faults.append(f"a lookup failed: {error!r}")

    thread = threading.Thread(target=look)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _wait_for_site(out: Path, process: psutil.Popen) -> None:
    """Publishing is over in a moment, which chance alone would seldom hit."""
    before = (out / "site" / "datasheets").stat().st_mtime_ns
    while process.poll() is None and (out / "site" / "datasheets").stat().st_mtime_ns == before:
        time.sleep(0.001)


def trial(folder: Path, kills: int, sizes: int, seed: int) -> Outcome:
    """Round after round of new tests, built in `killed` with kills and in `calm` without."""
    chance, outcome = random.Random(seed), Outcome()
    data, killed, calm, clean = (folder / name for name in ("data", "killed", "calm", "clean"))
    released: list[list[str]] = []
    manifests, hashes = set(), set()

    def new_round() -> None:
        # Two sizes are withdrawn in one round, and come back in the next.
        files = write_catalog_files(
            data, sizes - len(released) % 2 * min(2, sizes - 1), len(released)
        )
        hashes.update(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
        _finish(data, calm, outcome)
        released.append(_curves(calm))
        manifests.add(_site(calm)["manifest.json"])

    new_round()
    start = time.perf_counter()
    _start(data, killed).wait()
    seconds = time.perf_counter() - start
    with _looking_up(killed, released, outcome):
        while outcome.kills < kills:
            new_round()
            for attempt in range(min(3, kills - outcome.kills)):
                process = _start(data, killed)
                if attempt == 2:
                    _wait_for_site(killed, process)
                time.sleep(
                    chance.uniform(0, 0.1) if attempt == 2 else chance.uniform(0.1, 0.9) * seconds
                )
                running = process.poll() is None
                _kill(process)
                outcome.kills += running
                outcome.faults += _half_written(killed, manifests)
                if not running:
                    break
            _finish(data, killed, outcome)
            if _site(killed) != _site(calm):
                outcome.faults.append("the site differs from that of runs that were never killed")
    _finish(data, clean, outcome)
    if _curves(killed) != _curves(clean):
        outcome.faults.append("the catalog differs from a clean build's")
    with existing_warehouse(killed) as warehouse:
        if hashes - sources.stored_hashes(warehouse):
            outcome.faults.append("a source file is lost")
    if [entry.changes for entry in list_releases(killed)] != [
        e.changes for e in list_releases(calm)
    ]:
        outcome.faults.append("the history differs from that of runs that were never killed")
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("kills", 50), ("sizes", 24), ("seed", 0)):
        parser.add_argument(f"--{name}", type=int, default=default)
    with tempfile.TemporaryDirectory() as folder:
        outcome = trial(Path(folder), **vars(parser.parse_args()))
    print(f"{outcome.kills} kills, {outcome.lookups} lookups, {len(outcome.faults)} faults")
    if outcome.faults:
        raise SystemExit("\n".join(outcome.faults))


if __name__ == "__main__":
    main()
