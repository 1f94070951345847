"""rsyslog, taking TCP and UDP on the port that it prints, and TLS on that in `tls_port`.

It writes what it has parsed of each message to `events`, which is a pipe.
"""

import os
import sys
from pathlib import Path

from launch import become, certify, free_port

FOLDER, PORT, TLS_PORT = Path(sys.argv[1]), free_port(), free_port()
CONFIG = rf"""
global(workDirectory="{FOLDER}" defaultNetstreamDriverCAFile="{FOLDER}/ca.pem"
    defaultNetstreamDriverCertFile="{FOLDER}/cert.pem"
    defaultNetstreamDriverKeyFile="{FOLDER}/key.pem")
module(load="imudp")
module(load="imptcp")
module(load="imtcp" streamDriver.name="gtls" streamDriver.mode="1" streamDriver.authMode="anon")
input(type="imudp" address="127.0.0.1" port="{PORT}")
input(type="imtcp" address="127.0.0.1" port="{TLS_PORT}")
input(type="imptcp" address="127.0.0.1" port="{PORT}")
template(name="parsed" type="string" string="%inputname% %pri% %msgid% %msg%\n")
if $app-name == "portico" then action(type="ompipe" pipe="{FOLDER}/events" template="parsed")
"""

if __name__ == "__main__":
    certify(FOLDER, "localhost")
    os.mkfifo(FOLDER / "events")
    (FOLDER / "tls_port").write_text(str(TLS_PORT))
    (FOLDER / "rsyslog.conf").write_text(CONFIG)
    become(["rsyslogd", "-n", "-i", "NONE", "-f", FOLDER / "rsyslog.conf"], "127.0.0.1", PORT)
