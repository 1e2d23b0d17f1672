-- A language model as the judge, through a chat-completions endpoint. Needs a superuser, and
-- PL/Python (on Debian, postgresql-plpython3-15). Where libcurl is to be had, prefer the extension
-- rifflesort_llm. Loading this over an earlier version keeps the settings.
--
--     INSERT INTO llm_settings (url, model) VALUES ('http://localhost:11434/v1/chat/completions', 'qwen3');
--     SELECT llm_prefers('Which is more calming?', 'tea', 'coffee');
CREATE EXTENSION IF NOT EXISTS plpython3u;

-- One row. A table, unlike a setting, keeps the key from other users.
CREATE TABLE IF NOT EXISTS llm_settings (
    url text NOT NULL,
    model text NOT NULL,
    api_key text,
    attempts integer NOT NULL DEFAULT 6 CHECK (attempts > 0),
    first_retry_seconds float8 NOT NULL DEFAULT 1,  -- doubles with each retry
    timeout_seconds float8 NOT NULL DEFAULT 60
);
ALTER TABLE llm_settings
    -- Requests in flight. Each takes one of the backend's file descriptors.
    ADD IF NOT EXISTS concurrency integer NOT NULL DEFAULT 64 CHECK (concurrency BETWEEN 1 AND 512),
    -- Whether to ask for log-probabilities. Some models refuse a request that does.
    ADD IF NOT EXISTS logprobs boolean NOT NULL DEFAULT false;
CREATE UNIQUE INDEX IF NOT EXISTS llm_settings_expr_idx ON llm_settings ((true));

-- A batch comparator. a_wins is 1 if the model picks a, 0 if it picks b, 0.5 for a tie, and NULL if
-- it gives no clear verdict; with logprobs, it is the probability of picking a. Rows come as the
-- answers arrive. When no reply can be had it raises an error, so that an outage is never taken for
-- an answer, but only after handing over the answers to the requests that were in flight. A cancel
-- gives those half a second.
--
-- To keep those answers, call it in the select list of your own comparator: SELECT llm_judge(...).
-- In FROM, PostgreSQL holds its rows back until the last, and an error discards them all.
CREATE OR REPLACE FUNCTION llm_judge(a text[], b text[], question text)
RETURNS TABLE (pair integer, a_wins float8) LANGUAGE plpython3u AS $python$
# The requests share an event loop on the backend's own thread. A second thread could receive the
# server's signals, outlive a cancel, or be inside OpenSSL when the backend exits.
import asyncio
import base64
import collections
import email.utils
import http.client
import io
import itertools
import json
import math
import re
import socket
import ssl
import time
import types
import urllib.parse
import urllib.request
from typing import Any, Awaitable, Callable, Iterator, Optional

Json = dict[str, Any]
Answer = tuple[int, Optional[float]]

# A longer wait than this is better spent outside the database.
LONGEST_WAIT_SECONDS = 120
# How often answers are handed over and a cancel is noticed.
TICK_SECONDS = 0.05
# How long a cancel waits for the requests in flight, which are paid for.
GRACE_SECONDS = 0.5


# ---- Reading a reply

A_WINS = {"A": 1.0, "B": 0.0, "TIE": 0.5}
# A reasoning model's thoughts, markup, and the article of "a tie".
IGNORED = re.compile(r"""^.*</think>|<think>.*|</?\w+>|\\(boxed|text)|\ba(?=\ tie\b)
                         |[*_`"'“”‘’()\[\]{}$\#]""", re.I | re.S | re.X)
# A label counts only where it is given as the verdict: not in "A is worse" or "A hard choice".
STATED = re.compile(r"""(^|\b(answer|verdict|winner|choice)\s*(:|is\b:?)
                          |\bI\ (choose|pick|prefer)|(^|\.\s+)it(\ is|\ s))
                        \s*((option|text)\ +)?(?P<label>A|B|TIE)
                        (?=\ *($|\n|[.,;:!](?!\w)|[–—])|\ +(-\ |because\b|wins\b|is\ better\b))""",
                    re.I | re.X)
# Wherever a label may be meant. A small "a" before a word is the article.
NAMED = re.compile(r"\b(A|a(?! +\w)|[Bb]|(?i:tie))\b")


def find_verdict(reply: str) -> Optional[tuple[str, int]]:
    """The label that a reply gives and its offset, unless the reply names another one too."""
    plain = IGNORED.sub(lambda ignored: " " * len(ignored[0]), reply)
    stated = STATED.search(plain)
    if stated and {name.upper() for name in NAMED.findall(plain)} <= {stated["label"].upper()}:
        return stated["label"].upper(), stated.start("label")
    return None


def probability_of_a(tokens: list[Json], label: str) -> float:
    """From the alternatives to the token that gave the verdict. A tie counts as half."""
    verdict = find_verdict("".join(token["token"] for token in tokens))
    if not verdict or verdict[0] != label:
        raise ValueError("the tokens do not spell the reply")
    offset = verdict[1]
    for token in tokens:
        offset -= len(token["token"])
        if offset < 0:
            break
    logprobs = {option["token"]: option["logprob"] for option in [token, *token["top_logprobs"]]}
    for_a = total = 0.0
    for text, logprob in logprobs.items():
        # TIE may take several tokens.
        letters = re.sub(r"[\W_]", "", text).upper()
        for name, value in A_WINS.items():
            if letters and name.startswith(letters) and logprob <= 0:
                for_a += value * math.exp(logprob)
                total += math.exp(logprob)
    return for_a / total


def read_completion(body: bytes, use_logprobs: bool) -> Optional[float]:
    choice = json.loads(body)["choices"][0]
    if choice.get("finish_reason") in ("length", "error"):
        raise ValueError(f"the reply was cut short ({choice['finish_reason']})")
    verdict = find_verdict(choice["message"]["content"] or "")
    if verdict and use_logprobs:
        try:
            return probability_of_a(choice["logprobs"]["content"], verdict[0])
        except (LookupError, TypeError, ValueError, ArithmeticError):
            pass  # The verdict is paid for, and good without them.
    return A_WINS[verdict[0]] if verdict else None


# ---- One request. Python's own HTTP client blocks, so it only parses what has been received.

class Endpoint:
    def __init__(self, url: str, api_key: str) -> None:
        self.url = urllib.parse.urlsplit(url)
        ports = {"http": 80, "https": 443}
        if self.url.scheme not in ports or not self.url.hostname or "@" in self.url.netloc:
            raise ValueError("the url must be http:// or https:// followed by a host")
        if not re.fullmatch(r"[!-~]*", url + api_key):
            raise ValueError("the url and the key must be ASCII, without spaces")
        self.port = self.url.port or ports[self.url.scheme]
        self.peer = (self.url.hostname, self.port)
        self.tls: Optional[ssl.SSLContext] = None
        if self.url.scheme == "https":
            # Loading the certificates takes longer than a request, so it is done once.
            self.tls = SD["tls"] = SD.get("tls") or ssl.create_default_context()
        target = (self.url.path or "/") + (f"?{self.url.query}" if self.url.query else "")
        headers = f"Authorization: Bearer {api_key}\r\n" if api_key else ""

        self.tunnel = ""
        proxy_url = urllib.request.getproxies().get(self.url.scheme)
        if proxy_url and not urllib.request.proxy_bypass(self.url.netloc):
            proxy = urllib.parse.urlsplit(proxy_url if "://" in proxy_url else f"//{proxy_url}")
            self.peer = (proxy.hostname or "", proxy.port or 80)
            login = urllib.parse.unquote(f"{proxy.username}:{proxy.password or ''}").encode()
            for_proxy = (f"Proxy-Authorization: Basic {base64.b64encode(login).decode()}\r\n"
                         if proxy.username else "")
            if self.tls:
                origin = self.url.netloc + ("" if self.url.port else f":{self.port}")
                self.tunnel = f"CONNECT {origin} HTTP/1.1\r\nHost: {origin}\r\n{for_proxy}\r\n"
            else:
                target, headers = url, headers + for_proxy
        self.head = (f"POST {target} HTTP/1.1\r\nHost: {self.url.netloc}\r\n{headers}"
                     "User-Agent: rifflesort\r\nContent-Type: application/json\r\n"
                     "Accept-Encoding: identity\r\nConnection: close\r\n")

    async def look_up(self) -> None:
        # The event loop's own look-up would start a thread.
        self.addresses = socket.getaddrinfo(*self.peer, type=socket.SOCK_STREAM)

    async def connect(self, address: Any) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        loop = asyncio.get_running_loop()
        with socket.socket(*address[:3]) as plain:
            plain.setblocking(False)
            await loop.sock_connect(plain, address[4])
            if self.tunnel:
                await loop.sock_sendall(plain, self.tunnel.encode())
                head = b""
                while b"\r\n\r\n" not in head and (more := await loop.sock_recv(plain, 4096)):
                    head += more
                if (status := parse_response(head).status) != 200:
                    raise OSError(f"the proxy answered HTTP {status}")
            return await asyncio.open_connection(
                sock=socket.socket(fileno=plain.detach()), ssl=self.tls,
                server_hostname=self.url.hostname if self.tls else None)

    async def post(self, body: bytes) -> tuple[http.client.HTTPResponse, bytes]:
        for address in self.addresses:
            try:
                reader, writer = await self.connect(address)
                break
            except OSError:
                if address is self.addresses[-1]:
                    raise
        try:
            writer.write(f"{self.head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
            return await receive_response(reader)
        finally:
            writer.transport.abort()


def parse_response(received: bytes) -> http.client.HTTPResponse:
    as_socket: Any = types.SimpleNamespace(makefile=lambda _: io.BytesIO(received))
    response = http.client.HTTPResponse(as_socket)
    response.begin()
    return response


async def receive_response(reader: asyncio.StreamReader) -> tuple[http.client.HTTPResponse, bytes]:
    received = b""
    while True:
        received += await reader.read(2**16)
        if not re.search(rb"\n\r?\n", received) and not reader.at_eof():
            continue
        response = parse_response(received)
        if response.chunked or response.length is not None or reader.at_eof():
            try:
                return response, response.read()
            except http.client.IncompleteRead:
                if reader.at_eof():
                    raise


def seconds_to_wait(retry_after: str) -> float:
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?", retry_after.strip()):
        return float(retry_after)
    date = email.utils.parsedate_tz(retry_after)
    return email.utils.mktime_tz(date) - time.time() if date else 0


# ---- Many requests

class HttpError(Exception):
    def __init__(self, status: int, retry_after: float, explanation: str) -> None:
        super().__init__(f"HTTP {status} {explanation}".strip())
        self.status = status
        self.retry_after = retry_after


class Batch:
    def __init__(self, settings: Json, endpoint: Endpoint, question: str) -> None:
        self.settings = settings
        self.endpoint = endpoint
        self.question = question
        self.arrived: collections.deque[Answer] = collections.deque()
        # Once either is set, no request is sent. A failure is the arguments of plpy.error().
        self.stopped = False
        self.failure: Optional[Json] = None
        self.answered = 0
        # A rate limit holds back every request, not only the one that met it.
        self.paused_until = 0.0

    async def ask(self, pair: int, a: str, b: str) -> None:
        request = {
            "model": self.settings["model"],
            "temperature": 0,
            "messages": [
                {"role": "system", "content": f"{self.question} Reply with one word: A, B or TIE."},
                {"role": "user", "content": json.dumps({"A": a, "B": b}, ensure_ascii=False)},
            ],
            **({"logprobs": True, "top_logprobs": 5} if self.settings["logprobs"] else {}),
        }
        response, body = await self.endpoint.post(json.dumps(request).encode())
        if response.status // 100 != 2:
            if key := self.settings["api_key"]:
                body = body.replace(rb"\/", b"/").replace(key.strip().encode(), b"...")
            raise HttpError(response.status, seconds_to_wait(response.getheader("Retry-After", "")),
                            re.sub(rb"[^!-~]+", b" ", body)[:300].decode())
        self.arrived.append((pair, read_completion(body, self.settings["logprobs"])))
        self.answered += 1

    def plan_retry(self, error: Exception, failures: int) -> float:
        """When to try again. It may instead end the batch."""
        status = error.status if isinstance(error, HttpError) else 500
        if status < 500 and status not in (408, 429):
            self.failure = self.failure or dict(
                message=f"the language model refused the request: {error}",
                sqlstate="38000", hint="Check the row in llm_settings.")
        elif failures >= self.settings["attempts"]:
            self.failure = self.failure or dict(
                message=f"no reply from the language model in {failures} attempts: "
                        f"{str(error) or type(error).__name__}",
                sqlstate="08006", hint="Call rifflesort_collect again to carry on.")
        wait: float = max(self.settings["first_retry_seconds"] * 2**min(failures - 1, 60),
                          error.retry_after if isinstance(error, HttpError) else 0)
        return time.monotonic() + min(wait, LONGEST_WAIT_SECONDS)

    async def retry(self, action: Callable[[], Awaitable[None]]) -> None:
        failures, retry_at, answered = 0, 0.0, self.answered
        while not (self.stopped or self.failure):
            if (wait := max(retry_at, self.paused_until) - time.monotonic()) > 0:
                await asyncio.sleep(min(wait, TICK_SECONDS))
                continue
            try:
                return await asyncio.wait_for(action(), self.settings["timeout_seconds"])
            except Exception as error:
                limited = isinstance(error, HttpError) and error.status == 429
                # While others are answered, a rate limit only means that this one's turn will come.
                failures = 1 if limited and self.answered > answered else failures + 1
                retry_at, answered = self.plan_retry(error, failures), self.answered
                if limited:
                    self.paused_until = max(self.paused_until, retry_at)

    async def work_through(self, pairs: Iterator[tuple[int, str, str]]) -> None:
        for pair, first, second in pairs:
            if first is None or second is None:
                self.arrived.append((pair, None))
            else:
                await self.retry(lambda: self.ask(pair, first, second))

    async def run(self, a: list[str], b: list[str]) -> None:
        await self.retry(self.endpoint.look_up)
        pairs = zip(range(1, len(a) + 1), a, b)
        workers = min(self.settings["concurrency"], len(a))
        await asyncio.gather(*(self.work_through(pairs) for _ in range(workers)))


def answers(batch: Batch, a: list[str], b: list[str]) -> Iterator[Answer]:
    loop = asyncio.new_event_loop()
    running = loop.create_task(batch.run(a, b))
    try:
        while not running.done():
            loop.run_until_complete(asyncio.wait([running], timeout=TICK_SECONDS))
            try:
                plpy.execute("SELECT")  # A cancel is raised here.
            except plpy.SPIError:
                batch.stopped = True
                loop.run_until_complete(asyncio.wait([running], timeout=GRACE_SECONDS))
                raise
            finally:
                while batch.arrived:
                    yield batch.arrived.popleft()
        running.result()
        if batch.failure:
            plpy.error(**batch.failure)
    finally:
        # This also runs when the query ends without reading every row.
        batch.stopped = True
        while tasks := asyncio.all_tasks(loop):
            for task in tasks:
                task.cancel()
            loop.run_until_complete(asyncio.gather(*tasks, return_exceptions=True))
        loop.close()


if a is None or b is None or question is None:
    plpy.error("the arguments of llm_judge must not be NULL", sqlstate="22004",
               hint="Give rifflesort_rerank the question as its context.")
if len(a) != len(b) or any(isinstance(text, list) for text in a + b):
    plpy.error("a and b must have one dimension and the same length", sqlstate="22023",
               hint="Pair i is a[i] and b[i].")
settings = plpy.execute("SELECT * FROM llm_settings")
if not settings:
    plpy.error("llm_settings is empty", sqlstate="55000", hint="Insert a url and a model.")
try:
    endpoint = Endpoint(settings[0]["url"].strip(), (settings[0]["api_key"] or "").strip())
except ValueError as error:
    plpy.error(f"llm_settings is not valid: {error}", sqlstate="22023", hint="Correct its row.")
results = answers(Batch(settings[0], endpoint, question), a, b)
# The first is fetched here, since PL/Python moves an iterator's error message into the detail.
results = itertools.chain(list(itertools.islice(results, 1)), results)
# The lambda keeps the generator alive while it runs: a terminated backend frees what is returned.
return iter(lambda: next(results, None), None)
$python$;

-- The same for one pair.
CREATE OR REPLACE FUNCTION llm_prefers(question text, a text, b text) RETURNS float8
LANGUAGE sql STRICT
RETURN (SELECT a_wins FROM llm_judge(ARRAY[a], ARRAY[b], question));

-- They spend money, and open connections from the server.
REVOKE EXECUTE ON FUNCTION llm_judge, llm_prefers FROM PUBLIC;
