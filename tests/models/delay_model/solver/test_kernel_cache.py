import shutil
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from delaypop.models.delay_model.solver import kernel_cache, layout, machine

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no owners or modes")
SOLVE = """
import sys
from delaypop import DelayModel
print(round(DelayModel({"N": "-N(t - 1)"}).solve({"N": 1}, [0, 2]).iloc[1, 0], 9))
print("numba" in sys.modules)
"""


def test_a_second_process_solves_without_importing_numba():
    kernel_cache.kernel()
    result = subprocess.run([sys.executable, "-c", SOLVE], capture_output=True, text=True)
    assert result.stdout.split() == ["-0.5", "False"], result.stderr


def test_of_processes_that_start_together_only_one_compiles(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    runs = [subprocess.Popen([sys.executable, "-c", SOLVE], stdout=subprocess.PIPE) for _ in "abc"]
    said = sorted(run.communicate()[0].decode().split() for run in runs)
    assert said == [["-0.5", "False"], ["-0.5", "False"], ["-0.5", "True"]]


def test_a_process_that_never_finishes_compiling_holds_nobody_up(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_PATIENCE", 0.01)
    path = tmp_path / "kernel.bin"
    with kernel_cache._taking_turns([path]), kernel_cache._taking_turns([path]):
        assert kernel_cache._write(path, b"machine code")


def test_solving_works_with_no_cache_and_with_numba_turned_off(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "not a folder"))
    result = subprocess.run([sys.executable, "-c", SOLVE], capture_output=True, text=True)
    assert (result.stdout.split(), result.stderr) == (["-0.5", "True"], "")


@pytest.mark.parametrize("name", ["kernel/step.py", "layout.py"])
def test_a_change_to_the_source_changes_the_key(name, tmp_path, monkeypatch):
    before = kernel_cache._fingerprint()
    copy = shutil.copytree(kernel_cache._HERE, tmp_path / "solver")
    monkeypatch.setattr(kernel_cache, "_HERE", copy)
    assert kernel_cache._fingerprint() == before
    (copy / name).write_bytes((copy / name).read_bytes() + b"\n")
    assert kernel_cache._fingerprint() != before


def test_a_damaged_file_is_not_loaded(tmp_path):
    path = tmp_path / "kernel.bin"
    assert kernel_cache._write(path, b"machine code")
    assert kernel_cache._read(path) == b"machine code"
    path.write_bytes(path.read_bytes()[:-1])
    assert kernel_cache._read(path) is None


def test_a_process_with_an_older_layout_has_a_key_of_its_own(monkeypatch):
    before = kernel_cache._fingerprint()
    monkeypatch.setattr(layout, "RUN", np.dtype(layout.RUN.descr[::-1]))
    assert kernel_cache._fingerprint() != before


def test_a_change_of_numba_changes_the_key(monkeypatch):
    before = kernel_cache._fingerprint()
    monkeypatch.setattr(kernel_cache, "version", lambda name: "0.1")
    assert kernel_cache._fingerprint() != before


@posix
@pytest.mark.parametrize("mode", [0o775, 0o757])
@pytest.mark.parametrize("part", ["file", "folder"])
def test_code_that_others_could_have_written_is_not_loaded(tmp_path, part, mode):
    path = tmp_path / "cache" / "kernel.bin"
    assert kernel_cache._write(path, b"machine code")
    (path if part == "file" else path.parent).chmod(mode)
    assert kernel_cache._read(path) is None
    assert kernel_cache._write(path, b"machine code") == (part == "file")


@posix
def test_another_users_file_is_not_private(tmp_path):
    stranger = SimpleNamespace(st_uid=tmp_path.stat().st_uid + 1, st_mode=0o644)
    assert not kernel_cache._is_private(tmp_path, stranger)


def test_only_names_that_are_used_count_as_needed():
    declared = "declare void @numba_gil_ensure(ptr)\ndeclare double @llvm.fabs.f64(double)\n"
    assert not machine.outside_names(declared + "call double @llvm.fabs.f64(double %x)")
    called = declared + "call void @numba_gil_ensure(ptr %x)"
    assert machine.outside_names(called) == {"numba_gil_ensure"}
    assert machine.outside_names("@table = external global i8\nload i8, ptr @table") == {"table"}


@pytest.mark.parametrize(("callee", "entry"), [("nowhere", "f"), ("exp", "nowhere")])
def test_a_name_that_cannot_be_linked_is_an_error_and_no_crash(callee, entry):
    code = machine.assemble(
        f"declare double @{callee}(double)\ndefine double @f(double %x) {{\n"
        f"%y = call double @{callee}(double %x)\nret double %y\n}}"
    )
    with pytest.raises(RuntimeError, match="needs nowhere"):
        machine.load(code, entry)
