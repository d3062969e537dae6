"""A bid list as `worth.csv`, as a page, and in the words and the table that the terminal shares."""

from collections.abc import Sequence
from itertools import groupby, islice
from pathlib import Path

from partout.model.errors import InputError
from partout.planning.worth.bids import Bid, BidList
from partout.wording.numbers import amount, amounts
from partout.wording.phrases import counted, headline, listed, service_name
from partout.writing import atomic
from partout.writing.cells import csv_bytes
from partout.writing.report.page import Figure, Section, Table, bars_figure, figures_page

FILES = ("worth.csv", "worth.html")

_CENT = 0.005
_PARTS_SHOWN, _MOST_OF_IT = 3, 0.5
"""Parts are named until they make up this share, but no more than so many."""

_BARS = 15


def save_worth(found: BidList, folder: atomic.Location) -> None:
    atomic.file_ending(Path(folder), (), "A bid list is two files: give a folder.")
    if found.stopped == "interrupted":
        raise InputError("This bid list was interrupted, and has no figures to save. Work it out again.")
    rows = [[bid.product, bid.units, None if bid.worth is None else round(bid.worth, 4)] for bid in found]
    lead, sections = worth_sections(found)
    contents = csv_bytes([["product", "units", "worth"], *rows]), figures_page("Bid list", sections, lead=lead)
    atomic.write_folder(folder, dict(zip(FILES, contents, strict=True)), kind="worth")


def finding(found: BidList) -> str:
    """The best buy at today's price; or where nothing is bought, the stocked product that is worth most."""
    best = [_best(bids) for bids in _ranked(found)]
    valued = [bid for bid in best if bid.worth is not None]
    bought, gaining = [bid for bid in valued if bid.price is not None], [bid for bid in valued if _gains(bid)]
    if buys := [bid for bid in bought if _gains(bid)]:
        bid = buys[0]
        worth, margin = amounts([bid.worth, bid.margin])
        return f'The best buy is {bid.units:,} of "{bid.product}": worth {worth}, which is {margin} over its price.'
    sentences = ["Nothing is worth buying now at today's price."] if bought else []
    for bid in gaining[:1]:
        sentences.append(f'More of "{bid.product}" would gain most: {amount(bid.worth or 0)} for {bid.units:,}.')
    return " ".join(sentences) or ("No product is worth paying for now." if valued else "No product has a worth.")


def bid_table(found: BidList) -> Table:
    """A row for each product, the largest margin first."""
    counts = sorted({bid.units for bid in found})
    ranked = [(bids, _best(bids)) for bids in _ranked(found)]
    money = [[best.price and best.price / best.units, *(b.worth for b in bids), best.margin] for bids, best in ranked]
    texts, rows = iter(amounts([value for row in money for value in row])), []
    for bids, best in ranked:
        *figures, margin = islice(texts, len(bids) + 2)
        take = "-" if best.worth is None else f"{best.units * _gains(best):,}"
        rows.append([best.product, *figures, take, margin, _parts(best)])
    return Table(["product", "price each", *(f"worth of {k:,}" for k in counts), "take", "margin", "main parts"], rows)


def notes(found: BidList) -> list[str]:
    """How to read the table, and why a worth is missing."""
    problem = found.plan.problem
    kept = f", keeping {100 * found.service:.10g}% {service_name(problem)}" if found.service else ""
    sentences = [
        f'Worth is the most to pay in total for so many in period "{problem.periods[0]}"{kept}. Each row holds by '
        f"itself, with the rest of the plan made to fit.",
        f"The best plan found has {headline(found.plan)}.",
    ]
    if any(bid.price is not None for bid in found):
        sentences.append("Price is the unit cost. Where that includes labour, take the labour off your bid.")
    if any(bid.price is None for bid in found):
        sentences.append("A product with no price comes from stock. Its worth is that of so many more arriving.")
    for note in dict.fromkeys(bid.note for bid in found if bid.note):
        blank = groupby((bid for bid in found if bid.note == note), lambda bid: bid.product)
        names = [f'{", ".join(f"{bid.units:,}" for bid in bids)} of "{product}"' for product, bids in blank]
        sentences.append(f"No figure for {listed(names)}: {note}.")
    return sentences


def worth_sections(found: BidList) -> tuple[str, list[Section]]:
    if found.stopped == "interrupted":
        return "Interrupted before any worth was known.", []
    sections = [Section("What to bid", notes(found), tables=[bid_table(found)])]
    valued = [bid for bids in _ranked(found) if (bid := _best(bids)).margin is not None]
    valued = [bid for bid in valued if bid.price is not None] or valued
    if len(valued) > 1:
        sections.append(Section("The largest margins", figures=[_margins_figure(valued[:_BARS])]))
    return finding(found), sections


def _ranked(found: BidList) -> list[list[Bid]]:
    products = [list(bids) for _, bids in groupby(found, lambda bid: bid.product)]
    return sorted(products, key=lambda bids: _rank(_best(bids)))


def _best(bids: Sequence[Bid]) -> Bid:
    return min(bids, key=_rank)


def _rank(bid: Bid) -> tuple[bool, bool, float]:
    """What has no price comes after what has: its margin is its whole worth, and would outrank every real buy."""
    return bid.margin is None, bid.price is None, -round(bid.margin or 0.0, 2)


def _gains(bid: Bid) -> bool:
    return (bid.margin or 0.0) >= _CENT


def _parts(bid: Bid) -> str:
    shown, covered = [], 0.0
    for name, share in bid.parts[:_PARTS_SHOWN]:
        if covered <= _MOST_OF_IT:
            shown.append(f"{name} {share:.0%}")
        covered += share
    return ", ".join(shown)


def _margins_figure(bids: Sequence[Bid]) -> Figure:
    return bars_figure(
        "Worth over today's price, for the best number of units",
        "Margin",
        [bid.product for bid in bids[::-1]],
        [bid.margin for bid in bids[::-1]],
        customdata=[counted(bid.units, "unit") for bid in bids[::-1]],
        hovertemplate="%{y}: %{x:,.2~f} on %{customdata}<extra></extra>",
    )
