"""The page of commands is held to the commands."""

import re
from pathlib import Path

import pytest

from partout.cli import COMMANDS

PAGE = Path(__file__).parents[2] / "docs/commands.md"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_a_row_whose_flags_exist(run, command):
    """A new command, or a renamed flag, must reach the page."""
    (row,) = re.findall(rf"^\| `partout {command}\b.*", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    status, text = run(f"{command} --help")
    assert status == 0
    assert set(re.findall(r"--[a-z-]+", row)) <= set(re.findall(r"--[a-z-]+", text))
