"""One process at a time works on an output folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.store.warehouse import WAREHOUSE_FILE, Warehouse, open_warehouse
from schemas.errors import NotFoundError, PumpbookError
from schemas.files import PARTIAL_SUFFIX

LOCK_FILE = "run.lock"
# Long enough for `history` or `explain` to finish.
WAIT_SECONDS = 3.0


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """The system frees the lock when its process ends, in whatever way. A thread may take it twice."""
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out.resolve() / LOCK_FILE, is_singleton=True)
    try:
        lock.acquire(timeout=WAIT_SECONDS)
    except Timeout:
        raise PumpbookError(
            f"Another run is working on {out}. Try again when it has finished; lookups work meanwhile."
        ) from None
    try:
        # What a killed run was writing.
        for partial in out.glob(f".pumpbook-*{PARTIAL_SUFFIX}*"):
            partial.unlink(missing_ok=True)
        yield
    finally:
        lock.release()


@contextmanager
def existing_warehouse(out: Path) -> Iterator[Warehouse]:
    if not (out / WAREHOUSE_FILE).is_file():
        raise NotFoundError(
            f"There is no {WAREHOUSE_FILE} in {out}. Name the output folder of a run with --catalog."
        )
    with locked(out), open_warehouse(out) as warehouse:
        yield warehouse
