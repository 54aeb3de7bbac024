"""The event set: possible accidents, each with a place, a ship, a spill and a rate a year."""
