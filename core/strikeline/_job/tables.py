"""Settings that settle how a text file is read. Each key that names such a file takes a path or one of these."""

from strikeline._job.section import FilePath, Section, setting


class TableFile(Section):
    """A text table, with what its own text leaves in doubt."""

    path: FilePath = setting(..., "File", "The file.", basic=True)


def as_table(source: str | TableFile) -> TableFile:
    return TableFile(path=source) if isinstance(source, str) else source
