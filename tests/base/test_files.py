import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline._base.azimuth import difference, from_vector, to_vector, wrap
from strikeline._base.files import atomic_path, safe_names


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (target := tmp_path / "map.csv").write_text("old")
    with pytest.raises(OSError, match="full"), atomic_path(target) as temporary:
        temporary.write_text("half")
        raise OSError("full")
    assert target.read_text() == "old" and list(tmp_path.iterdir()) == [target]


@given(st.lists(st.text(".aA/\\:<\n "), unique=True))
def test_names_become_distinct_files_inside_their_folder(names):
    stems = list(safe_names(names).values())
    assert len({stem.casefold() for stem in stems}) == len(names)
    assert all(stem and not stem.startswith(".") and not set(stem) & set("/\\:<\n") for stem in stems)


@given(st.floats(-720, 720), st.floats(-40, 40))
def test_azimuths_average_across_the_wrap(centre, spread):
    mean = from_vector(to_vector(centre - spread) + to_vector(centre + spread))
    assert 0 <= wrap(centre) < 180 and abs(difference(mean, centre)) < 1e-6
