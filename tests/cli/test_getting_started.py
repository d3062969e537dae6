"""The commands that come before a solve: template, example and check."""

import pytest
from shop import CLEAN, write_shop

import partout
from partout.cli import main
from partout.examples import EXAMPLES, example_folder
from partout.reading.findings import Findings
from partout.reading.formats.files import read_grids
from partout.reading.tables import schema


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stopped:
        main(list(map(str, arguments)))
    printed = capsys.readouterr()
    return stopped.value.code, printed.out + printed.err


def test_the_template_explains_itself_and_is_sound(tmp_path, capsys):
    """It is every planner's starting point."""
    path = tmp_path / "mine.xlsx"
    assert run(capsys, "template", path)[0] == 0
    status, printed = run(capsys, "check", path)
    assert (status, printed.splitlines()[-1]) == (0, "No errors and no warnings.")
    explained = {row[0] for row in read_grids(path, Findings())[0].rows if row[2]}
    assert explained >= {c.name for columns in schema.TABLES.values() for c in columns} - {"year"}
    assert partout.solve(partout.read(path), method="reverse-mrp").plans[0].service_level > 0.9


def test_the_template_never_replaces_a_users_workbook(tmp_path, capsys):
    """Running the first command again must not wipe what was filled in."""
    path = tmp_path / "mine.xlsx"
    partout.template(path)
    path.write_bytes(b"edited")
    assert run(capsys, "template", path)[0] == 2
    assert path.read_bytes() == b"edited"


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(tmp_path, capsys, name):
    """Each is listed, free of warnings, says that it is made up, and is the same by every route."""
    assert name in run(capsys, "example")[1]
    assert run(capsys, "example", name, "--out", tmp_path)[0] == 0
    assert partout.read(tmp_path) == partout.example(name) == partout.read(f"example:{name}")
    assert not partout.check(tmp_path).warnings
    assert "made up" in (example_folder(name) / "README.md").read_text()


def test_check_shows_warnings_and_errors(tmp_path, capsys):
    """Warnings leave the status 0, errors make it 2, and names are printed as they are."""
    parts = CLEAN["parts"].replace("initial_stock", "initial stok") + "[red],1,0\n"
    status, printed = run(capsys, "check", write_shop(tmp_path, parts=parts, demand="SKU,W1\n[red],1\n"))
    assert status == 0
    assert all(words in printed for words in ('"[red]"', 'looks like "initial_stock"', 'part (from "SKU")'))
    status, printed = run(capsys, "check", write_shop(tmp_path, demand="part,W1\nsael,-1\n"))
    assert (status, printed.splitlines()[0]) == (2, "2 errors:")
