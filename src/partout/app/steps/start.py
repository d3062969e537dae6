"""Start: a plant from an example, the template, dropped files or the command line; and where a plant stands."""

import os
import time
from collections.abc import Sequence
from pathlib import Path

from partout.app import uploads
from partout.app.calls import Answer, Call, shown_faults
from partout.app.choices import Row, role
from partout.app.folder import WorkFolder
from partout.app.problem_files import ENDINGS, MAPPING, ProblemFiles, checksum, table_files
from partout.examples import EXAMPLES, example_folder
from partout.methods.run import COMPILING
from partout.model.errors import Fault, InputError
from partout.reading import limits
from partout.reading.api import EXAMPLE_PREFIX
from partout.reading.formats.files import TEXT_ENDINGS, file_bytes
from partout.reading.formats.naming import table_named
from partout.reading.result import PROBLEM_FILE, RESULT_FILE
from partout.writing.template import template

_LONGEST_TITLE = 80


def overview(call: Call) -> Answer:
    recent = [
        {
            "key": plant.folder.name,
            "name": state.name,
            "changed": state.changed,
            "period": state.week.period,
            "plan": state.week.versions[state.week.position].label if state.week.versions else "",
        }
        for plant, state in call.work.recent()
    ]
    upload = {"endings": ENDINGS, "bytes": limits.FILE_BYTES, "files": uploads.MOST_FILES}
    return {"recent": recent, "examples": EXAMPLES, "folder": str(call.work.folder), "upload": upload}


def status(call: Call) -> Answer:
    """What every screen needs. The page asks for it often while a job runs."""
    plant = call.plant
    # The job is looked at first: once it is seen to have ended, what it saved is in the state.
    job = call.jobs.last(plant.folder)
    running = job is not None and not job.ended.is_set()
    state = plant.read()
    week = state.week
    return {
        "name": state.name,
        "revision": state.revision,
        "period": state.week.period,
        "solved": bool(week.versions),
        "edited": bool(week.versions) and week.versions[week.position].edited,
        "stale": bool(week.versions) and week.solved != ProblemFiles.of(plant, week).checksum,
        "job": job
        and {
            "id": job.began,
            "kind": job.kind,
            "title": job.title,
            "running": running,
            "stopping": job.stop.is_set(),
            "seconds": time.time() - job.began,
            "stage": job.stage,
            "compiling": job.stage == COMPILING,
            "done": job.done,
            "points": job.points,
            "message": job.message,
            "faults": shown_faults(job.faults),
        },
    }


def stop(call: Call) -> Answer:
    if job := call.jobs.last(call.plant.folder):
        job.stop.set()
    return {}


def rename(call: Call) -> Answer:
    with call.plant.changing(revise=False) as state:
        state.name = _title(call.get("name", str)) or state.name
    return {}


def from_example(call: Call) -> Answer:
    name = call.get("name", str)
    return {"plant": _create(call.work, f"{name.capitalize()} example", table_files(example_folder(name)))}


def from_template(call: Call) -> Answer:
    plant, state = call.work.new_plant("My plant")
    folder = plant.new_folder(state.week, "problem")
    template(folder / "plant.xlsx")
    state.week.problem = folder.name
    plant.write(state)
    return {"plant": plant.folder.name}


def from_files(call: Call) -> Answer:
    with uploads.taken(call.work, call.get("batch", str)) as files:
        name = _title(call.get("name", str, "")) or (files[0].stem if len(files) == 1 else "My plant")
        return {"plant": _create(call.work, name, files)}


def open_path(work: WorkFolder, problem: str) -> str:
    """The plant of a problem named on the command line. It is copied in again only if it has changed since."""
    if problem.startswith(EXAMPLE_PREFIX) and not os.path.lexists(problem):
        path = example_folder(problem.removeprefix(EXAMPLE_PREFIX))
        name = f"{path.name.capitalize()} example"
    else:
        path = Path(os.path.expanduser(problem)).resolve()  # noqa: PTH111 (never raises)
        name = path.name if path.is_dir() else path.stem
    files = _files_at(path)
    found = checksum(files)
    for plant, state in work.recent():
        if state.source == str(path):
            if state.source_checksum != found:
                with plant.changing() as state:
                    fresh = ProblemFiles(plant.new_folder(state.week, "problem"))
                    fresh.fill(files, ProblemFiles.of(plant, state.week).choices())
                    state.week.problem, state.source_checksum = fresh.folder.name, found
            return plant.folder.name
    return _create(work, name, files, str(path), found)


def _files_at(path: Path) -> list[Path]:
    if not path.is_dir():
        file_bytes(path)
        if path.suffix.lower() in TEXT_ENDINGS:
            fix = f'Give the folder that holds all its tables, "{path.parent}".'
            raise InputError(Fault("This is one table, and a problem has several.", fix, str(path)))
        return [path, *filter(Path.is_file, [path.with_name(f"{path.stem}.{MAPPING}")])]
    files = table_files(path)
    if (path / RESULT_FILE).is_file() and not any(table_named(file.stem) for file in files):
        return _files_at(path / PROBLEM_FILE)
    if not 0 < len(files) <= uploads.MOST_FILES:
        fix = "Give a workbook, or a folder that holds just the plant's tables."
        raise InputError(Fault(f"This folder has {len(files) or 'no'} CSV files or workbooks.", fix, str(path)))
    return files


def _create(work: WorkFolder, name: str, files: Sequence[Path], source: str = "", found: str = "") -> str:
    choices = _choices_for(work, files)
    plant, state = work.new_plant(_title(name) or "My plant")
    copies = ProblemFiles(plant.new_folder(state.week, "problem"))
    copies.fill(files, earlier=choices)
    state.week.problem, state.source, state.source_checksum = copies.folder.name, source, found
    plant.write(state)
    return plant.folder.name


def _choices_for(work: WorkFolder, files: Sequence[Path]) -> list[Row]:
    """The columns chosen when files of these names last came, as they do with next week's export."""
    roles = set(map(role, files))
    for plant, state in work.recent():
        for week in reversed(state.weeks):
            earlier = ProblemFiles.of(plant, week)
            if set(map(role, earlier.tables())) == roles and (choices := earlier.choices()):
                return choices
    return []


def _title(text: str) -> str:
    return " ".join(text.encode(errors="replace").decode().split())[:_LONGEST_TITLE]


ACTIONS = {
    "overview": overview,
    "status": status,
    "stop": stop,
    "rename": rename,
    "example": from_example,
    "template": from_template,
    "files": from_files,
}
