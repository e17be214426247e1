"""The steps of `solve` and `factorized`. `driver` runs them in turn, and is the place to start reading."""
