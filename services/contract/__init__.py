"""What every layer shares: an analysis, its datasets, its provenance and its report."""
