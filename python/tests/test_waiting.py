"""A call can be watched and interrupted, and leaves other threads free."""

import os
import signal
import socket
import threading

import amcr
import pytest
from conftest import assert_has_the_tables_of


@pytest.fixture(autouse=True)
def interruptible():
    """A shell starts its background jobs with SIGINT ignored, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_an_interrupt_from_another_thread_stops_the_job_and_frees_its_folder(
    tmp_path, example, example_folder, capsys
):
    seen, out = [], tmp_path / "out"

    def interrupt():
        # With no worker, the job is still running whenever this happens.
        while "waiting for workers" not in "".join(seen):
            seen.append(capsys.readouterr().err)
        os.kill(os.getpid(), signal.SIGINT)

    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        address = free.getsockname()
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        cluster = {"listen": "{}:{}".format(*address), "key": tmp_path / "key", "wait": 60}
        amcr.fit(*example, out=out, progress=True, **cluster)
    assert "step 1a" in "".join(seen)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(address)
    assert_has_the_tables_of(amcr.fit(*example, out=out), example_folder)


def test_a_job_that_cannot_be_finished_is_no_value_error(tmp_path, example):
    with pytest.raises(amcr.JobError, match="no worker was connected"):
        amcr.fit(*example, listen="127.0.0.1:0", key=tmp_path / "key", wait=0, linger=0)
