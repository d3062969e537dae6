"""What a study found, kept in its folder as sentences, plots and tables, to be shown again after a restart."""

import json
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from partout.app.calls import Answer, without_batch
from partout.app.folder import inside
from partout.reading.findings import InputWarning
from partout.writing.atomic import write_file
from partout.writing.report.page import Section, Table, sections_fragment

_FILE = "findings.json"
_listening = threading.Lock()
"""Python's warning filters belong to the whole process."""


@contextmanager
def doubts() -> Iterator[list[str]]:
    """After the block, which must be short, the list holds what the API warned of."""
    found: list[str] = []
    with _listening, warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", InputWarning)
        yield found
    found += [without_batch(str(each.message)) for each in heard if each.category is InputWarning]


def keep(folder: Path, lead: str, sections: Sequence[Section], **about: object) -> None:
    """`about` is handed back to the page with them."""
    data = {"lead": lead, "sections": [asdict(section) for section in sections], "about": about}
    write_file(folder / _FILE, json.dumps(data, default=lambda array: array.tolist()))


def shown(folder: Path) -> Answer | None:
    """None if they are gone or damaged: a study can be run again."""
    try:
        data = json.loads(inside(folder, _FILE).read_bytes())
        sections = [Section(**s | {"tables": [Table(**table) for table in s["tables"]]}) for s in data["sections"]]
        html, figures = sections_fragment(sections)
        return {"lead": data["lead"], "html": html, "figures": figures, **data["about"]}
    except (OSError, ValueError, LookupError, TypeError):
        return None
