"""Where and when AIS was received, told from the tracks alone."""
