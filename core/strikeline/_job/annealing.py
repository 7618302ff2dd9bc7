"""The `[inversion.anneal]` and `[inversion.heat_bath]` tables."""

from strikeline._job.section import Section


class Anneal(Section):
    """Simultaneous annealing."""


class HeatBath(Section):
    """Heat-bath annealing."""
