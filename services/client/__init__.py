"""Ask a searisk server from Python."""
