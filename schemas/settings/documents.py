"""How documents look."""

from schemas.base import Frozen


class Brand(Frozen):
    """`[brand]`"""

    name: str = ""
    logo: str | None = None


class DocumentSettings(Frozen):
    """`[documents]`"""

    font: str | None = None

    def asset_paths(self) -> tuple[str, ...]:
        return (self.font,) if self.font else ()


class RangeSettings(Frozen):
    """`[range_chart]`"""
