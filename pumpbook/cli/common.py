"""Options and output that several commands share."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

DEFAULT_OUT = Path("outputs")

CatalogOption = Annotated[
    Path, typer.Option("--catalog", metavar="OUT", help="The output folder of a run.")
]
StoredOption = Annotated[
    Path, typer.Option("--catalog", "--out", metavar="OUT", help="The output folder of a run.")
]
OutOption = Annotated[Path, typer.Option("--out", metavar="OUT", help="The output folder.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON value, unrounded.")]


def print_json(value: Any) -> None:
    typer.echo(json.dumps(value, allow_nan=False))
