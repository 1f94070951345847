"""Real processes for the fault suite: Portico, PostgreSQL and an SMTP server, all on loopback."""

import asyncio
import email
import email.policy
import logging
import os
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import time
import unittest
from pathlib import Path

import requests
from aiosmtpd.controller import Controller

BINARY = os.environ.get("PORTICO_BIN", str(Path(__file__).parents[2] / "target/debug/portico"))
PASSWORD = "a long example passphrase"
SITE = f"""
user = [
  {{ login_id = "admin", password = "{PASSWORD}", roles = ["portico:admin"] }},
  {{ login_id = "ana", email = "ana@example.org", password = "{PASSWORD}" }},
  {{ login_id = "lee", email = "lee@example.org", password = "{PASSWORD}" }},
]
app = [{{ slug = "lab", url = "https://lab.example.org", access = "approval", approvers = ["lee"] }}]
"""
logging.getLogger("mail.log").disabled = True


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, f"{words}: {done.stdout}{done.stderr}"
    return done.stdout.strip()


def eventually(what, holds, seconds=90):
    """Waits for something that another process brings about."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if holds():
                return
        except requests.RequestException:
            pass
        time.sleep(0.02)
    raise AssertionError(f"never happened: {what() if callable(what) else what}")


class Postgres:
    def __init__(self, case):
        self.folder, self.port = case.folder(), free_port()
        self.url = f"postgres://portico@127.0.0.1:{self.port}/postgres"
        # It will not run as root.
        self.owner = {"user": "postgres"} if os.geteuid() == 0 else {}
        if self.owner:
            shutil.chown(self.folder, "postgres")
        self.tool("initdb", "--username=portico", "--auth=trust", "--encoding=UTF8", "--no-sync")
        self.start()
        case.addCleanup(self.stop)

    def tool(self, name, *words):
        run(name, "-D", "data", *words, cwd=self.folder, **self.owner)

    def start(self):
        options = f"-p {self.port} -k {self.folder} -c listen_addresses=127.0.0.1"
        self.tool("pg_ctl", "start", "--wait", "--log=log", "-o", options)

    def stop(self, mode="immediate"):
        self.tool("pg_ctl", "stop", "--mode", mode)


class Smtp:
    """Its `manner` is `sound`, `slow` or `refusing`."""

    def __init__(self, case):
        self.port, self.manner, self.received, self.turned_away = free_port(), "sound", [], 0
        self.start()
        case.addCleanup(lambda: self.controller.stop(no_assert=True))

    def start(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port)
        self.controller.start()

    async def handle_DATA(self, server, session, envelope):
        manner = self.manner
        self.turned_away += manner != "sound"
        if manner == "slow":
            await asyncio.sleep(60)
        if manner != "sound":
            return "451 4.3.0 Not now"
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append(message.get_body("plain").get_content())
        return "250 OK"

    def markers(self):
        return [it for text in self.received for it in set(re.findall(r"marker\d+", text))]


class Node:
    def __init__(self, case, data, **settings):
        self.data, self.port, self.process = data, free_port(), None
        self.url, aside = f"http://127.0.0.1:{self.port}", case.folder()
        self.log, self.config = aside / "log", aside / "settings.toml"
        self.config.write_text("limits = { requests_per_person = 0 }")
        self.env = {f"PORTICO_{name.upper()}": str(value) for name, value in settings.items()}
        self.env["PORTICO_LISTEN"] = f"127.0.0.1:{self.port}"
        case.addCleanup(self.kill)

    def words(self, *words):
        return [BINARY, *words, "--data", self.data, "--config", self.config]

    def command(self, *words):
        return run(*self.words(*words), env=self.env)

    def furnish(self):
        """Returns a token for `portico`."""
        (site := self.config.with_name("site.toml")).write_text(SITE)
        self.command("apply", site)
        return self.command("token", "create", "--app", "portico")

    def launch(self, *wrapper):
        with self.log.open("a") as log:
            words = [*wrapper, *self.words("serve")]
            self.process = subprocess.Popen(words, env=self.env, stdout=subprocess.PIPE, stderr=log)

    def ready(self):
        assert b"Portico is at" in self.process.stdout.readline(), self.log.read_text()
        return self

    def start(self, *wrapper):
        self.launch(*wrapper)
        return self.ready()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None

    def count(self, rows):
        query = f"SELECT count(*) FROM {rows}"
        if url := self.env.get("PORTICO_DATABASE_URL"):
            return int(run("psql", "-Atc", query, url))
        return int(run("sqlite3", "-cmd", ".timeout 60000", self.data / "portico.db", query))


class Visitor(requests.Session):
    """Each request goes to the next of its nodes, as behind a load balancer."""

    def __init__(self, *nodes, token=None):
        super().__init__()
        self.nodes, self.trust_env = list(nodes), False
        self.headers["Connection"] = "close"
        if token:
            self.headers["Authorization"] = f"Bearer {token}"

    def request(self, method, route, **options):
        self.nodes.append(self.nodes.pop(0))
        options["allow_redirects"] = False
        return super().request(method, self.nodes[0].url + route, timeout=90, **options)

    def submit(self, route, **fields):
        token = re.search(r'name="csrf_token" value="([^"]+)', self.get("/forgot-id").text)
        return self.post(route, data={"csrf_token": token and token[1], **fields})

    def sign_in(self, login_id, password=PASSWORD):
        return self.submit("/login", login_id=login_id, password=password).status_code == 303


class Writes:
    """Invitations and requests for access without pause. Each has a marker that its mail shows."""

    def __init__(self, case, token, *nodes):
        self.api, self.ana = Visitor(*nodes, token=token), Visitor(*nodes)
        assert self.ana.sign_in("ana")
        self.invited, self.requested, self.refused = [], [], 0
        self.stopping = threading.Event()
        self.threads = [
            threading.Thread(target=self.repeat, args=(self.invite, self.invited, 0)),
            threading.Thread(target=self.repeat, args=(self.ask, self.requested, 1)),
        ]
        for thread in self.threads:
            thread.start()
        case.addCleanup(self.stop)

    def repeat(self, write, acknowledged, number):
        while not self.stopping.wait(0.02):
            number += 2
            try:
                if write(f"marker{number}"):
                    acknowledged.append(f"marker{number}")
                    continue
            except requests.RequestException:
                pass
            self.refused += 1

    def invite(self, marker):
        person = {"login_id": marker, "email": f"{marker}@example.org"}
        return self.api.post("/api/v1/users", json=person).status_code == 201

    def ask(self, marker):
        for route in re.findall(r"/requests/[^/]+/withdraw", self.ana.get("/requests").text):
            self.ana.submit(route)
        answer = self.ana.submit("/apps/lab", role="user", reason=marker)
        return answer.cookies.get("portico_notice") == "notice-requested"

    def go_on(self, more=3):
        lists = [self.invited, self.requested]
        goals = [len(done) + more for done in lists]
        eventually("writes succeed", lambda: all(map(int.__ge__, map(len, lists), goals)))

    def stop(self):
        self.stopping.set()
        for thread in self.threads:
            thread.join()


class Case(unittest.TestCase):
    def folder(self):
        return Path(self.enterContext(tempfile.TemporaryDirectory(prefix="portico-")))

    def portal(self, data=None, **settings):
        """A running node with a mail server, under writes."""
        smtp = Smtp(self)
        url = f"smtp://127.0.0.1:{smtp.port}"
        node = Node(self, data or self.folder(), smtp_url=url, **settings)
        token = node.furnish()
        writes = Writes(self, token, node.start())
        writes.go_on()
        return node, smtp, writes

    def assert_nothing_lost(self, node, smtp, writes):
        writes.go_on()
        writes.stop()
        for table, column, markers in [
            ("people", "login_id", writes.invited),
            ("requests", "reason", writes.requested),
        ]:
            listed = ", ".join(f"'{marker}'" for marker in markers)
            self.assertEqual(node.count(f"{table} WHERE {column} IN ({listed})"), len(markers))
        # What was never acknowledged is there whole or not at all.
        invited = node.count("people WHERE login_id LIKE 'marker%'")
        self.assertEqual(node.count("temporary_passwords"), invited)
        self.assertEqual(node.count("outbox"), invited + node.count("requests"))
        self.assertEqual(node.count("events WHERE kind = 'person.created'"), node.count("people"))
        self.assertEqual(node.count("events WHERE kind = 'request.made'"), node.count("requests"))
        self.assertIn("The log is whole", node.command("audit", "verify"))

        # A message that a dead node was sending waits out its lease.
        def missing():
            return {*writes.invited, *writes.requested} - {*smtp.markers()}

        eventually(lambda: f"mail for {missing()}", lambda: not missing(), seconds=400)
