#!/usr/bin/env python3
"""embed_server.py SERVER.py OUTPUT.c: the server as a C string, so that the plugin is one file."""

import sys
from pathlib import Path

data = ",".join(map(str, Path(sys.argv[1]).read_bytes()))
Path(sys.argv[2]).write_text(f"const unsigned char server_text[] = {{{data},0}};\n")
