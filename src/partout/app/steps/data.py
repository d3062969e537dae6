"""Check: what was understood of the files, the planner's choice of columns, and newer files."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from partout.app import uploads
from partout.app.calls import Answer, BadCall, Call, Download, shown_faults
from partout.app.choices import Row, file_row, merged, table_of
from partout.app.problem_files import ProblemFiles
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.reading.check import Check
from partout.reading.tables.schema import TABLES
from partout.writing.problem_tables import problem_tables

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 50, 30


def view(call: Call) -> Answer:
    files = _files(call)
    checked = files.checked()
    answer: Answer = {
        "path": str(files.path),
        "files": [{"name": path.name, "bytes": path.stat().st_size} for path in files.tables()],
        "choices": files.choices(),
    }
    if isinstance(checked, InputError):
        return answer | {"errors": _with_choices(checked.faults, files), "warnings": []}
    return answer | {
        "errors": [],
        "warnings": [*_unused(files, checked), *_with_choices(checked.warnings, files)],
        "notes": shown_faults(checked.notes, files.folder),
        "summary": checked.summary,
        "priced": checked.problem.priced,
    }


def tables(call: Call) -> Answer:
    checked = _files(call).checked()
    return {"tables": [] if isinstance(checked, InputError) else _preview(checked.problem)}


def choose(call: Call) -> Answer:
    """Say which heading is a column, or with no column, which file or sheet is a table."""
    table, column, answer = (call.get(name, str) for name in ("table", "column", "answer"))
    call.jobs.require_idle(call.plant.folder)
    with call.plant.changing(call.revision) as state:
        files = ProblemFiles.of(call.plant, state.week)
        if column:
            row = {"table": table, "column": column, "heading": answer}
        elif any(path.name == answer for path in files.tables()):
            row = file_row(table, answer, files.tables())
        else:
            row = {"table": table, "sheet": answer}
        files.keep_choices(merged([*files.choices(), row]))
    return {}


def forget(call: Call) -> Answer:
    call.jobs.require_idle(call.plant.folder)
    with call.plant.changing(call.revision) as state:
        files = ProblemFiles.of(call.plant, state.week)
        files.keep_choices([row for k, row in enumerate(files.choices()) if k != call.get("index", int)])
    return {}


def add(call: Call) -> Answer:
    """Newer files. They are read with the choices last made for their tables, in whichever round that was."""
    files, weeks = _files(call), call.plant.read().weeks
    known = merged(row for week in weeks for row in ProblemFiles.of(call.plant, week).choices())
    with uploads.taken(call.work, call.get("batch", str)) as new:
        kept, replaced = files.kept_beside(new, known), {table_of(path, known) for path in new}
        standing = [row for row in files.choices() if kept and row.get("table") not in replaced]
        _replace(call, [*kept, *new], standing, [row for row in known if not kept or row.get("table") in replaced])
    return {}


def remove(call: Call) -> Answer:
    files, gone = _files(call), _named(call)
    choices = [row for row in files.choices() if row.get("table") != table_of(gone, files.choices())]
    _replace(call, [path for path in files.tables() if path != gone], choices)
    return {}


def download(call: Call) -> Download:
    path = _named(call)
    return Download(path.name, path.read_bytes())


def _files(call: Call) -> ProblemFiles:
    return ProblemFiles.of(call.plant, call.plant.read().week)


def _named(call: Call) -> Path:
    for path in _files(call).tables():
        if path.name == call.get("name", str):
            return path
    raise BadCall("This plant has no such file.")


def _replace(call: Call, files: Sequence[Path], choices: Sequence[Row], earlier: Sequence[Row] = ()) -> None:
    """The files go into a new folder, so that the earlier ones stay whole."""
    call.jobs.require_idle(call.plant.folder)
    with call.plant.changing(call.revision) as state:
        fresh = ProblemFiles(call.plant.new_folder(state.week, "problem"))
        fresh.fill(files, choices, earlier)
        state.week.problem = fresh.folder.name


def _unused(files: ProblemFiles, checked: Check) -> list[Answer]:
    """Other files may lie in a problem's folder by chance, but one that was dropped in was meant to count."""
    sources = [finding.source for finding in (*checked.notes, *checked.warnings)]
    asked = {name for doubt in checked.warnings if doubt.choice for name in doubt.choice.headings[:1]}
    unused = [path for path in files.tables() if not any(source.startswith(str(path)) for source in sources)]
    message, fix = "This file is not used.", "Say which table it is, or remove it."
    return [
        {"source": path.name, "message": message, "fix": fix, "tables": list(TABLES)}
        for path in unused
        if path != files.path and path.name not in asked and path.stem.lower() != "mapping"
    ]


def _with_choices(faults: Sequence[Fault], files: ProblemFiles) -> list[Answer]:
    shown = shown_faults(faults, files.folder)
    for entry, fault in zip(shown, faults, strict=True):
        if choice := fault.choice:
            entry["choice"] = {"table": choice.table, "column": choice.column, "headings": choice.headings}
    return shown


@lru_cache(maxsize=1)
def _preview(problem: Problem) -> list[Answer]:
    return [
        {"name": name, "count": len(rows) - 1, "rows": [row[:_PREVIEW_COLUMNS] for row in rows[: _PREVIEW_ROWS + 1]]}
        for name, rows in problem_tables(problem).items()
    ]


ACTIONS = {
    "view": view,
    "tables": tables,
    "choose": choose,
    "forget": forget,
    "add": add,
    "remove": remove,
    "download": download,
}
