"""scim2-server, as an application that is sent its people. Its token is `a-token`.

It prints its plain port, and leaves that for HTTPS in `tls_port`. While there is a file `fault`,
it answers with the status in it. Each request is noted in `calls`.
"""

import logging
import ssl
import sys
import threading
from pathlib import Path
from wsgiref.simple_server import WSGIRequestHandler, make_server

from scim2_server.testserver import cli

from launch import certify

FOLDER = Path(sys.argv[1])


class Quiet(WSGIRequestHandler):
    def log_message(self, *_):
        pass


def make_servers(host, port, application, **_):
    def faulty(environ, respond):
        with (FOLDER / "calls").open("a") as calls:
            print(environ["REQUEST_METHOD"], file=calls)
        if not (FOLDER / "fault").exists():
            return application(environ, respond)
        respond((FOLDER / "fault").read_text(), [("Retry-After", "120")])
        return [b"<html>"]

    plain, secure = (make_server(host, port, faulty, handler_class=Quiet) for _ in range(2))
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(FOLDER / "cert.pem", FOLDER / "key.pem")
    secure.socket = tls.wrap_socket(secure.socket, server_side=True)
    threading.Thread(target=secure.serve_forever, daemon=True).start()
    (FOLDER / "tls_port").write_text(str(secure.server_port))
    print(plain.server_port, flush=True)
    sys.stdout = (FOLDER / "log").open("w")
    return plain


if __name__ == "__main__":
    certify(FOLDER, "localhost")
    logging.disable()
    cli.make_server = make_servers
    sys.argv[1:] = ["--hostname", "127.0.0.1", "--port", "0", "--bearer-token", "a-token"]
    cli.main()
