"""Moves that change many lots at once: a search over setups, in which a linear program sizes all the lots."""
