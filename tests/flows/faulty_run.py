"""Runs the flow twice, while ingesting meets these faults in turn: DATA OUT ERRNO..."""

import errno
import sys
from pathlib import Path

from catalog.release.run import Request, Run
from flows.launch import run_flow

if __name__ == "__main__":
    request = Request(Path(sys.argv[1]), Path(sys.argv[2]), documents=False, settle_seconds=0)
    faults, ingest = sys.argv[3:], Run.ingest

    def falter(run):
        if faults:
            print(faults[0])
            raise OSError(getattr(errno, faults.pop(0)), "planted")
        ingest(run)

    Run.ingest = falter
    for _ in range(2):
        try:
            run_flow(request)
            print("published")
        except OSError:
            print("failed")
