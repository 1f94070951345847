"""A webhook on HTTPS that checks signatures with the Standard Webhooks library.

It appends each event to `events`. While there is a file `room`, it takes only so many more.
"""

import json
import ssl
import sys
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

from standardwebhooks import Webhook

from launch import certify

FOLDER, SIGNER = Path(sys.argv[1]), Webhook(sys.argv[2])


class Receiver(BaseHTTPRequestHandler):
    def status(self):
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        # The tests' clock is not this machine's, so the library's check of the time is left out.
        at = datetime.fromtimestamp(int(self.headers["webhook-timestamp"]), UTC)
        if SIGNER.sign(self.headers["webhook-id"], at, body) != self.headers["webhook-signature"]:
            return 401
        room = FOLDER / "room"
        if room.exists():
            if room.read_text() == "0":
                return 503
            room.write_text(str(int(room.read_text()) - 1))
        with (FOLDER / "events").open("a") as events:
            print(json.dumps(json.loads(body)), file=events)
        return 204

    def do_POST(self):
        self.send_response(self.status())
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    certify(FOLDER, "localhost")
    (FOLDER / "events").touch()
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(FOLDER / "cert.pem", FOLDER / "key.pem")
    server = HTTPServer(("127.0.0.1", 0), Receiver)
    server.socket = tls.wrap_socket(server.socket, server_side=True)
    print(server.server_port, flush=True)
    server.serve_forever()
