"""The stages of a run, from files to fitted pumps. Each does only what changed since the last."""
