"""Gathers, and amplitude against angle and azimuth."""
