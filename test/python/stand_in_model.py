"""A stand-in for a chat-completions endpoint, on loopback. It prefers the shorter of two texts.

Usage: stand_in_model.py [CERTIFICATE]

Prints its port, and serves until its standard input closes. With a PEM file that holds a key and a
certificate, it speaks TLS too. It also acts as a proxy, but only for itself. The API key must be
"secret". GET /counts tells what it has done, and GET /last gives the last request. A request's
model names a method of Model, and may add a number for it: "quota 30".
"""

from __future__ import annotations

import email.utils
import json
import math
import random
import socket
import ssl
import sys
import threading
import time
from collections import Counter
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

LONGEST_HOLD_SECONDS = 180
TLS_HANDSHAKE = b"\x16"

# The name under which it is counted, and the bytes to send.
Outcome = tuple[str, bytes]


def response(status: int, body: str = "", headers: str = "") -> bytes:
    head = f"HTTP/1.1 {status} Status\r\n{headers}Content-Length: {len(body.encode())}\r\n\r\n"
    return (head + body).encode()


def completion(text: str | None, **more: Any) -> str:
    choice = {"message": {"content": text}, "finish_reason": "stop", **more}
    return json.dumps({"choices": [choice], "usage": {"prompt_tokens": 90, "completion_tokens": 3}})


def answer(text: str | None, **more: Any) -> Outcome:
    return "answered", response(200, completion(text, **more))


FAILURES = [
    response(500, completion("A")),
    response(429, headers="Retry-After: 0\r\n"),
    response(200, "<html>Bad gateway</html>"),
    response(200, '{"error": "overloaded"}'),
    response(200, completion("A", finish_reason="length")),
    response(200, completion("A") + " ")[:-1],
    b"",
]


class Model:
    """The behaviours. An instance serves one request, the nth to name its model."""

    def __init__(self, server: Server, request: dict[str, Any], nth: int) -> None:
        self.server = server
        self.request = request
        self.nth = nth
        self.texts: dict[str, str] = json.loads(request["messages"][-1]["content"])
        self.a, self.b, *_ = self.texts.values()

    def steady(self, milliseconds: int = 0) -> Outcome:
        time.sleep(milliseconds / 1000)
        if "A" not in self.texts:
            order = sorted(self.texts, key=lambda number: len(self.texts[number]))
            return answer(json.dumps({"best_first": [int(number) for number in order]}))
        if len(self.a) == len(self.b):
            return answer("Tie.")
        return answer("A" if len(self.a) < len(self.b) else "**B**")

    def blurry(self, milliseconds: int = 0) -> Outcome:
        """Confuses texts whose lengths are within a few characters, the same way each time."""
        time.sleep(milliseconds / 1000)
        chance = (1 + math.tanh((len(self.b) - len(self.a)) / 10)) / 2
        return answer("A" if random.Random(f"{self.a}/{self.b}").random() < chance else "B")

    def relevant(self) -> Outcome:
        """Prefers the text that shares more words with the question."""
        words = set(self.request["messages"][0]["content"].split())
        lead = len(words & set(self.a.split())) - len(words & set(self.b.split()))
        return answer("A" if lead > 0 else "B" if lead < 0 else "TIE")

    def echo(self) -> Outcome:
        """Replies with text A. Text B holds the log-probabilities, should they be asked for."""
        asked = self.request.get("logprobs") and self.request.get("top_logprobs")
        return answer(self.a, logprobs=json.loads(self.b) if asked else None)

    def scripted(self) -> Outcome:
        """If a text is a JSON array of a status, a body and perhaps headers, sends just that."""
        for text in self.texts.values():
            if text.startswith("["):
                status, body, *headers = json.loads(text)
                body = body if isinstance(body, str) else json.dumps(body)
                return "played", response(status, body, "".join(f"{h}\r\n" for h in headers))
        return self.steady()

    def plain(self) -> Outcome:
        """Refuses every optional field, one at a time."""
        for field in set(self.request) - {"model", "messages", "top_logprobs"}:
            error = {"error": {"message": f"Unsupported parameter: '{field}'"}}
            return "refused", response(400, json.dumps(error))
        return self.steady()

    def queueing(self, milliseconds: int) -> Outcome:
        """Serves one request at a time, in turn, even if its client has gone."""
        self.server.wait_for(f"served {milliseconds}", self.nth - 1)
        outcome = self.steady(milliseconds)
        self.server.count(f"served {milliseconds}")
        return outcome

    def cramped(self, slots: int) -> Outcome:
        """Fails as llama.cpp does when too many requests share its context."""
        if self.server.counts["in flight"] > slots:
            return "crowded", response(500, '{"error": "Context size has been exceeded."}')
        return self.steady(20)

    def pausing(self, status: int) -> Outcome:
        """Asks for one pause, in milliseconds with status 429 and else in seconds."""
        if self.nth == 1:
            self.server.rests_until = time.time() + 0.8
            wait = "retry-after-ms: 800" if status == 429 else "Retry-After: 1"
            return "limited", response(status, headers=f"{wait}\r\n")
        if time.time() < self.server.rests_until - 0.01:
            self.server.count("too early")
        return self.steady()

    def bloated(self) -> Outcome:
        return "answered", response(200, completion("A") + " " * 2**24)

    def framing(self) -> Outcome:
        """Ends the body in each of HTTP's ways other than by its length."""
        body = completion("A") + " " * 200_000
        if self.nth % 2:
            return "answered", f"HTTP/1.0 200 OK\r\n\r\n{body}".encode()
        chunks = "".join(f"{len(part):x}\r\n{part}\r\n" for part in (body[:9], body[9:], ""))
        return "answered", f"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n{chunks}".encode()

    def down(self) -> Outcome:
        return "failed", FAILURES[self.nth % len(FAILURES)]

    def flaky(self) -> Outcome:
        """Fails every third request, each time in another way."""
        return self.steady() if self.nth % 3 else self.down()

    def quota(self, answers: int) -> Outcome:
        """Refuses all but the first requests, and does so before it has answered those."""
        return self.steady(100) if self.nth <= answers else ("refused", response(402, "No credit"))

    def stalling(self, answers: int) -> Outcome:
        if self.nth <= answers:
            return self.steady()
        self.server.count("held")
        time.sleep(LONGEST_HOLD_SECONDS)
        return "failed", b""

    def gathering(self, size: int) -> Outcome:
        """Answers requests only in whole groups, so a client that sends fewer gets nothing."""
        self.server.wait_for(self.request["model"], math.ceil(self.nth / size) * size)
        return self.steady(20)

    def rationed(self, one_in: int) -> Outcome:
        """Answers one request in so many, in turn, and says that the others came too soon."""
        self.server.wait_for(f"{self.request['model']} heard", self.nth - 1)
        return ("limited", response(429)) if self.nth % one_in else self.steady()

    def resting(self, as_date: int) -> Outcome:
        """Asks the first request to wait, and answers the second once that has been heard."""
        if self.nth == 1:
            self.server.wait_for(self.request["model"], 2)
            self.server.rests_until = until = math.ceil(time.time()) + 1
            wait = email.utils.formatdate(until, usegmt=True) if as_date else until - time.time()
            return "limited", response(429, headers=f"Retry-After: {wait}\r\n")
        if self.nth > 2 and time.time() < self.server.rests_until - 0.01:
            self.server.count("too early")
        self.server.wait_for(f"{self.request['model']} heard", 1)
        return self.steady()


class Handler(BaseHTTPRequestHandler):
    server: Server

    def setup(self) -> None:
        if self.server.tls and self.request.recv(1, socket.MSG_PEEK) == TLS_HANDSHAKE:
            self.request = self.server.tls.wrap_socket(self.request, server_side=True)
        super().setup()
        self.server.count("connections")

    def note_proxying(self) -> None:
        self.server.count(f"proxied for {self.headers['Proxy-Authorization']}")

    def do_CONNECT(self) -> None:
        self.note_proxying()
        self.wfile.write(b"HTTP/1.1 200 Connected\r\n\r\n")
        Handler(self.request, self.client_address, self.server)

    def do_GET(self) -> None:
        self.server.count("connections", -1)
        told = self.server.last if self.path == "/last" else dict(self.server.counts)
        self.wfile.write(response(200, json.dumps(told)))

    def do_POST(self) -> None:
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.path.startswith("http://"):
            self.note_proxying()
        self.server.count("in flight")
        self.server.last = {"path": self.path, "headers": dict(self.headers), "body": request}
        if self.headers["Authorization"] == "Bearer secret" or self.headers["api-key"] == "secret":
            name, *numbers = request["model"].split()
            model = Model(self.server, request, self.server.count(request["model"]))
            outcome, reply = getattr(model, name)(*map(int, numbers))
        elif "/" in (self.headers["Authorization"] or ""):
            detail = json.dumps({"detail": f"Wrong key: {self.headers['Authorization']}"})
            outcome, reply = "refused", response(401, detail.replace("/", "\\/"))
        else:
            outcome, reply = "refused", response(401, f"Wrong key: {self.headers['Authorization']}")
        self.server.count("in flight", -1)
        self.server.count(outcome)
        self.wfile.write(reply)
        is_whole = reply.startswith(b"HTTP/1.1") and outcome != "failed"
        self.close_connection = not is_whole or self.headers["Connection"] == "close"
        if is_whole and self.close_connection:
            # Such a client hangs up once it has read the reply.
            with suppress(OSError):
                self.rfile.read()
            self.server.count(f"{request['model']} heard")


class Server(ThreadingHTTPServer):
    request_queue_size = 1024

    def __init__(self, certificate: str | None = None) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.counts: Counter[str] = Counter()
        self.changed = threading.Condition()
        self.rests_until = 0.0
        self.last: dict[str, Any] = {}
        self.tls = None
        if certificate:
            self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            self.tls.load_cert_chain(certificate)

    def count(self, name: str, change: int = 1) -> int:
        with self.changed:
            self.counts[name] += change
            self.counts[f"most {name}"] = max(self.counts[f"most {name}"], self.counts[name])
            self.changed.notify_all()
            return self.counts[name]

    def wait_for(self, name: str, least: int) -> None:
        with self.changed:
            if not self.changed.wait_for(lambda: self.counts[name] >= least, LONGEST_HOLD_SECONDS):
                raise TimeoutError(f"fewer than {least} requests came")

    def handle_error(self, request: Any, client_address: Any) -> None:
        # Clients hang up when they are cancelled, or distrust the certificate.
        if not isinstance(sys.exc_info()[1], (ConnectionError, ssl.SSLError)):
            super().handle_error(request, client_address)


if __name__ == "__main__":
    server = Server(*sys.argv[1:])
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(server.server_port, flush=True)
    sys.stdin.read()
