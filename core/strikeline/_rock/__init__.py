"""Elastic media, fracture models and effective parameters."""
