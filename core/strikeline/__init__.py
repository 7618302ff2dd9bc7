"""Fracture direction and strength from wide-azimuth seismic and well logs.

The names in `__all__` are the whole public interface. Every module with a leading underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from strikeline._base.errors import Cancelled, InputError
from strikeline._base.version import __version__

if TYPE_CHECKING:
    from strikeline._api.files import read_info
    from strikeline._api.project import Project
    from strikeline._api.run import Run
    from strikeline._reflectivity.coefficients import pp_reflectivity
    from strikeline._rock.medium import Medium
    from strikeline._study.run import run_study

# Loaded on first use, so that `import strikeline` costs neither numba nor scipy.
_HOMES = {
    "Medium": "_rock.medium",
    "Project": "_api.project",
    "Run": "_api.run",
    "read_info": "_api.files",
    "pp_reflectivity": "_reflectivity.coefficients",
    "run_study": "_study.run",
}

__all__ = [
    "Cancelled",
    "InputError",
    "Medium",
    "Project",
    "Run",
    "__version__",
    "pp_reflectivity",
    "read_info",
    "run_study",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'strikeline' has no attribute {name!r}")
    return getattr(import_module(f"strikeline.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
