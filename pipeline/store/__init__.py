"""The two DuckDB databases. All SQL lives here."""
