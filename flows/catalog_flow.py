"""The main job as a Prefect flow."""

from contextvars import ContextVar
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State

from catalog.release.run import STAGES, Request, Run, open_run, read_settings
from catalog.release.summary import summary_lines
from catalog.release.webhook import reporting_failures
from pipeline.stages.incremental import Progress, no_progress
from pipeline.stages.workers import Workers
from schemas.errors import is_passing_fault
from schemas.releases import Summary
from schemas.settings import Settings

RETRY_SECONDS = [2.0, 10.0, 30.0]
ARTIFACT_ROWS = 500

# Prefect records a task's arguments and sends them to workers, which an open database does not bear.
# It also pickles a flow or task with all that it names, so those reach these two through functions.
PROGRESS: ContextVar[Progress] = ContextVar("progress", default=no_progress)
_RUN: ContextVar[Run] = ContextVar("run")


def _worth_retrying(_task: Any, _task_run: Any, state: State[Any]) -> bool:
    return is_passing_fault(state.result(raise_on_failure=False))


# The stages keep their own results in the warehouse, by content.
_stage = task(
    retries=len(RETRY_SECONDS),
    retry_delay_seconds=RETRY_SECONDS,
    retry_condition_fn=_worth_retrying,
    cache_policy=NO_CACHE,
    persist_result=False,
)


@_stage
def settings(request: Request) -> Settings:
    return read_settings(request)


def _current_run() -> Run:
    return _RUN.get()


@_stage
def stage(name: str) -> Any:
    return getattr(_current_run(), name)()


def _run_stage(name: str) -> Any:
    return stage.with_options(name=name, task_run_name=name)(name)


def _leave_artifacts(run: Run, summary: Summary) -> None:
    notable = [finding for finding in run.findings if finding.severity != "note"]
    notable.sort(key=lambda finding: not finding.holds_back)
    rows = [
        finding.model_dump(include={"severity", "rule", "model", "message", "waiver"})
        for finding in notable[:ARTIFACT_ROWS]
    ]
    shown = f"{len(rows)} of {len(notable)} errors and warnings"
    create_table_artifact(rows, key="pumpbook-findings", description=shown)
    # Indented, so that a model's name is not taken for Markdown.
    text = "\n".join(f"    {line}" for line in summary_lines(summary, run.out, ARTIFACT_ROWS))
    create_markdown_artifact(text, key="pumpbook-changes", description=f"Release {summary.release}")


def _workers(request: Request) -> Workers:
    if request.dask is None:
        return Workers(request.workers)
    from flows.dask_workers import DaskWorkers

    return DaskWorkers(request.dask)


def _build(request: Request) -> Summary:
    with (
        reporting_failures(request.data, request.out),
        open_run(request, settings(request), _workers(request), PROGRESS.get()) as run,
    ):
        _RUN.set(run)
        summary: Summary | None = _run_stage("scan")
        if summary is None:
            for name in STAGES:
                _run_stage(name)
            summary = _run_stage("publish")
            assert summary
            _leave_artifacts(run, summary)
    log = get_run_logger()
    (log.warning if summary.errors else log.info)("\n".join(summary_lines(summary, request.out)))
    return summary


@flow(name="pumpbook", persist_result=False)
def build_catalog(
    data: Path,
    out: Path,
    documents: bool = True,
    workers: int | None = None,
    dask: str | None = None,
    settle_seconds: float = 1.0,
) -> Summary:
    """From a folder of pump tests to a published catalog."""
    return _build(Request(data, out, documents, workers, dask, settle_seconds))
