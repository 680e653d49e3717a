"""Prefect's server: the one in PREFECT_API_URL, or else one on loopback that ends with this process.

Prefect can start a temporary server itself. That one outlives a killed run, and prints tracebacks as
it stops, so the same server is started here with its output in a log.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

from schemas.errors import PumpbookError

LOG_FILE = "prefect-server.log"


@contextmanager
def _started(log: Path, arguments: list[str], environment: dict[str, str]) -> Iterator[str]:
    """Gives the server's port, or nothing if it failed."""
    command = [sys.executable, "-P", "-m", "flows.server_process", *arguments]
    with log.open("ab") as errors:
        pipes = subprocess.PIPE
        process = subprocess.Popen(
            command, stdin=pipes, stdout=pipes, stderr=errors, env=environment
        )
    assert process.stdin and process.stdout
    port = ""
    try:
        # The import takes seconds, which pass anyway while the server starts.
        import flows.catalog_flow  # noqa: F401

        port = process.stdout.readline().decode().strip()
        yield port
    finally:
        process.stdin.close()
        try:
            process.wait(10 if port else 1)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        process.stdout.close()


def _send_what_is_queued() -> None:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=10)
    EventsWorker.drain_all(timeout=10)


def _check(address: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True, httpx_settings={"timeout": httpx.Timeout(20)}) as client:
        if error := client.api_healthcheck():
            raise PumpbookError(
                f"The Prefect server in PREFECT_API_URL, {address}, does not answer: {error}. "
                "Start it, or unset the variable."
            )


@contextmanager
def prefect_server(out: Path, port: int = 0, *, lasting: bool = False) -> Iterator[str]:
    """Gives the API's address. A `lasting` server has the web interface and runs schedules."""
    if address := get_current_settings().api.url:
        _check(address)
        yield address
        return
    # A company's proxy cannot reach this machine's loopback.
    os.environ["no_proxy"] = (
        f"{os.environ.get('no_proxy') or os.environ.get('NO_PROXY', '')},127.0.0.1"
    )
    out.mkdir(parents=True, exist_ok=True)
    log, arguments = out / LOG_FILE, [str(port), "lasting" if lasting else "temporary"]
    log.write_bytes(b"")
    with ExitStack() as stack:
        found = stack.enter_context(_started(log, arguments, dict(os.environ)))
        if not found:
            # Prefect's database may be half made by a killed run, or in use by one that makes it.
            spare = Path(
                stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            )
            database = {
                "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{spare / 'p.db'}"
            }
            found = stack.enter_context(_started(log, arguments, dict(os.environ) | database))
        if not found:
            raise PumpbookError(f"Prefect's server did not start; see {log}. --direct needs none.")
        address = f"http://127.0.0.1:{found}/api"
        stack.enter_context(temporary_settings({PREFECT_API_URL: address}))
        stack.callback(_send_what_is_queued)
        yield address
