"""Logs in depth and time, ties and wavelets, as arrays."""
