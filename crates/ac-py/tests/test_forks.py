"""A file that is open during a fork. Each case is a program, so that a hang is a timeout."""

import os
import subprocess
import sys

import acz
import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")

DATA = b"0123456789" * 500_000
START = """
import acz, io, os, sys
DATA = b"0123456789" * 500_000
def in_child(work):
    if child := os.fork():
        return os.waitpid(child, 0)
    try:
        work()
    except OSError as error:
        print(error)
    sys.exit()
"""


@pytest.fixture
def run(tmp_path):
    def run(program):
        command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", START + program]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr, acz.decompress((tmp_path / "file").read_bytes())

    return run


@pytest.mark.parametrize(("threads", "before"), [(1, 10), (1, len(DATA)), (2, 0), (2, len(DATA))])
@pytest.mark.parametrize("work", ["file.write(DATA)", "file.close()", "file.flush()", "None"])
def test_a_child_leaves_the_parents_file_whole(run, threads, before, work):
    said, data = run(f"""
with acz.open("file", "w", threads={threads}) as file:
    file.write(DATA[:{before}])
    in_child(lambda: {work})
    file.write(DATA)
""")
    assert "forked" in said if "write" in work else not said
    assert data == DATA[:before] + DATA


@pytest.mark.parametrize("work", ["file.read()", "file.close()"])
def test_a_child_leaves_the_parents_reader_whole(run, work):
    said, _ = run(f"""
open("file", "wb").write(acz.compress(DATA * 3))
with acz.open("file", threads=2) as file:
    start = file.read(3_000_000)
    in_child(lambda: {work})
    assert start + file.read() == DATA * 3
""")
    assert "forked" in said if "read" in work else not said


def test_a_child_can_use_threads_of_its_own(run):
    assert run("""
packed = acz.compress(DATA, threads=2)
def work():
    with acz.open("file", "w", threads=2) as file:
        file.write(acz.decompress(packed, threads=2))
    assert acz.compress(DATA, threads=2) == packed
in_child(work)
""") == ("", DATA)


def test_a_daemon_goes_on_with_the_file(run):
    assert run("""
file = acz.open("file", "w")
file.write(DATA)
for _ in range(2):
    if os.fork():
        os._exit(0)
file.write(b"more")
file.close()
""") == ("", DATA + b"more")


def test_an_unused_file_can_be_left_to_a_child(run):
    said, data = run("""
file = acz.open("file", "w")
in_child(lambda: (file.write(DATA), file.close()))
file.close()
""")
    assert "only one process" in said
    assert data == DATA


def test_the_parent_cannot_damage_a_file_that_a_child_has_written(run):
    said, data = run("""
file = acz.open("file", "w")
in_child(lambda: (file.write(DATA), file.close()))
try:
    file.write(DATA)
except OSError as error:
    print(error)
""")
    assert "another process" in said
    assert data == DATA


def test_the_parent_is_told_if_a_child_has_left_the_frame_unfinished(run):
    said, _ = run("""
file = acz.open("unfinished", "w")
in_child(lambda: (file.write(DATA), os._exit(0)))
try:
    file.close()
except OSError as error:
    print(error)
acz.open("file", "w").close()
""")
    assert "another process" in said


def test_a_file_in_memory_is_copied_with_the_process(run):
    assert run("""
sink = io.BytesIO()
file = acz.open(sink, "w")
file.write(b"both ")
def finish(text):
    file.write(text)
    file.close()
    with open("file", "ab") as output:
        output.write(sink.getvalue())
in_child(lambda: finish(b"child, "))
finish(b"parent")
""") == ("", b"both child, both parent")
