"""The analyses, a folder each: inputs, result, run and report."""
