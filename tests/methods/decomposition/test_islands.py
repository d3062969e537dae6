"""Leaving a stalled search, and coming back to it."""

import numpy as np

from partout.methods.decomposition.islands import Islands
from partout.methods.decomposition.state import Archive


def archive_at(cost):
    return Archive(np.zeros(1), np.full(1, cost), np.full(1, cost), np.full((1, 1, 1), cost))


def find(archive, cost):
    archive.bar[:] = archive.found[:] = archive.lots[:] = cost


def test_an_island_begins_with_the_first_plans_and_becomes_a_rival_of_the_best():
    best = archive_at(100.0)
    islands = Islands(best, [])
    find(best, 80)
    assert not islands.move(stalled=False, done=0.2)
    assert islands.move(stalled=True, done=0.3)
    assert (islands.archive.bar[0], islands.rivals) == (100, [])
    find(islands.archive, 90)
    assert islands.move(stalled=True, done=0.5)
    assert islands.archive is best
    assert (best.bar[0], [rival.bar[0] for rival in islands.rivals]) == (80, [80, 90])


def test_what_an_island_finds_is_kept_at_once_and_none_is_begun_late():
    best = archive_at(100.0)
    islands = Islands(best, [])
    islands.move(stalled=True, done=0.3)
    find(islands.archive, 70)
    assert not islands.move(stalled=False, done=0.5)
    assert (best.bar[0], best.lots[0, 0, 0]) == (70, 70)
    assert islands.move(stalled=False, done=0.9)
    assert not islands.move(stalled=True, done=0.95)
    assert islands.archive is best
