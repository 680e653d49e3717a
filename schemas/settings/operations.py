"""How a run behaves when nobody watches it."""

from typing import Annotated

from pydantic import Field

from schemas.base import Frozen


class RunSettings(Frozen):
    """`[run]`"""

    webhook: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = None
    # How long a file must have stood still before it is read.
    settle_seconds: Annotated[float, Field(ge=0, le=3600)] | None = None
