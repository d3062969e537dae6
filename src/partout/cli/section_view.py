"""The sentences and tables of a page, in the terminal."""

from collections.abc import Iterable

from partout.cli.screen import say, show_table
from partout.writing.report.page import Section


def show_sections(sections: Iterable[Section]) -> None:
    for section in sections:
        if section.title:
            say(f"\n{section.title}", "bold")
        for line in [section.text] if isinstance(section.text, str) else section.text:
            say(line)
        for table in section.tables:
            if not section.title:
                say()
            rows = [list(map(str, row)) for row in table.rows]
            words = [k for k in range(len(table.header)) if not k or all(row[k][:1].isalpha() for row in rows)]
            show_table(table.header, rows, left=words)
            if table.caption:
                say(table.caption, "dim")
