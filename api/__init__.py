"""The HTTP gateway."""

import services  # noqa: F401  (it keeps the old import paths working, and some lie here)
