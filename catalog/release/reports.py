"""The internal reports of a run."""

from collections.abc import Sequence
from pathlib import Path

from pipeline.store import results
from pipeline.store.warehouse import Warehouse
from schemas.catalog import Catalog
from schemas.files import write_whole
from schemas.findings import Finding
from schemas.readings import PumpTest
from schemas.settings import Settings

REPORTS = "reports"
VALIDATION_REPORT = f"{REPORTS}/validation.pdf"


def parse_tests(warehouse: Warehouse, digests: Sequence[str]) -> list[PumpTest]:
    tests = []
    for start in range(0, len(digests), 5 * results.CHUNK):
        batch = digests[start : start + 5 * results.CHUNK]
        texts = results.load_tests(warehouse, batch)
        tests += [PumpTest.model_validate_json(texts[digest]) for digest in batch]
    return tests


def write_validation_report(
    out: Path, tests: Sequence[PumpTest], findings: Sequence[Finding], settings: Settings
) -> None:
    from catalog.documents.validation_report import render_validation_report

    write_whole(out / VALIDATION_REPORT, render_validation_report(tests, findings, settings), out)


def write_certificates(out: Path, tests: Sequence[PumpTest], catalog: Catalog) -> list[Finding]:
    """A certificate is a record, so it stays when its test is deleted."""
    if not tests:
        return []
    from catalog.documents.production import production_documents

    files, findings = production_documents(tests, catalog, out / "cache" / "certificates")
    for name, content in files.items():
        path = out / REPORTS / name
        if not path.is_file() or path.read_bytes() != content:
            write_whole(path, content, out)
    return list(findings)
