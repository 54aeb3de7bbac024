"""Where the risk is, whatever its cause: the event set, the risk map, hot spots and sectors."""
