"""Writing a table as Parquet, which DuckDB can do with no further dependency."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
from numpy.typing import NDArray


def to_parquet(columns: Mapping[str, NDArray[Any]]) -> bytes:
    """The file's bytes. Each column keeps its type, and NaN becomes null."""
    with tempfile.TemporaryDirectory() as folder, duckdb.connect() as connection:
        path = Path(folder) / "table.parquet"
        connection.from_df(pd.DataFrame(columns)).write_parquet(str(path), compression="zstd")
        return path.read_bytes()
