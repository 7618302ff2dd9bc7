import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "quick", derandomize=True, max_examples=30, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data beside the checkout, which users do not have."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the reference data in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def private_user_folders(tmp_path_factory):
    """Keep the tests out of the user's own caches and settings."""
    home = tmp_path_factory.mktemp("user")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STRIKELINE_HOME", str(home))
        yield


@pytest.fixture(scope="session")
def tiny(tmp_path_factory):
    """A small synthetic survey as field files, with its truth: a `tests.surveys.SurveyOnDisk`."""
    from tests.surveys import survey_in

    return survey_in(tmp_path_factory.mktemp("tiny"))


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """As in a run. Rounding depends on the number of threads, and an annealer's whole path on the rounding."""
    from strikeline._base.cores import serial_blas

    with serial_blas():
        yield
