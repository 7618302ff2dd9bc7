"""The `[conditioning]` table."""

from strikeline._job.section import Section, setting


class Conditioning(Section):
    """Removal of the overburden's imprint from the sectors."""

    align: bool = setting(False, "Align sectors", "Remove time shifts between sectors.", basic=True)
    balance: bool = setting(False, "Balance sectors", "Remove gain differences between sectors.", basic=True)
