"""rifflesort vote in a real browser. SCREENSHOT names a file for the README's picture."""

import csv
import http.client
import os
import re
import shutil
import signal
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys
from support import command, run_checks, wait_until

scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
os.environ["no_proxy"] = "*"
TEXTS = ["<b>bold</b><img src=x>", "=1+1", "a middling one", "x" * 300]
SLOGANS = ["Good bread", "Warm since six", "The bread you came for",
           "Fresh bread, baked before you wake", "Flour, water, salt and a great deal of patience"]


@contextmanager
def poll(source, *options, question="<i>Shorter?</i>"):
    process = command(folder / "state", "vote", source, "--by", question, "--port", 0, *options)
    try:
        link = process.stdout.readline().strip()
        assert link, process.stderr.read()
        yield link
    finally:
        process.send_signal(signal.SIGINT)
        said = process.communicate()[1]
    assert "Traceback" not in said, said


def lines(texts):
    (folder / "lines.txt").write_text("\n".join(texts), encoding="utf-8")
    return folder / "lines.txt"


def fetch(link, path, method="GET", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(link).port)
    connection.request(method, path, headers=headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def text_of(name):
    return browser.find_element("id", name).get_property("textContent")


def act(action):
    action()
    wait_until(lambda: not browser.execute_script("return isWaiting"))
    return [int(number) for number in re.findall(r"\d+", text_of("count"))][::2]


def press(key):
    return act(lambda: browser.find_element("tag name", "body").send_keys(key))


def vote_for_shorter():
    return press(Keys.LEFT if len(text_of("a")) < len(text_of("b")) else Keys.RIGHT)


def standings():
    browser.find_element("tag name", "summary").click()
    return wait_until(lambda: browser.execute_script(
        "return [...element('rows').rows].map((row) => row.cells[1].textContent)"))


def takes_votes():
    with poll(lines(TEXTS)) as link:
        assert act(lambda: browser.get(link)) == [0, 0]
        first = text_of("a"), text_of("b")
        assert act(browser.find_element("id", "a").click) == [1, 1]
        assert press(Keys.BACKSPACE) == [0, 0] and (text_of("a"), text_of("b")) == first
        assert press(Keys.DOWN) == [1, 1] and press(Keys.BACKSPACE) == [0, 0]
        assert press(Keys.UP) == [0, 0] and (text_of("a"), text_of("b")) != first
        assert [vote_for_shorter() for _ in range(5)][-1] == [5, 5]
        assert "every pair" in text_of("message")


def goes_on_with_a_second_voter():
    with poll(lines(TEXTS)) as link:
        assert act(lambda: browser.get(link)) == [5, 5]
        browser.delete_all_cookies()
        assert act(lambda: browser.get(link)) == [5, 0]
        assert [vote_for_shorter() for _ in range(6)][-1] == [11, 6]
        assert standings() == sorted(TEXTS, key=len)
        assert not browser.find_elements("css selector", "b, i, img")
        download = csv.DictReader(fetch(link, "/standings.csv")[1].splitlines())
        assert next(download)["item"] == "'=1+1"


def fits_a_phone():
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 360, "height": 640, "deviceScaleFactor": 2, "mobile": True})
    with poll(lines(TEXTS)) as link:
        browser.delete_all_cookies()
        act(lambda: browser.get(link))
        standings()
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def shows_only_the_given_pictures():
    pictures = folder / "pictures"
    pictures.mkdir()
    for width in (10, 20):
        (pictures / f"{width}.svg").write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="9"/>')
    (pictures / "notes.txt").write_text("private")
    with poll(pictures) as link:
        act(lambda: browser.get(link))
        wait_until(lambda: sorted(browser.execute_script(
            "return [...document.images].map((image) => image.naturalWidth)")) == [10, 20])
        loaded = browser.execute_script(
            "return performance.getEntriesByType('resource').map((entry) => entry.name)")
        assert loaded and all(name.startswith(link) for name in loaded), loaded
        for path in ("/pictures/notes.txt", "/pictures/../lines.txt", "/site.py"):
            assert fetch(link, path)[0] == 404


def refuses_other_pages():
    with poll(lines(TEXTS)) as link:
        assert link.startswith("http://127.0.0.1:")
        assert fetch(link, "/answer", "POST", Cookie=f"voter={'0' * 32}")[0] == 403
        assert fetch(link, "/standings", Host="elsewhere.invalid")[0] == 403


def needs_the_secret_beyond_loopback():
    with poll(lines(TEXTS), "--host", "0.0.0.0") as link:
        secret = urlsplit(link).query
        assert [fetch(link, path)[0] for path in ("/", "/standings", "/?key=x",
                                                  f"/?{secret}")] == [403, 403, 403, 200]
        local = f"http://127.0.0.1:{urlsplit(link).port}/?{secret}"
        assert act(lambda: browser.get(local))[0] == 11


def take_screenshot(path):
    browser.set_window_size(820, 700)
    with poll(lines(SLOGANS), question="Which is the catchier slogan for a bakery?") as link:
        act(lambda: browser.get(link))
        for _ in range(8):
            vote_for_shorter()
        standings()
        browser.find_element("tag name", "body").screenshot(path)


settings = webdriver.ChromeOptions()
for flag in ("--headless", "--no-sandbox", "--no-proxy-server", "--disable-dev-shm-usage",
             "--disable-background-networking",
             "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
    settings.add_argument(flag)
with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=settings) as browser:
    if os.environ.get("SCREENSHOT"):
        take_screenshot(os.environ["SCREENSHOT"])
    run_checks([
        ("it takes clicks, keys, ties, skips and undos", takes_votes),
        ("it goes on after a restart, with a second voter", goes_on_with_a_second_voter),
        ("it fits a phone", fits_a_phone),
        ("it shows only the given pictures", shows_only_the_given_pictures),
        ("it refuses requests from other pages", refuses_other_pages),
        ("beyond loopback it needs the secret", needs_the_secret_beyond_loopback),
    ])
