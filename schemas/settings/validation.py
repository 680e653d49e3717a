"""How tests are judged, and the engineer's exceptions."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from schemas.base import Frozen
from schemas.settings.reading import Pattern, Row
from schemas.settings.units import Diameter

Percent = Annotated[float, Field(gt=0, le=100)]


class ValidationSettings(Frozen):
    """`[validation]`"""

    # What counts when the same pump was tested twice.
    repeats: Literal["latest", "average", "refuse"] = "latest"
    repeat_head_pct: Percent = 3
    repeat_power_pct: Percent = 5
    power_balance_pct: Percent = 5
    max_viscosity_cst: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 3


class Scope(Frozen):
    """The tests that an exception is for: those that match all that is given."""

    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    file: Pattern | None = None
    sheet: str | None = None
    model: str | None = None
    test: str | None = None
    diameter: Diameter | None = None


class Waiver(Scope):
    """`[[waive]]`"""

    rule: str


def _rows(value: Any) -> Any:
    return [value] if isinstance(value, int) else value


class Exclusion(Scope):
    """`[[exclude]]`: some rows, one quantity, or whole tests."""

    rows: Annotated[tuple[Row, ...], BeforeValidator(_rows)] = ()
    quantity: Literal["head", "power", "efficiency", "npsh", "input_power"] | None = None

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if self.rows and not self.file:
            raise ValueError("rows need the file that they are in")
        if not (self.file or self.model or self.test):
            raise ValueError("name the file, model or test to exclude")
        return self
