"""A damaged cache of compiled kernels must never block a solve."""

import os
import subprocess
import sys

import pytest

_KERNEL = """
from partout.jit import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-99] + bytes(99)], ids=["emptied", "overwritten"])
def test_a_damaged_file_is_compiled_anew_and_replaced(tmp_path, damage):
    (script := tmp_path / "script.py").write_text(_KERNEL)

    def run():
        environment = os.environ | {"PARTOUT_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, script], env=environment, text=True).split()

    assert run() == ["42", "0"]
    (file,) = (tmp_path / "cache").rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [["42", "0"], ["42", "1"]]
