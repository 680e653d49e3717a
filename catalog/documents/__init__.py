"""Datasheets, tables, the booklet and reports."""
