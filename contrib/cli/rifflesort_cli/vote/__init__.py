"""rifflesort vote: a page on which people compare lines or pictures."""

from __future__ import annotations

import argparse
import ipaddress
import logging
import socket
import sys

import waitress

from ..database import open_database
from ..messages import Refusal, counted
from .candidates import read_candidates
from .poll import Poll
from .site import create_site


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port),
                                    family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise Refusal(f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with"
                      " --host or --port.") from None


def run(options: argparse.Namespace) -> None:
    candidates = read_candidates(options)
    with open_database(options) as database, listen(options.host, options.port) as listener:
        address, port = listener.getsockname()[:2]
        ip = ipaddress.ip_address(address)
        poll = Poll(database, options.by, candidates)
        host = socket.gethostname() if ip.is_unspecified else f"[{ip}]" if ip.version == 6 else ip
        print(f"{counted(len(candidates), 'item')}, {counted(poll.votes(), 'vote')} so far. Ctrl-C"
              " stops it, and the same command goes on.", file=sys.stderr)
        print(f"http://{host}:{port}/{'' if ip.is_loopback else f'?key={poll.secret}'}", flush=True)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        try:
            waitress.serve(create_site(poll, needs_secret=not ip.is_loopback), sockets=[listener],
                           max_request_body_size=4096, _quiet=True)
        finally:
            poll.close()
