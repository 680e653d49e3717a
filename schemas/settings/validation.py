"""How tests are judged, and the engineer's exceptions."""

from schemas.base import Frozen


class ValidationSettings(Frozen):
    """`[validation]`"""


class Waiver(Frozen):
    """`[[waive]]`"""


class Exclusion(Frozen):
    """`[[exclude]]`"""
