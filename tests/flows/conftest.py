"""Processes of the product, each with its own Prefect home and a server on loopback."""

import os
import sys
from contextlib import contextmanager

import psutil
import pytest


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    """For a process that must not touch the user's own Prefect."""
    own = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return own | {
        "PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")),
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "no_proxy": "127.0.0.1",
    }


@pytest.fixture(scope="session")
def start(environment):
    """Runs a Python module, and ends it and its children on leaving."""

    @contextmanager
    def started(*arguments, variables=None, **options):
        command = [sys.executable, "-m", *map(str, arguments)]
        with psutil.Popen(command, env=environment | (variables or {}), text=True, **options) as it:
            try:
                yield it
            finally:
                if it.poll() is None:
                    family = [it, *it.children(recursive=True)]
                    for process in family:
                        process.kill()

    return started
