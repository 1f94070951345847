"""What the launchers of real servers share."""

import os
import socket
import time

import trustme


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def certify(folder, *names):
    """Leaves `ca.pem`, and `cert.pem` and `key.pem` for these names."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca.pem")
    issued = authority.issue_cert(*names)
    issued.cert_chain_pems[0].write_to_path(folder / "cert.pem")
    issued.private_key_pem.write_to_path(folder / "key.pem")
    (folder / "key.pem").chmod(0o600)


def become(command, host, port):
    """Becomes the server, so that ending this process ends it. Prints the port once it listens."""
    server = os.getpid()
    if os.fork():
        os.dup2(2, 1)
        os.execvp(command[0], command)
    while os.getppid() == server:
        try:
            socket.create_connection((host, port)).close()
            print(port, flush=True)
            break
        except OSError:
            time.sleep(0.05)
    os._exit(0)
