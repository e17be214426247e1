"""The steps of `solve` and `factorized`."""
