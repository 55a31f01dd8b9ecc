"""Full disks, closed pipes, signals and the progress bar."""

import os
import pty
import resource
import select
import signal
import subprocess
import time
from pathlib import Path

import pytest
from cli_tables import QUICK

WRITERS = {
    "fit": ["fit", "stations.csv", "-q", "-L", 30, "--oversample", 1],
    "eval": ["eval", "model.nc", "--at", "stations.csv"],
    "mls": ["mls", "stations.csv", "-q", "--at", "stations.csv"],
    "nodes": ["nodes", "stations.csv", "-q"],
    "sample": ["sample", "-n", 600, "-L", 2],
}
LONG_WRITE = ["sample", "--domain", "t1", "-L", "1", "-n", "1500000"]


@pytest.fixture(params=WRITERS)
def writer(request, run, stations):
    run("fit", stations, "-o", "model.nc", "-q", *QUICK)
    return WRITERS[request.param]


def test_a_full_disk_leaves_the_old_file(run, writer):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    Path("old").write_text("precious")
    before = set(Path().iterdir())
    for name in ["old", "new"]:
        done = run(*writer, "-o", name, status=1, preexec_fn=limit)
        assert f"can't write {name}: File too large" in done.stderr
    assert Path("old").read_text() == "precious"
    assert set(Path().iterdir()) == before


def test_a_full_device_is_an_error(run, build, writer):
    assert "No space left" in run(*writer, "-o", "/dev/full", status=1).stderr
    with open("/dev/full", "w") as full:
        command = [build / "hamls", *map(str, writer), "-o", "-"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert "standard output: No space left" in done.stderr


@pytest.mark.parametrize("ignored", [False, True])
def test_a_closed_pipe_ends_the_run(build, ignored):
    reading, writing = os.pipe()
    os.close(reading)
    command = [build / "hamls", "sample", "-n", "600", "-L", "2"]
    done = subprocess.run(
        command, stdout=writing, stderr=subprocess.PIPE, text=True, restore_signals=not ignored
    )
    os.close(writing)
    assert done.returncode == (1 if ignored else -signal.SIGPIPE)
    assert ("Broken pipe" in done.stderr) if ignored else done.stderr == ""


def temporary_bytes():
    try:
        return sum(path.stat().st_size for path in Path().glob(".hamls-*"))
    except FileNotFoundError:
        return 0


def answer_interrupts():
    """A shell starts background jobs with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_signal_during_writing_leaves_the_old_file(build, number):
    Path("old").write_text("precious")
    command = [build / "hamls", *LONG_WRITE, "-o", "old"]
    with subprocess.Popen(command, preexec_fn=answer_interrupts) as process:
        while process.poll() is None and temporary_bytes() == 0:
            time.sleep(0.005)
        process.send_signal(number)
    assert process.returncode == -number
    assert Path("old").read_text() == "precious"
    assert number == signal.SIGKILL or list(Path().iterdir()) == [Path("old")]


def test_replacing_a_file_keeps_its_mode_and_its_links(run):
    Path("real").write_text("old")
    Path("real").chmod(0o600)
    Path("link").symlink_to("real")
    run("sample", "-n", 1, "-L", 1, "-o", "link")
    assert Path("link").is_symlink()
    assert Path("real").read_text().startswith("lon,lat,value\n")
    assert Path("real").stat().st_mode & 0o777 == 0o600


def test_a_terminal_gets_a_bar_that_ctrl_c_erases(build):
    terminal, device = pty.openpty()
    with subprocess.Popen(
        [build / "hamls", "fit", "-", "-o", "m.nc"],
        stdin=subprocess.PIPE,
        stderr=device,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=answer_interrupts,
    ) as process:
        for _ in range(600):
            process.stdin.write(10000 * b"10 20 3\n")
            process.stdin.flush()
            if select.select([terminal], [], [], 0.1)[0]:
                break
        process.send_signal(signal.SIGINT)
        process.wait()
    shown = b""
    while select.select([terminal], [], [], 0.1)[0]:
        shown += os.read(terminal, 4096)
    os.close(terminal)
    os.close(device)
    assert shown.startswith(b"\rreading")
    assert shown.endswith(b"\r\x1b[K")
    assert process.returncode == -signal.SIGINT
    assert not list(Path().iterdir())
