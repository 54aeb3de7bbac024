"""Accident records: reading them, and counting what a study can be compared with."""
