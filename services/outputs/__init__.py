"""A finished result as a whole report with its evidence, or as a folder of files."""
