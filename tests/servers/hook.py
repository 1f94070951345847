"""A verification hook for the tests, on HTTPS. It prints its port, and notes each question.

Its authority is left in `ca.pem`. What it answers depends on the login ID that it is asked about.
"""

import json
import ssl
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import trustme

FOLDER = Path(sys.argv[1])
ANSWERS = {
    "ana": (200, b'{"allow": true}'),
    "lee": (200, b'{"allow": false}'),
    "noor": (500, b'{"allow": true}'),
    "vague": (200, b'{"allow": "yes"}'),
    "garbled": (200, b"<html>"),
}


class Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        question = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        with (FOLDER / "asked").open("a") as asked:
            print(json.dumps({**question, "auth": self.headers["Authorization"]}), file=asked)
        if question["login_id"] not in ANSWERS:
            threading.Event().wait()
        status, body = ANSWERS[question["login_id"]]
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    authority = trustme.CA()
    authority.cert_pem.write_to_path(FOLDER / "ca.pem")
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("localhost").configure_cert(tls)
    server = ThreadingHTTPServer(("127.0.0.1", 0), Hook)
    server.socket = tls.wrap_socket(server.socket, server_side=True)
    print(server.server_port, flush=True)
    server.serve_forever()
