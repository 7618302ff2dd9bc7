"""Feasibility studies: a layered model, the steps of its inversion, and the design of its survey."""
