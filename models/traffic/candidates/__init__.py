"""Collision candidates counted straight from ships' tracks, with no routes to derive."""
