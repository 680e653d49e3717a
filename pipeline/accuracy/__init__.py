"""The hold-out study: how well the fit predicts curves that it has not seen."""
