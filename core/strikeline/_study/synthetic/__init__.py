"""Synthetic surveys with a known truth, in memory and as field files."""
