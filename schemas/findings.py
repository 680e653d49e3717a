"""What reading and validating have to say about the data."""

from typing import Literal

from schemas.base import Frozen

Severity = Literal["error", "warning", "note"]


class Finding(Frozen):
    """An error holds back its test, or its whole file or sheet if it names no test."""

    severity: Severity
    rule: str
    # Whole on its own: the place, the value, the likely cause and the way out.
    message: str
    file: str | None = None
    sheet: str | None = None
    # Rows as the user's editor numbers them.
    rows: tuple[int, ...] = ()
    model: str | None = None
    test: str | None = None
    # The engineer's reason. A waived finding holds nothing back.
    waiver: str | None = None

    @property
    def row(self) -> int | None:
        return self.rows[0] if self.rows else None

    @property
    def holds_back(self) -> bool:
        return self.severity == "error" and self.waiver is None
