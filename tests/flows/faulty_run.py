"""Runs the flow with a fault of the disk in its first try at ingesting: DATA OUT ERRNO."""

import errno
import sys
from pathlib import Path

from catalog.release.run import Request, Run
from flows.launch import run_flow

if __name__ == "__main__":
    faults, ingest = [OSError(getattr(errno, sys.argv[3]), "planted")], Run.ingest

    def falter(run):
        print("ingest")
        if faults:
            raise faults.pop()
        ingest(run)

    Run.ingest = falter
    try:
        run_flow(Request(Path(sys.argv[1]), Path(sys.argv[2]), documents=False, settle_seconds=0))
        print("published")
    except OSError:
        print("failed")
