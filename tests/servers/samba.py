"""A Samba domain controller for the tests, serving LDAP alone. It must be run as root.

Its ports are fixed, so it takes a loopback address of its own, which it leaves in `host`.
"""

import os
import subprocess
import sys
from pathlib import Path

from launch import become, certify

FOLDER = Path(sys.argv[1])
HOST = f"127.77.{os.getpid() // 250 % 250}.{os.getpid() % 250 + 1}"
OPTIONS = {
    "interfaces": f"{HOST}/8",
    "bind interfaces only": "yes",
    "server services": "ldap",
    "tls cafile": FOLDER / "ca.pem",
    "tls certfile": FOLDER / "cert.pem",
    "tls keyfile": FOLDER / "key.pem",
    "pid directory": FOLDER,
    "ncalrpc dir": FOLDER / "ncalrpc",
    "log file": FOLDER / "log",
    "old password allowed period": 0,
}

if __name__ == "__main__":
    certify(FOLDER, HOST)
    (FOLDER / "host").write_text(HOST)
    (FOLDER / "empty.conf").touch()
    provision = [
        *("samba-tool", "domain", "provision", "-s", FOLDER / "empty.conf"),
        *(f"--targetdir={FOLDER}/domain", "--realm=EXAMPLE.TEST", "--domain=EXAMPLE"),
        *("--server-role=dc", "--dns-backend=NONE", "--adminpass=Root of it 1"),
        *("--host-name=dc1", f"--host-ip={HOST}"),
        *(f"--option={name}={value}" for name, value in OPTIONS.items()),
    ]
    done = subprocess.run(provision, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    written = [FOLDER / "domain/etc/smb.conf", FOLDER / "empty.conf"]
    config = next(path for path in written if path.exists())
    options = [f"--option={name}={value}" for name, value in OPTIONS.items()]
    command = ["samba", "-F", "--no-process-group", "-M", "single", "-s", config, *options]
    become(command, HOST, 636)
