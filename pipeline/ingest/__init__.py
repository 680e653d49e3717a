"""From a file's bytes to tests at rated speed and density."""
