"""Naming a job's files again when they, or the job, have moved."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from pydantic import BaseModel

from strikeline._job.files import named_files
from strikeline._job.section import resolve_path

Keys = tuple[str | int, ...]
_MOST_STEPS_UP = 2  # a file further off than this is unlikely to move with the job
_FIELD = re.compile(r"\{[^{}]*\}")


def written_path(folder: Path, file: Path) -> str:
    """How a job in `folder` names a file: relative if it is near, or else in full."""
    file = Path(os.path.normpath(file.absolute()))
    try:
        relative = Path(os.path.relpath(file, folder))
    except ValueError:  # on another drive
        return file.as_posix()
    steps = relative.parts.count("..")
    # Through a symbolic link, `..` leads elsewhere than the names suggest.
    near = steps == 0 or (
        steps <= min(_MOST_STEPS_UP, len(folder.parts) - 2) and (folder / relative).resolve() == file.resolve()
    )
    return (relative if near else file).as_posix()


def paths_from(section: BaseModel, old: Path, new: Path) -> dict[Keys, str]:
    """The edits that keep a job's paths true when it moves from one folder to another."""
    return {
        tuple(keys): moved
        for keys, written in named_files(section)
        if (moved := written_path(new, resolve_path(old, written))) != written
    }


def _exists(path: Path) -> bool:
    """Whether there is such a file, or one that fits the pattern."""
    if path.exists() or not _FIELD.search(str(path)):
        return path.exists()
    first = next(n for n, part in enumerate(path.parts) if _FIELD.search(part))
    pattern = _FIELD.sub("*", "/".join(path.parts[first:]).replace("[", "[[]"))
    return any(Path(*path.parts[:first]).glob(re.sub(r"\*+", "*", pattern)))


def missing_files(section: BaseModel, folder: Path) -> dict[Keys, str]:
    return {tuple(keys): name for keys, name in named_files(section) if not _exists(resolve_path(folder, name))}


def relocate(missing: Mapping[Keys, str], search: Path, depth: int = 3) -> dict[Keys, Path]:
    """Where missing files now lie under `search`. The longest ending of the old path wins; a draw finds nothing."""
    folders, level = [search], [search]
    for _ in range(depth):
        level = [child for parent in level for child in _subfolders(parent)]
        folders += level
    found = {}
    for keys, written in missing.items():
        parts = [part for part in re.split(r"[\\/]", written) if part not in ("", ".", "..") and ":" not in part]
        for first in range(len(parts)):
            places = [place for folder in folders if _exists(place := folder.joinpath(*parts[first:]))]
            if len(places) == 1:
                found[keys] = places[0]
            if places:
                break
    return found


def _subfolders(folder: Path) -> list[Path]:
    try:
        return [
            child
            for child in folder.iterdir()
            if not child.name.startswith(".") and child.is_dir() and os.access(child, os.X_OK)
        ]
    except OSError:
        return []
