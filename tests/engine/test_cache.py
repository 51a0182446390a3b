"""Compiled code on disk: reused, never stale, bounded, and no obstacle when it cannot be used."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from epichoice.agents import Health
from epichoice.engine import cache
from epichoice.engine.compiled import kernel
from epichoice.engine.state import columns

RUN = "from epichoice.models import MODELS; MODELS['outbreak'](people=99, bulk='always').run(9)"


def doubled(x):
    return 2 * x


def compiles():
    """Whether a new process would have to compile `doubled`."""
    fresh = kernel(doubled)
    assert fresh(21) == 42
    return not fresh.stats.cache_hits


@pytest.mark.slow
def test_another_process_reuses_the_compiled_code_whatever_it_imports_first():
    exec(RUN, {})
    for first in ("behaviours", "models"):
        code = f"import epichoice.{first}; {RUN}"
        there = subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, check=True
        )
        assert "compiling" not in there.stderr


def test_an_empty_or_damaged_file_is_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert compiles() and not compiles()
    (path,) = cache.folder().iterdir()
    for damaged in (b"", path.read_bytes()[:-9], path.read_bytes()[::-1]):
        path.write_bytes(damaged)
        assert compiles() and not compiles()


def test_a_folder_that_cannot_be_written_only_costs_the_compile(tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # which, unlike a read-only folder, stops an administrator too
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert compiles() and compiles()


def test_the_files_used_longest_ago_make_room(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "MOST_BYTES", 250_000)
    cache.folder().mkdir()
    for age in (1, 2, 3):
        path = cache.folder() / f"{age}.compiled"
        path.write_bytes(bytes(100_000))
        os.utime(path, (1000 - age, 1000 - age))
    assert compiles() and not compiles()
    assert sorted(path.name for path in cache.folder().glob("?.*")) == ["1.compiled", "2.compiled"]


@pytest.mark.slow
def test_processes_that_compile_at_once_leave_one_whole_file(tmp_path):
    code = "from epichoice.engine.kernels.draws import draw_one; print(draw_one(1, 2, 3, 4))"
    place = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    started = [
        subprocess.Popen([sys.executable, "-c", code], env=place, stdout=subprocess.PIPE)
        for _ in range(3)
    ]
    assert len({process.communicate()[0] for process in started}) == 1
    assert [process.returncode for process in started] == [0, 0, 0]
    assert len(list((tmp_path / "epichoice").iterdir())) == 1


def test_an_edit_to_any_file_that_a_kernel_uses_is_seen(tmp_path):
    """Kernels import nothing from outside the engine, whose every file is in their key."""
    shutil.copytree(Path(cache.__file__).parent, tmp_path / "engine")
    code = "from engine import cache; print(cache.path_of('kernel', ()))"

    def key():
        return subprocess.run(
            [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, check=True
        ).stdout

    before = key()
    with (tmp_path / "engine/state/columns.py").open("a") as file:
        file.write("DEAD = 6\n")
    assert key() != before
    assert cache.path_of("kernel", (numba.int64,)) != cache.path_of("kernel", (numba.float64,))


def test_health_has_the_values_that_the_kernels_use():
    assert {state.name: int(state) for state in Health} == {
        state.name: getattr(columns, state.name) for state in Health
    }
