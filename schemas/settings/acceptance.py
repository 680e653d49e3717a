"""How built pumps are judged."""

from schemas.base import Frozen


class AcceptanceSettings(Frozen):
    """`[acceptance]`"""
