"""The page and the requests behind it.

Any page that a voter has open elsewhere can send requests here. So a vote must carry a token that
only our page holds, and on the loopback address only a request for that address is served.
"""

from __future__ import annotations

import hmac
import io
import re
import secrets
from importlib import resources

from flask import Flask, Response, abort, g, jsonify, render_template_string, request, send_file

from ..leaderboard import COLUMNS, cell, write_csv
from .candidates import PICTURE_TYPES
from .poll import Poll

ANSWERS = {"a": 1.0, "b": 0.0, "tie": 0.5, "skip": None}
ASSETS = {"page.css": "text/css", "page.js": "text/javascript"}
LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\])(:\d+)?")
VOTER = re.compile(r"[0-9a-f]{32}")
# Each item has then been in 20 comparisons, which gives a fair ranking.
VOTES_PER_ITEM = 10
COOKIE_SECONDS = 365 * 24 * 3600
HEADERS = {"Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
           "Cross-Origin-Resource-Policy": "same-origin", "Referrer-Policy": "no-referrer",
           "X-Content-Type-Options": "nosniff"}


def asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def matches(given: str | None, expected: str) -> bool:
    return hmac.compare_digest((given or "").encode(), expected.encode())


class Site:
    def __init__(self, poll: Poll, needs_secret: bool) -> None:
        self.poll = poll
        self.needs_secret = needs_secret
        # Browsers share cookies between ports, on which other polls may run.
        self.key_cookie = f"key-{poll.table[-8:]}"

    def token(self) -> str:
        return hmac.new(self.poll.secret.encode(), g.voter.encode(), "sha256").hexdigest()

    def admit(self) -> None:
        if self.needs_secret:
            if not matches(request.args.get("key") or request.cookies.get(self.key_cookie),
                           self.poll.secret):
                abort(403, "Open the whole link that rifflesort vote printed.")
        elif not LOOPBACK.fullmatch(request.host):
            abort(403, "Open the link that rifflesort vote printed.")
        voter = request.cookies.get("voter", "")
        g.voter = voter if VOTER.fullmatch(voter) else secrets.token_hex(16)
        if request.method == "POST" and not matches(request.headers.get("X-Token"), self.token()):
            abort(403, "Reload the page, and allow its cookies.")

    def page(self) -> Response:
        response = Response(render_template_string(asset("page.html"), token=self.token(),
                                                   question=self.poll.question))
        cookies = {"voter": g.voter, self.key_cookie: self.poll.secret if self.needs_secret else ""}
        for name, value in cookies.items():
            if value:
                response.set_cookie(name, value, COOKIE_SECONDS, httponly=True, samesite="Lax")
        return response

    def side(self, key: str) -> dict[str, str | None]:
        text, picture = self.poll.candidates[key]
        return {"text": text, "picture": f"pictures/{key}" if picture else None}

    def next_pair(self) -> Response:
        pair = self.poll.next_pair(g.voter)
        items = len(self.poll.candidates)
        return jsonify(pair=pair and pair["id"], a=pair and self.side(pair["a"]),
                       b=pair and self.side(pair["b"]), votes=self.poll.votes(),
                       own=self.poll.votes(g.voter),
                       goal=min(VOTES_PER_ITEM * items, items * (items - 1) // 2))

    def first_pair(self) -> Response:
        self.poll.welcome(g.voter)
        return self.next_pair()

    def answer(self) -> Response:
        pair, choice = request.form.get("pair", ""), request.form.get("choice", "")
        if choice == "undo":
            self.poll.undo(g.voter)
        elif choice in ANSWERS and re.fullmatch("[0-9]{1,18}", pair):
            self.poll.answer(g.voter, int(pair), ANSWERS[choice])
        else:
            abort(400)
        return self.next_pair()

    def picture(self, key: str) -> Response:
        path = self.poll.candidates[key].picture if key in self.poll.candidates else None
        if path is None or not path.is_file():
            return abort(404)
        return send_file(path, f"image/{PICTURE_TYPES[path.suffix.lower()]}")

    def standings(self) -> Response:
        return jsonify([{name: cell(row, name) for name in COLUMNS}
                        for row in self.poll.standings()])

    def download(self) -> Response:
        text = io.StringIO()
        write_csv(self.poll.standings(), text)
        return Response(text.getvalue(), mimetype="text/csv",
                        headers={"Content-Disposition": "attachment"})


def add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response


def create_site(poll: Poll, needs_secret: bool) -> Flask:
    site = Site(poll, needs_secret)
    app = Flask(__name__, static_folder=None)
    app.before_request(site.admit)
    app.after_request(add_headers)
    app.add_url_rule("/", view_func=site.page)
    app.add_url_rule("/next", view_func=site.first_pair, methods=["POST"])
    app.add_url_rule("/answer", view_func=site.answer, methods=["POST"])
    app.add_url_rule("/pictures/<key>", view_func=site.picture)
    app.add_url_rule("/standings", view_func=site.standings)
    app.add_url_rule("/standings.csv", view_func=site.download)
    for name, kind in ASSETS.items():
        app.add_url_rule(f"/{name}", name,
                         lambda name=name, kind=kind: Response(asset(name), mimetype=kind))
    return app
