"""The path that 0.1.0 had for the progress bars."""

from searisk.progress import progress_bars

__all__ = ["progress_bars"]
