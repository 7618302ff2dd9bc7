"""Simultaneous and heat-bath annealing, on one layered model with one energy."""
