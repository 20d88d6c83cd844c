"""Other systems, by faking what they do."""

import ctypes
import io
import json
import multiprocessing
import os
import shlex
import stat
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import fmpy
import numpy as np
import pytest

from pantolink.orchestrator import InputError, RunError, compare, export, init, run, statics, study
from pantolink.orchestrator.cli import display
from pantolink.orchestrator.master import platforms
from support.scenarios import SHORT, pantolink, write_scenario
from support.studies import rows, write_study

BRIEF = SHORT | {"duration": 0.05}
EXAMPLES = {"two-masses": {"duration": 0.2}, "active-control": BRIEF, "own-vehicle": BRIEF}
SYSTEMS = {
    "aarch64-darwin": "no binary for aarch64-darwin",
    "x86_64-darwin": "no binary for darwin64",
    "aarch64-linux": "no binary for aarch64-linux",
    "/lib64/libc.so.6: version `GLIBC_2.34' not found": "GLIBC_2.34",
    "/lib64/libstdc++.so.6: version `GLIBCXX_3.4.30' not found": "GLIBCXX_3.4.30",
}

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX")


def become(system, monkeypatch):
    def refuse(path):
        raise OSError(f"{system} (required by {path})")

    monkeypatch.setattr(platforms, "load_library", refuse)
    if not system.startswith("/"):
        monkeypatch.setattr(fmpy, "platform_tuple", system)


@pytest.fixture
def windows(monkeypatch):
    """For our own modules alone, as the libraries could not follow."""
    monkeypatch.setattr(platforms, "sys", SimpleNamespace(platform="win32"))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    export("benchmark", folder, BRIEF)
    return folder / "system.ssp"


@cache
def through_the_binaries(source):
    return run(source, None, EXAMPLES.get(source)).signals


def assert_falls_back(source, system, monkeypatch):
    expected = through_the_binaries(source)
    become(system, monkeypatch)
    result = run(source, None, EXAMPLES.get(source))
    notices = [text for text in result.summary["warnings"] if "Python back end" in text]
    assert notices and all(SYSTEMS[system] in notice for notice in notices)
    assert result.signals.keys() == expected.keys()
    for name, values in expected.items():
        np.testing.assert_array_equal(result.signals[name], values, name)


@pytest.mark.parametrize("system", SYSTEMS)
def test_where_the_binary_cannot_load_a_script_gives_the_same_numbers(system, monkeypatch):
    assert_falls_back("two-masses", system, monkeypatch)


@pytest.mark.parametrize("system", list(SYSTEMS)[::3])
@pytest.mark.parametrize("source", ["active-control", "own-vehicle", "an export"])
def test_so_do_railway_scenarios_and_our_exports(source, system, package, monkeypatch):
    assert_falls_back(source if source in EXAMPLES else package, system, monkeypatch)


def test_an_fmi_2_binary_is_found_in_the_folder_of_apple_silicon(witness, run_system, monkeypatch):
    keys = witness()
    with zipfile.ZipFile(keys["fmu"], "a") as archive:
        archive.write(witness.library, "binaries/aarch64-darwin/witness.dylib")
    monkeypatch.setattr(fmpy, "platform_tuple", "aarch64-darwin")
    assert run_system(duration=0.5, components={"a": keys}).signals["a.x"][-1] == pytest.approx(0.5)
    with pytest.raises(InputError, match="this machine needs aarch64-darwin"):
        run_system(duration=0.5, components={"a": witness()})


def test_pythonfmu_runs_under_a_folder_with_accents(tmp_path, monkeypatch):
    (home := tmp_path / "Paweł Müller (R&D)").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(home))
    monkeypatch.setenv("PANTOLINK_CACHE", str(home))
    result = run("two-masses", home / "wyniki", EXAMPLES["two-masses"])
    assert not any("back end" in text for text in result.summary["warnings"])
    assert (result.signals["light.x"] == through_the_binaries("two-masses")["light.x"]).all()


@pytest.mark.parametrize(
    ("folder", "short", "opened"),
    [
        (r"C:\Users\José\Temp", r"C:\Users\JOS~1\Temp", "C:/Users/JOS~1/Temp"),
        (r"\\server\share\a b", None, "//server/share/a b"),
        (r"D:\José", r"D:\José", None),  # a volume without short names
        ("C:\\" + "long" * 60, None, None),
    ],
)
def test_on_windows_pythonfmu_gets_a_path_that_it_can_open_or_is_passed_over(
    windows, monkeypatch, folder, short, opened
):
    monkeypatch.setattr(platforms, "_short_path", lambda path: short)
    assert platforms.pythonfmu_can_open(PureWindowsPath(folder), 30) == bool(opened)
    if opened:
        assert platforms.resource_uri(PureWindowsPath(folder), True) == f"file:///{opened}"


def test_other_fmus_get_a_standard_uri():
    assert platforms.resource_uri(PurePosixPath("/é a"), False) == "file:///%C3%A9%20a"


def open_in_excel(path, monkeypatch):
    replace = Path.replace

    def refusing(source, target):
        if path in (source, target):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr("pantolink.orchestrator.machine.staging._PAUSES", ())


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_table_that_is_open_in_excel_costs_neither_result(tmp_path, monkeypatch):
    run("two-masses", tmp_path, {"duration": 0.1})
    earlier = files_in(tmp_path)
    with monkeypatch.context() as patch:
        open_in_excel(tmp_path / "signals.csv", patch)
        result = run("two-masses", tmp_path, {"duration": 0.2})
    assert (result.folder, files_in(tmp_path)) == (tmp_path / "new-1", earlier)
    assert "signals.csv cannot be replaced" in result.summary["warnings"][-1]
    assert json.loads((result.folder / "summary.json").read_text())["end_time"] == 0.2
    assert run("two-masses", tmp_path, {"duration": 0.3}).folder == tmp_path


def test_an_export_that_is_in_use_stays_whole(tmp_path, monkeypatch):
    export("two-masses", tmp_path)
    earlier = files_in(tmp_path)
    open_in_excel(tmp_path / "system.ssp", monkeypatch)
    with pytest.raises(RunError, match=r"system\.ssp cannot be replaced.*new-1"):
        export("two-masses", tmp_path, {"duration": 1})
    assert files_in(tmp_path) == earlier != files_in(tmp_path / "new-1")


READS_INPUT = """
import os, sys
from pythonfmu import Fmi2Causality, Fmi2Slave, Real

class Reader(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.y = 0.0
        self.register_variable(Real("y", causality=Fmi2Causality.output))

    def do_step(self, now, step):
        print("\\u0142")
        self.y = float(os.path.samestat(os.fstat(0), os.stat(os.devnull)) and not sys.stdin.read())
        return True
"""


@pytest.fixture
def reader(tmp_path, monkeypatch):
    """Its output is 1 if nothing can be waiting on standard input. It prints beyond cp1252."""
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    (tmp_path / "reader.py").write_text(READS_INPUT)
    return {"fmu": "reader.py"}


def test_a_studys_worker_leaves_standard_input_free_and_a_locked_table_stops_nothing(
    reader, tmp_path, monkeypatch
):
    write_scenario(tmp_path, duration=0.001, components={"a": reader})
    path = write_study(tmp_path, scenario="system.yaml", set={}, sweep={"duration": [0.002]})
    with monkeypatch.context() as patch:
        open_in_excel(tmp_path / "out/trials.csv", patch)
        assert "out of date" in study(path, tmp_path / "out", workers=1)["warnings"][0]
    assert not study(path, tmp_path / "out", workers=1)["warnings"]
    assert rows(tmp_path / "out")[0]["a.y.last"] == "1"


def test_an_isolated_fmu_has_a_process_group_of_its_own_on_windows(reader, run_system, monkeypatch):
    flags, start = [], subprocess.Popen

    def on_windows(*command, creationflags=0, start_new_session=False, **options):
        flags.append(creationflags)
        return start(*command, **options)

    group = platforms.own_process_group

    def windows_group():
        with monkeypatch.context() as patch:
            patch.setattr(platforms, "on_windows", lambda: True)
            return group()

    monkeypatch.setattr(platforms, "own_process_group", windows_group)
    monkeypatch.setattr(subprocess, "Popen", on_windows)
    result = run_system(duration=0.002, components={"a": reader | {"isolate": True}})
    assert (result.signals["a.y"][-1], 0x200 in flags) == (1, True)  # CREATE_NEW_PROCESS_GROUP


@posix
def test_results_have_the_rights_of_their_folder(tmp_path, monkeypatch):
    """On Windows a file inherits them where it is made, and takes them along when it moves."""
    modes, replace = set(), Path.replace

    def noting(source, target):
        made_in = (folder for folder in source.parents if tmp_path in folder.parents)
        modes.update(stat.S_IMODE(folder.stat().st_mode) for folder in made_in)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", noting)
    mask = os.umask(0o002)
    try:
        for name in "ab":
            run("two-masses", tmp_path / name, {"duration": 0.1})
        compare([tmp_path / "a", tmp_path / "b"], tmp_path / "c/page.html")
        export("two-masses", tmp_path / "export")
        statics("benchmark", tmp_path / "statics", SHORT, modes=1)
    finally:
        os.umask(mask)
    assert modes == {0o775}
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.glob("*/*")} == {0o664}


def test_output_in_cp1252_escapes_the_letters_that_it_lacks(tmp_path, monkeypatch):
    result = run("benchmark", tmp_path / "Łódź", BRIEF | {"name": "Wrocław"})
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    display.show_result(result)
    assert b"Wroc\\u0142aw" in stream.buffer.getvalue()


@pytest.mark.parametrize("packaged", [False, True])
def test_on_windows_an_fmus_libraries_are_found_on_the_path(windows, monkeypatch, packaged):
    added = []

    class Added:
        def __init__(self, folder):
            added.append(folder)

        def __enter__(self): ...

        def __exit__(self, *_):
            added.pop()

    def load(path, winmode=None):
        """Only the classic search, flags 0 or 8, looks along PATH; not in a packaged Python."""
        if "tools" in added or (winmode in (0, 8) and not packaged):
            return "loaded"
        raise OSError("Could not find module (or one of its dependencies)")

    monkeypatch.setenv("PATH", os.pathsep.join(["system", "tools"]))
    monkeypatch.setattr(os, "add_dll_directory", Added, raising=False)
    monkeypatch.setattr(ctypes, "CDLL", load)
    assert (platforms.load_library(Path("model.dll")), added) == ("loaded", [])


def test_the_next_command_is_quoted_for_the_windows_shells(windows, monkeypatch):
    monkeypatch.delenv("PROMPT", raising=False)
    words = ["run", r"C:\my lines\a.yaml", r"lines\b.yaml", "$5.yaml"]
    assert display.command_line(words) == r"""run "C:\my lines\a.yaml" lines\b.yaml '$5.yaml'"""
    monkeypatch.setenv("PROMPT", "$P$G")
    assert display.command_line(["$5.yaml"]) == '"$5.yaml"'


@posix
def test_init_prints_a_command_that_the_shell_reads_back(tmp_path):
    printed = pantolink("init", "Anne's line.yaml", cwd=tmp_path).stdout.splitlines()[-1]
    assert shlex.split(printed)[2:] == ["Anne's line.yaml", "--out", "results/Anne's line"]


@pytest.mark.parametrize("name", ["con.yaml", "a:b.yaml"])
def test_a_name_that_windows_reserves_is_refused(windows, tmp_path, name):
    with pytest.raises(InputError, match="Windows allows no file named"):
        init(tmp_path / name)


def compile_and_run(answers):
    import numba

    assert numba.njit(lambda: 1)() == 1  # which takes the lock on the kernels
    answers.put(run("two-masses", None, EXAMPLES["two-masses"]).signals["light.x"][-1])


@posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_runs_after_its_parent_has():
    expected, forking = through_the_binaries("two-masses"), multiprocessing.get_context("fork")
    child = forking.Process(target=compile_and_run, args=[answers := forking.SimpleQueue()])
    child.start()
    child.join()
    assert (child.exitcode, answers.empty() or answers.get()) == (0, expected["light.x"][-1])
