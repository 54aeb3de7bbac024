"""Long work gives way to the API and to the short lane, where they share a machine."""

import os

_NICENESS = 5  # a third of the share of a core; with much less, a busy machine starves its leases


def give_way() -> None:
    """On Linux this holds for the calling thread, and for those that it starts from now on."""
    os.nice(_NICENESS)
