"""A headless Chromium, driven over a pipe by its DevTools protocol, which needs no library."""

import json
import os
import shutil
import subprocess
import threading
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

_FLAGS = (
    "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync"
)
# Chromium reads its commands from descriptor 3, and answers on descriptor 4.
_ON_OUR_PIPES = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
_SHIFT = 8
_PATIENCE_SECONDS = 120


class Tab:
    def __init__(self, browser):
        self._browser = browser
        self._numbers = count(1)
        self._unread = b""
        self._session = {}
        self.events = []
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.send(f"{domain}.enable")
        motion = {"name": "prefers-reduced-motion", "value": "no-preference"}
        self.send("Emulation.setEmulatedMedia", features=[motion])

    def send(self, method, **params):
        number = next(self._numbers)
        command = {"id": number, "method": method, "params": params, **self._session}
        self._browser.stdin.write(json.dumps(command).encode() + b"\0")
        while (message := self._receive()).get("id") != number:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            more = self._browser.stdout.read(65536)
            assert more, "Chromium has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)

    def open(self, file, width):
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.send("Emulation.setDeviceMetricsOverride", **screen)
        self.events.clear()
        self.send("Page.navigate", url=Path(file).resolve().as_uri())
        while not self.named("Page.loadEventFired"):
            self.events.append(self._receive())

    def named(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def errors(self):
        logged = [
            each for each in self.named("Log.entryAdded") if each["entry"]["level"] == "error"
        ]
        return logged + self.named("Runtime.exceptionThrown")

    def value(self, expression):
        answer = self.send(
            "Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def texts(self, selector):
        return self.value(f"[...document.querySelectorAll('{selector}')].map(e => e.innerText)")

    def press(self, key, shift=False):
        for kind in ("keyDown", "keyUp"):
            self.send("Input.dispatchKeyEvent", type=kind, key=key, modifiers=_SHIFT * shift)

    def click(self, selector):
        """Click on the middle of the first element that matches."""
        self.value(f"document.querySelector('{selector}').scrollIntoView({{block: 'center'}})")
        box = self.value(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
        place = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self.send("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)


@contextmanager
def chromium_tab():
    """Start Chromium and yield a tab of it, or skip the test if there is no Chromium."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None or os.name != "posix":
        pytest.skip("Chromium is not on the PATH, or this is no POSIX system")
    flags = [*_FLAGS.split(), f"--user-data-dir={Path('chromium').resolve()}"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it.
    command = ["sh", "-c", _ON_OUR_PIPES, "sh", program, *flags]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) as browser:
        watchdog = threading.Timer(_PATIENCE_SECONDS, browser.kill)
        watchdog.start()
        try:
            yield Tab(browser)
        finally:
            watchdog.cancel()
            browser.terminate()
