"""How files are read."""

from schemas.base import Frozen


class ReadingSettings(Frozen):
    """`[reading]`"""


class FileMapping(Frozen):
    """`[[mapping]]`"""
