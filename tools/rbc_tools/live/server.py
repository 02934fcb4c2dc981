"""The page's web server. It only shows: nothing that it takes changes the RBC."""

import ipaddress
import json
import socket
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from queue import Empty, SimpleQueue
from socketserver import TCPServer
from typing import Any, TypeVar
from urllib.parse import parse_qs, urlsplit

from rbc_core.errors import InputError
from rbc_core.line import Line
from rbc_core.maintenance.log import Category, Grade, LogQuery
from rbc_core.runtime.base import Address, Runtime
from rbc_harness.devices.base import Device
from rbc_harness.results.model import Language
from rbc_tools.live.page import LivePage

LOOK_WALL_S = 0.1
ANSWER_WALL_S = 5.0
MOST_ALARMS = 200

T = TypeVar("T")


class PageServer(ThreadingHTTPServer):
    def __init__(
        self, address: Address, runtime: Runtime, speed: float, device: Device, line: Line, rbc: str
    ) -> None:
        """Raises InputError."""
        self.address_family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        try:
            super().__init__(address, _Handler)
        except OSError as error:
            raise InputError(f"--page {address}: cannot listen there: {error.strerror}") from None
        self.address = address._replace(port=self.server_address[1])
        self.device, self.page = device, LivePage(line, rbc)
        self._jobs: SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = SimpleQueue()
        runtime.call_every(LOOK_WALL_S * speed, self._work)
        threading.Thread(target=self.serve_forever, name="rbclab page", daemon=True).start()

    def server_bind(self) -> None:
        # HTTPServer's own would ask DNS for this host's name.
        TCPServer.server_bind(self)

    def close(self) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, request: object, client_address: object) -> None:
        """A browser that goes away is no news."""

    def in_rbc_thread(self, job: Callable[[], T]) -> T:
        answer: Future[T] = Future()
        self._jobs.put((job, answer))
        return answer.result(ANSWER_WALL_S)

    def _work(self) -> None:
        """One at a time, so that no number of browsers can hold the RBC up."""
        try:
            job, answer = self._jobs.get_nowait()
        except Empty:
            return
        try:
            answer.set_result(job())
        except Exception as error:  # Whatever is wrong with a look at the RBC, the RBC goes on.
            answer.set_exception(error)


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = ANSWER_WALL_S

    def do_GET(self) -> None:
        url, server = urlsplit(self.path), self.server
        asked = {name: values[0] for name, values in parse_qs(url.query).items()}
        language: Language = "zh" if asked.get("lang") == "zh" else "en"
        if not _names_an_address(self.headers.get("Host", "")):
            self.send_error(403, "Use the IP address or localhost")
        elif url.path == "/":
            self._send("text/html", server.page.html(language))
        elif url.path == "/state":
            query = LogQuery(
                categories=(Category.ALARM, Category.EVENT) if asked.get("events") else (Category.ALARM,),
                grade=Grade(asked["grade"]) if asked.get("grade") in tuple(Grade) else None,
                source=asked.get("source"),
                code=asked.get("code"),
                keyword=asked.get("keyword"),
                limit=MOST_ALARMS,
            )
            try:
                view, alarms = server.in_rbc_thread(
                    lambda: (server.device.view(), server.device.search_log(query))
                )
            except TimeoutError:
                self.send_error(503)
                return
            self._send("application/json", json.dumps(server.page.parts(view, alarms, language)))
        else:
            self.send_error(404)

    def _send(self, kind: str, text: str) -> None:
        data = text.encode(errors="backslashreplace")
        self.send_response(200)
        for name, value in (
            ("Content-Type", f"{kind}; charset=utf-8"),
            ("Content-Length", str(len(data))),
            ("Content-Security-Policy", self.server.page.policy),
            ("X-Content-Type-Options", "nosniff"),
            ("Cache-Control", "no-store"),
        ):
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, format: str, *arguments: object) -> None:
        pass


def _names_an_address(host: str) -> bool:
    """Under any other name, another site's page could read this one by pointing that name here."""
    with suppress(ValueError):
        name = urlsplit(f"//{host}").hostname or ""
        return name == "localhost" or bool(ipaddress.ip_address(name))
    return False
