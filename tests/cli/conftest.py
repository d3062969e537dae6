"""Running a command as a planner does."""

import pytest

import partout
from partout.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command on `problem`, saved as p.json; give its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def call(line, problem=None):
        if problem:
            partout.save(problem, "p.json")
        with pytest.raises(SystemExit) as caught:
            main(line.split())
        return caught.value.code, "".join(capsys.readouterr())

    return call
