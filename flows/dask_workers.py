"""The same batches, run as Prefect tasks on a Dask cluster. Its workers need no shared disk."""

import pickle
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from pipeline.stages.scan import product_version
from pipeline.stages.workers import Item, Value, Workers, run_batch
from schemas.errors import InputError, PumpbookError


@task(name="batch", cache_policy=NO_CACHE, persist_result=False)
def batch_task(version: str, order: bytes) -> bytes:
    """Takes and gives bytes, since Prefect would search anything else for futures, value by value."""
    if version != product_version():
        raise PumpbookError(
            "A Dask worker has another version of pumpbook. Install the same on all."
        )
    return pickle.dumps(run_batch(*pickle.loads(order)))


class DaskWorkers(Workers):
    """The scheduler gives the batches of a worker that is lost to another."""

    batch_seconds = 2.0

    def __init__(self, address: str) -> None:
        try:
            from prefect_dask.task_runners import DaskTaskRunner
        except ImportError:
            raise InputError(
                '--dask needs an extra: pip install "pumpbook[dask]".', "dask"
            ) from None
        self._open = ExitStack()
        self._runner: Any = self._open.enter_context(DaskTaskRunner(address=address))
        try:
            self._runner.client.wait_for_workers(1, timeout=60)
        except (OSError, ValueError) as error:
            self._open.close()
            raise PumpbookError(f"No Dask worker answers through {address}: {error}") from error
        super().__init__(sum(self._runner.client.nthreads().values()))

    def worth_sending(self, seconds: float) -> bool:
        return True

    def submit(self, work: Callable[[Item], Value], batch: list[Item]) -> Callable[[], list[Value]]:
        order = {"version": product_version(), "order": pickle.dumps((work, batch))}
        future = self._runner.submit(batch_task, order)
        return lambda: pickle.loads(future.result())

    def close(self) -> None:
        self._open.close()
