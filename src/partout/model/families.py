"""Families: the connected pieces of the yield graph. Only capacity and the service level tie them together."""

from typing import NamedTuple

import numpy as np

from partout.model.arrays import Ints
from partout.model.problem import Problem


class Families(NamedTuple):
    """Each product's and each part's family, numbered from 0. A part that no product touches has -1."""

    of_product: Ints
    of_part: Ints
    number: int


def families(problem: Problem) -> Families:
    stocked = np.flatnonzero(problem.stock_part >= 0)
    products = np.concatenate([problem.yield_product, stocked])
    parts = np.concatenate([problem.yield_part, problem.stock_part[stocked]])
    none = len(problem.products)
    label = np.arange(none)
    while True:
        part_label = np.full(len(problem.parts), none)
        np.minimum.at(part_label, parts, label[products])
        lower = label.copy()
        np.minimum.at(lower, products, part_label[parts])
        if (lower == label).all():
            break
        label = lower[lower]
    labels, of_product = np.unique(label, return_inverse=True)
    return Families(of_product, np.where(part_label < none, np.searchsorted(labels, part_label), -1), len(labels))
