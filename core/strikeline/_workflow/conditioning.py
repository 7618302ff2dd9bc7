"""Conditioning of a source."""

from strikeline._base.notes import Notes
from strikeline._job.conditioning import Conditioning
from strikeline._survey.stacks import SeismicSource
from strikeline._survey.structure import Structure
from strikeline._survey.time_axis import TimeAxis


def condition(
    source: SeismicSource, settings: Conditioning, structure: Structure, window: TimeAxis, notes: Notes
) -> SeismicSource:
    return source
