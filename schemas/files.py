"""Writing a file so that nobody ever sees half of it."""

import os
import time
from pathlib import Path

PARTIAL_SUFFIX = ".partial"


def replace_file(source: Path, target: Path) -> None:
    """Rename over the target. Windows refuses while a reader has it open, so wait for that."""
    for pause in (0.05, 0.2, 0.5, 1, 2, 4):
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.replace(target)


def write_whole(target: Path, content: bytes, scratch: Path | None = None) -> None:
    """Write in `scratch`, or else beside the target, and then rename. Makes missing folders."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = (scratch or target.parent) / f".pumpbook-{os.urandom(8).hex()}{PARTIAL_SUFFIX}"
    try:
        partial.write_bytes(content)
        replace_file(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from error
    finally:
        partial.unlink(missing_ok=True)
