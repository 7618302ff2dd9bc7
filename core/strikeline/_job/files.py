"""The files that a job names."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from strikeline._job.text import Key


def named_files(section: BaseModel, keys: Key = ()) -> Iterator[tuple[Key, str]]:
    """Each key that holds a path or a file pattern, with its text."""
    for name, field in type(section).model_fields.items():
        yield from _within(getattr(section, name), (*keys, name), _takes_path(field))


def _within(value: Any, keys: Key, takes_path: bool) -> Iterator[tuple[Key, str]]:
    if isinstance(value, BaseModel):
        yield from named_files(value, keys)
    elif isinstance(value, str):
        if takes_path:
            yield keys, value
    elif isinstance(value, dict | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _within(item, (*keys, key), takes_path)


def _takes_path(kind: Any) -> bool:
    if isinstance(kind, FieldInfo):
        extra = kind.json_schema_extra
        return (isinstance(extra, dict) and extra.get("format") == "path") or _takes_path(kind.annotation)
    return any(_takes_path(part) for part in (*getattr(kind, "__args__", ()), *getattr(kind, "__metadata__", ())))
