"""The `[export]` table."""

from strikeline._job.section import Section


class Export(Section):
    """What a run writes."""
