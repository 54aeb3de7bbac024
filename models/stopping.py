"""How long work notices that nobody wants it any more."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import ParamSpec, TypeVar

Item = TypeVar("Item")
Arguments = ParamSpec("Arguments")

_checks: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("checks", default=())


class Stopped(BaseException):
    """Not an Exception, so that no handler can swallow it. Clean up in `finally` or `with`."""


def check_point() -> None:
    """Call it at least once a second in long work. It does nothing outside `checking`."""
    for check in _checks.get():
        check()


def stoppable(items: Iterable[Item]) -> Iterator[Item]:
    """The same items, with a check point before each."""
    for item in items:
        check_point()
        yield item


@contextmanager
def checking(check: Callable[[], None]) -> Iterator[None]:
    """Run `check` at each check point within. It must be cheap, and stops the work by raising."""
    token = _checks.set((*_checks.get(), check))
    try:
        yield
    finally:
        _checks.reset(token)


def carrying_checks(work: Callable[Arguments, Item]) -> Callable[Arguments, Item]:
    """For work that is handed to another thread, which would otherwise start with no checks."""
    context = copy_context()
    return lambda *args, **kwargs: context.copy().run(work, *args, **kwargs)
