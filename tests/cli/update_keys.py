#!/usr/bin/python3
"""Rewrites the reference of keys in docs/configuration.md from the built program."""

import re
import subprocess

from conftest import PROGRAM, ROOT

MARKED = re.compile(r"(<!-- clmhost describe --markdown -->\n).*?(\n<!-- end -->)", re.DOTALL)


def main() -> None:
    tables = subprocess.check_output([PROGRAM, "describe", "--markdown"], encoding="utf-8")
    page = ROOT / "docs" / "configuration.md"
    text = MARKED.sub(lambda found: found[1] + tables + found[2], page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
