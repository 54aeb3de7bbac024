"""The searisk command."""

from searisk.hidden_packages import check_command

check_command()

import services  # noqa: E402, F401  (it keeps the old import paths working, and one lies here)
