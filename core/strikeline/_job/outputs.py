"""The `[checks]` and `[export]` tables."""

from strikeline._job.section import Section


class Checks(Section):
    """Checks on the answer."""


class Export(Section):
    """What a run writes."""
