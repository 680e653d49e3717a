"""Rules that catch the mistakes in tests."""
