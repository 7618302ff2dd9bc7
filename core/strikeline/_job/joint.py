"""The `[inversion.joint]` table."""

from strikeline._job.section import Section


class Joint(Section):
    """Joint inversion with uncertainty."""
