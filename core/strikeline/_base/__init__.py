"""Errors, array types, compilation and safe writing: what every layer needs."""
