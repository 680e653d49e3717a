"""Where the site is sent."""

from schemas.base import Frozen


class PublishSettings(Frozen):
    """`[publish]`"""

    target: str | None = None
