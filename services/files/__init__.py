"""Users' files before they are read: sources, archives, limits, and what an import reports."""
