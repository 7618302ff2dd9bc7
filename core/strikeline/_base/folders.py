"""Where Strikeline keeps what belongs to the user and to no project. `STRIKELINE_HOME` moves it all."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """For what can be made again, such as header indices. It may not exist, or be writable."""
    home = os.environ.get("STRIKELINE_HOME")
    return Path(home, "cache") if home else platformdirs.user_cache_path("strikeline", appauthor=False)


def state_folder() -> Path:
    """For the window's layout, recent projects and recovery files."""
    home = os.environ.get("STRIKELINE_HOME")
    return Path(home, "state") if home else platformdirs.user_state_path("strikeline", appauthor=False)
