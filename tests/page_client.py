"""`gbflow label` as a process of its own, spoken to through the page's routes."""

import http.client
import json
import subprocess
import sys
from contextlib import closing, contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit


class Reply(NamedTuple):
    status: int
    type: str
    body: bytes

    @property
    def json(self):
        assert self.type == "application/json", self
        return json.loads(self.body)


class PageClient:
    def __init__(self, address):
        self.address = urlsplit(address)

    def send(self, method, path, **body):
        content = json.dumps(body) if method == "POST" else None
        with closing(http.client.HTTPConnection(self.address.netloc, timeout=120)) as connection:
            headers = {"Content-Type": "application/json"}
            connection.request(method, f"{path}?{self.address.query}", content, headers)
            response = connection.getresponse()
            return Reply(response.status, response.headers.get_content_type(), response.read())

    def state(self):
        return self.send("GET", "/state").json

    def act(self, action, **body):
        """Act on the open question, and return the state that follows."""
        reply = self.send("POST", f"/{action}", turn=self.state()["turn"], **body)
        assert reply.status == 200, reply
        return reply.json


@contextmanager
def labelling_page(out, *arguments):
    command = [sys.executable, "-m", "gbflow", "label", "--no-browser", "--out", out, *arguments]
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        try:
            greeting = process.stdout.readline()
            assert "http://" in greeting, "gbflow label did not start"
            yield PageClient(greeting.split()[-1])
        finally:
            process.kill()
