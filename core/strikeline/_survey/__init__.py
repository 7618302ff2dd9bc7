"""The bin grid, stacks, horizons, noise and conditioning, as arrays."""
