"""Progress bars in a terminal or a notebook, and a line for each stage in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

_REDRAW_S = 0.2


@contextmanager
def progress_bars(*, shown: bool = True) -> Iterator[Callable[[str, float], None]]:
    """Yield a callback that takes a stage and the fraction of it that is done."""
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        Progress,
        TaskID,
        TaskProgressColumn,
        TextColumn,
        TimeElapsedColumn,
    )

    if not shown:
        yield lambda stage, fraction: None
        return
    console = Console(stderr=True)
    bars = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        redirect_stdout=False,
        disable=console.is_jupyter or not console.is_terminal,
    )
    stages: dict[str, TaskID] = {}
    cell = _NotebookOutput(bars.get_renderable) if console.is_jupyter else None

    def show(stage: str, fraction: float) -> None:
        is_new = stage not in stages
        if is_new:
            stages[stage] = bars.add_task(stage, total=1)
        bars.update(stages[stage], completed=fraction)
        if cell:
            cell.draw(now=is_new)
        elif is_new and bars.disable:
            console.print(stage, markup=False, highlight=False, soft_wrap=True)

    if bars.disable:
        yield show
    else:
        with bars:
            yield show
    if cell and stages:
        cell.draw(now=True)


class _NotebookOutput:
    """One output that is drawn over. Rich's own live display would need ipywidgets."""

    def __init__(self, picture: Callable[[], Any]) -> None:
        self._picture, self._drawn_at = picture, 0.0
        self._handle: Any = None

    def draw(self, *, now: bool) -> None:
        if not now and time.monotonic() - self._drawn_at < _REDRAW_S:
            return
        self._drawn_at = time.monotonic()
        [table] = self._picture().renderables
        if self._handle is None:
            self._handle = import_module("IPython.display").display(table, display_id=True)
        else:
            self._handle.update(table)
