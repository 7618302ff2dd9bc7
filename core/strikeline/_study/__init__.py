"""Synthetic surveys and feasibility studies."""
