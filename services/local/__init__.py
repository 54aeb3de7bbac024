"""Analyses run in this process on local files, with no database."""
