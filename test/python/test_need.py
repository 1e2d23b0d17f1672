"""scripts/need says what it will install, and asks on a terminal. apt-get is a stand-in."""

import os
import pty
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from support import run_checks

MISSING = "rifflesort-missing-program"
STREAMS = ("stdin", "stdout", "stderr")
scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
log = folder / "log"
for name, body in (("apt-get", f'echo "$*" >>"{log}"'), ("sudo", 'exec "$@"')):
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)


def need(what, on_terminal=STREAMS, typed="", frontend=""):
    """Its status, what the terminal showed, what went elsewhere, and the calls of apt-get."""
    log.write_text("")
    ours, theirs = pty.openpty()
    streams = {name: theirs if name in on_terminal else subprocess.PIPE for name in STREAMS}
    process = subprocess.Popen(["scripts/need", what], **streams, env={
        **os.environ, "PATH": f"{folder}:{os.environ['PATH']}", "DEBIAN_FRONTEND": frontend})
    os.close(theirs)
    shown = b""
    with suppress(OSError):  # That is how a terminal ends.
        while block := os.read(ours, 4096):
            shown += block
            if shown.endswith(b"[Y/n] "):
                assert MISSING.encode() in shown and not log.read_text(), shown
                os.write(ours, typed.encode())
    said = process.communicate()[1] or b""
    os.close(ours)
    return process.returncode, shown.decode(), said.decode(), log.read_text().splitlines()


def installs(calls):
    return any(call.startswith("install") and call.endswith(MISSING) for call in calls)


def takes_for_yes(typed):
    status, shown, _, calls = need(MISSING, typed=typed)
    assert status == 0 and "[Y/n]" in shown and installs(calls), (shown, calls)


def takes_for_no(typed, on_terminal=STREAMS):
    status, shown, said, calls = need(MISSING, on_terminal, typed)
    assert status == 1 and "Nothing was installed" in shown + said and not calls, (shown, calls)


def only_says(on_terminal, frontend):
    status, shown, said, calls = need(MISSING, on_terminal, "n\n", frontend)
    assert status == 0 and f"will be installed: {MISSING}" in shown + said and installs(calls)


def is_silent():
    assert need("sh") == (0, "", "", [])


run_checks([
    *((f"it takes {typed!r} for yes", takes_for_yes, typed) for typed in ("\n", "y\n", " Yes\n")),
    *((f"it takes {typed!r} for no", takes_for_no, typed) for typed in ("n\n", "quit\n", "\x04")),
    *((f"it asks if only {name} is a terminal", takes_for_no, "n\n", [name]) for name in STREAMS),
    ("with no terminal it only says what it installs", only_says, [], ""),
    ("so it does when told not to ask", only_says, STREAMS, "noninteractive"),
    ("it is silent if nothing is missing", is_silent),
])
