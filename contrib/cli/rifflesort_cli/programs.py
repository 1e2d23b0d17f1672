"""Finds a PostgreSQL that has the extension, and runs its programs."""

from __future__ import annotations

import os
import pwd
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from .messages import Refusal

# A checkout has not installed the extension. It names here what `make install DESTDIR=...` left.
TREE_VARIABLE = "RIFFLESORT_TREE"
PROGRAMS = ("postgres", "initdb")


def server_account() -> pwd.struct_passwd | None:
    """PostgreSQL refuses to run as root, so root lends it another account."""
    if os.geteuid() != 0:
        return None
    try:
        return pwd.getpwnam("postgres")
    except KeyError:
        return pwd.getpwnam("nobody")


def hand_to_server(path: Path) -> None:
    if account := server_account():
        os.chown(path, account.pw_uid, account.pw_gid)


def start_program(arguments: list[Any], **options: Any) -> subprocess.Popen[bytes]:
    """No key, and no setting that is meant for another server, reaches the program."""
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("PG", "OPENAI_"))}
    if account := server_account():
        options.update(user=account.pw_uid, group=account.pw_gid, extra_groups=[])
    return subprocess.Popen(arguments, cwd="/", env={**environment, "LC_ALL": "C"},
                            stdin=subprocess.DEVNULL, start_new_session=True, **options)


def configured_folders() -> list[Path]:
    """Those of PostgreSQL's programs, libraries and shared files."""
    command = [os.environ.get("PG_CONFIG", "pg_config"), "--bindir", "--pkglibdir", "--sharedir"]
    try:
        return [Path(line) for line in subprocess.check_output(command, text=True).splitlines()]
    except (OSError, subprocess.CalledProcessError):
        raise Refusal("PostgreSQL was not found. Install it with the extension rifflesort, and set"
                      " PG_CONFIG if need be; or name a database with --dsn.") from None


def private_copy(tree: Path, root: Path) -> Path:
    """PostgreSQL finds its files relative to its programs, so a copy can have its own extension."""
    programs, libraries, shared = configured_folders()
    shutil.copytree(tree, root)
    for folder in (programs, libraries, shared, shared / "extension"):
        copy = root / folder.relative_to("/")
        copy.mkdir(parents=True, exist_ok=True)
        for entry in folder.iterdir():
            if folder == programs and entry.name in PROGRAMS:
                shutil.copy(entry, copy)
            elif not (copy / entry.name).exists():
                (copy / entry.name).symlink_to(entry)
    for path in (root, *root.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755)
    return root / programs.relative_to("/")


def find_programs(scratch: Path) -> Path:
    """The folder that holds them. It may be made under scratch."""
    if tree := os.environ.get(TREE_VARIABLE):
        return private_copy(Path(tree), scratch / "root")
    beside = Path(sys.argv[0]).resolve().parent
    if "PG_CONFIG" not in os.environ and (beside / "postgres").exists():
        return beside
    return configured_folders()[0]
