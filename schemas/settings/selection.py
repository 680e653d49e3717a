"""The rules of selection."""

from schemas.base import Frozen


class SelectionSettings(Frozen):
    """`[selection]`"""
