"""A size's datasheet on request."""

import hashlib
from pathlib import Path

from schemas.catalog import Catalog
from schemas.pump import Pump


def published_datasheet(catalog: Catalog, pump: Pump, site: Path) -> bytes:
    """The very file of this release; drawn anew, with no revision, if the site does not hold it."""
    for document in catalog.documents:
        if document.kind == "datasheet" and document.pump == pump.key:
            path = site / document.path
            content = path.read_bytes() if path.is_file() else b""
            if hashlib.sha256(content).hexdigest() == document.sha256:
                return content
    from catalog.documents.datasheet import render_datasheet

    return render_datasheet(pump, catalog.settings, catalog.assets)
