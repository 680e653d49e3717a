"""The field of flow and head that each pump serves."""
