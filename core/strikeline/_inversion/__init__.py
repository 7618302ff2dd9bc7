"""The engines, which turn blocks of traces into blocks of rock properties."""
