"""The server in the state folder. It runs for as long as any command is using it.

Each command holds a shared lock on a file there, so whoever gets that lock exclusively knows that
the server can be stopped. The last command to end does that. In case it is killed, a watcher
process waits for the lock too.
"""

from __future__ import annotations

import fcntl
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Iterator

import psycopg2

from .messages import Refusal
from .programs import find_programs, hand_to_server, server_account, start_program

POLL_SECONDS = 0.005
CANCEL_SECONDS = 5
SOCKET_NAME = ".s.PGSQL.5432"
SETTINGS = ("listen_addresses=", "port=5432", "shared_buffers=32MB", "jit=off",
            "log_min_error_statement=panic", "rifflesort.progress_interval=0")


def usual_state_folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "rifflesort"


def dsn_for(sockets: Path) -> str:
    """It names all that an environment variable could otherwise send elsewhere."""
    return str(psycopg2.extensions.make_dsn(host=sockets, hostaddr="", port=5432, user="postgres",
                                            dbname="postgres", options=""))


def cancel_statements(sockets: Path) -> None:
    """Of a command that was killed. A cancel stores the answers in hand; a shutdown does not."""
    others = """FROM pg_stat_activity WHERE backend_type = 'client backend' AND state = 'active'
                                        AND pid <> pg_backend_pid()"""
    deadline = time.monotonic() + CANCEL_SECONDS
    with suppress(psycopg2.Error), closing(psycopg2.connect(dsn_for(sockets))) as connection:
        connection.autocommit = True
        cursor = connection.cursor()
        cursor.execute(f"SELECT pg_cancel_backend(pid) {others}")
        while cursor.rowcount > 0 and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
            cursor.execute(f"SELECT pid {others}")


class PrivateServer:
    def __init__(self, state: Path) -> None:
        self.state = state.absolute()
        self.home = self.state / "server"  # the server's account owns only this
        self.pid_file = self.home / "data" / "postmaster.pid"
        # A socket's path must be short, so it lies in a temporary folder that this link names.
        self.link = self.state / "socket"

    @contextmanager
    def lock(self, name: str, mode: int) -> Iterator[None]:
        with open(self.state / f"{name}.lock", "a", encoding="ascii") as file:
            fcntl.flock(file, mode)
            yield

    def is_listening(self) -> bool:
        """A process number alone proves nothing, as it may be from before a reboot."""
        with socket.socket(socket.AF_UNIX) as probe:
            return self.link.is_symlink() and probe.connect_ex(
                str(self.link.resolve() / SOCKET_NAME)) == 0

    def is_running(self) -> bool:
        with suppress(OSError):
            return self.is_listening() and self.pid_file.read_bytes().split()[-1:] == [b"ready"]
        return False

    def failure(self) -> Refusal:
        said = (self.state / "server.log").read_text(errors="replace").strip().splitlines()[-4:]
        return Refusal("\n".join([f"The database in {self.state} did not start:", *said,
                                  "If another PostgreSQL made it, set PG_CONFIG to that one's."]))

    def launch(self, sockets: Path) -> None:
        programs = find_programs(sockets)
        home = os.open(self.home, os.O_RDONLY)
        # Root's folders are closed to the server's account, but not one that it inherits open.
        reach = f"/proc/self/fd/{home}" if server_account() else str(self.home)
        with open(self.state / "server.log", "wb") as log:
            options = {"stdout": log, "stderr": subprocess.STDOUT, "pass_fds": [home]}
            if not (self.home / "data").exists():
                shutil.rmtree(self.home / "new", ignore_errors=True)
                initdb = [programs / "initdb", "--auth=trust", "--username=postgres",
                          "--encoding=UTF8", "--locale=C", f"{reach}/new"]
                if start_program(initdb, **options).wait() != 0:
                    raise self.failure()
                (self.home / "new").rename(self.home / "data")
            server = start_program([programs / "postgres", "-D", f"{reach}/data", "-k", sockets,
                                    *(f"--{setting}" for setting in SETTINGS)], **options)
        os.close(home)
        while not self.is_running():
            if server.poll() is not None:
                raise self.failure()
            time.sleep(POLL_SECONDS)

    def start(self) -> None:
        self.stop()
        self.home.mkdir(mode=0o700, exist_ok=True)
        sockets = Path(tempfile.mkdtemp(prefix="rifflesort.", dir="/tmp"))
        hand_to_server(self.home)
        hand_to_server(sockets)
        self.link.symlink_to(sockets)
        self.leave_watcher()
        self.launch(sockets)

    def stop(self) -> None:
        """Also clears away what a server that crashed has left."""
        if not self.link.is_symlink():
            return
        sockets = self.link.resolve()
        with suppress(OSError, ValueError):
            number = int(self.pid_file.read_text(encoding="utf-8").split("\n")[0])
            if self.is_listening():
                cancel_statements(sockets)
                os.kill(number, signal.SIGINT)
                while self.pid_file.exists():
                    os.kill(number, 0)
                    time.sleep(POLL_SECONDS)
        shutil.rmtree(sockets, ignore_errors=True)
        self.link.unlink()

    def leave_watcher(self) -> None:
        if os.fork() != 0:
            return
        try:
            os.setsid()
            nowhere = os.open(os.devnull, os.O_RDWR)
            # The locks and pipes of the command must end with it.
            for descriptor in range(3):
                os.dup2(nowhere, descriptor)
            os.closerange(3, 1024)
            with self.lock("users", fcntl.LOCK_EX):
                self.stop()
        finally:
            os._exit(0)

    @contextmanager
    def running(self) -> Iterator[str]:
        """Gives what it takes to connect."""
        self.state.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            with self.lock("users", fcntl.LOCK_SH):
                with self.lock("start", fcntl.LOCK_EX):
                    if not self.is_running():
                        self.start()
                yield dsn_for(self.link.resolve())
        finally:
            try:
                with self.lock("users", fcntl.LOCK_EX | fcntl.LOCK_NB):
                    self.stop()
            except BlockingIOError:
                # Either others still use it, or this waits for the watcher to stop it.
                with self.lock("users", fcntl.LOCK_SH):
                    pass
