"""What the tests of studies share."""

import pytest

import partout
from partout.studies import cluster, work


@pytest.fixture
def solved_here(monkeypatch):
    """Runs a batch's tasks in this process, and lists the numbers of the jobs that were solved."""
    solved = []

    def here(tasks, **_):
        for k, task in tasks:
            solved.append(k)
            yield k, work.answer(task)

    monkeypatch.setattr(cluster, "on_dask", here)
    return solved


@pytest.fixture
def sites(tmp_path):
    """The folders of six small problems."""
    paths = [tmp_path / "sites" / f"site-{seed}" for seed in range(6)]
    for seed, path in enumerate(paths):
        partout.save(partout.generate(products=2, parts=2, periods=3, seed=seed), path)
    return paths
