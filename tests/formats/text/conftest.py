import pytest


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """Writes text or bytes to a file, and gives its path. Each call replaces the last file of that name."""
    folder = tmp_path_factory.mktemp("text")

    def write(contents, name="table.txt", encoding="utf-8"):
        (folder / name).write_bytes(contents if isinstance(contents, bytes) else contents.encode(encoding))
        return folder / name

    return write
