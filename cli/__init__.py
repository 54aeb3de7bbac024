"""The searisk command."""

import services  # noqa: F401  (it keeps the old import paths working, and one lies here)
