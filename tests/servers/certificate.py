"""Leaves a certificate for localhost in a folder, with its key and authority."""

import sys
from pathlib import Path

from launch import certify

certify(Path(sys.argv[1]), "localhost", "127.0.0.1")
print(0)
