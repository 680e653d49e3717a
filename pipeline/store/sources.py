"""The source files, as they were received."""

from collections.abc import Collection, Mapping

from pipeline.store.warehouse import Warehouse, among, now


def current_files(warehouse: Warehouse) -> dict[str, str]:
    """The SHA-256 of each file that has not been withdrawn."""
    return dict(warehouse.query("SELECT file, sha256 FROM source_files WHERE withdrawn_at IS NULL"))


def record_files(warehouse: Warehouse, files: Mapping[str, str]) -> None:
    """Make these the current files. Any other version is withdrawn, and keeps its history."""
    before, time = current_files(warehouse), now()
    gone = [file for file, sha256 in before.items() if files.get(file) != sha256]
    new = [
        (file, sha256, time, None) for file, sha256 in files.items() if before.get(file) != sha256
    ]
    if gone or new:
        with warehouse.together():
            warehouse.query(
                f"UPDATE source_files SET withdrawn_at = '{time}' "
                f"WHERE withdrawn_at IS NULL AND file IN {among(gone)}"
            )
            warehouse.insert("source_files", new)


def stored_hashes(warehouse: Warehouse) -> set[str]:
    return {sha256 for (sha256,) in warehouse.query("SELECT sha256 FROM contents")}


def store_contents(warehouse: Warehouse, contents: Mapping[str, bytes]) -> None:
    if contents:
        with warehouse.together():
            warehouse.insert("contents", list(contents.items()))


def load_contents(warehouse: Warehouse, hashes: Collection[str]) -> dict[str, bytes]:
    return warehouse.lookup("contents", "sha256", "content", hashes)
