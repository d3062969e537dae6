"""schedules.csv. It can have millions of rows, so each name and number is turned into text only once."""

from functools import cache

import numpy as np

from partout.analysis.tables import SCHEDULES_HEADER, order_items, scheduled
from partout.model.front import Front
from partout.writing.cells import csv_text, encoded, needs_quotes


def schedules_csv(front: Front) -> bytes:
    """The rows of `schedules_table`."""
    periods, items = front.problem.periods, order_items(front.problem)
    quoted = needs_quotes("".join([*periods, *(name for _, name in items)]))

    @cache
    def fields(*cells: object, end: str = ",") -> str:
        return csv_text([cells], quoted=quoted)[:-1] + end

    item_texts = np.array([fields(*item) for item in items], dtype=object)
    texts = [fields(*SCHEDULES_HEADER, end="\n")]
    for number, plan in enumerate(front, 1):
        when, what, quantities = scheduled(plan)
        distinct, which = np.unique(quantities, return_inverse=True)
        pieces = np.empty((len(when), 3), dtype=object)
        pieces[:, 0] = np.array([fields(number) + fields(period) for period in periods], dtype=object)[when]
        pieces[:, 1] = item_texts[what]
        pieces[:, 2] = np.array([fields(units, end="\n") for units in distinct.tolist()], dtype=object)[which]
        texts.append("".join(pieces.ravel().tolist()))
    return encoded(texts)
