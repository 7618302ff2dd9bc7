"""Lets long work that has no observer at hand, such as building an engine, be stopped by its caller."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_check: ContextVar[Callable[[], None] | None] = ContextVar("check", default=None)


@contextmanager
def polled_by(check: Callable[[], None]) -> Iterator[None]:
    """Within the block, and in this thread, `poll` calls `check`, which may raise `Cancelled`."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def poll() -> None:
    if check := _check.get():
        check()
