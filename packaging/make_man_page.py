"""Prints the man page: a template, filled in from the program's own --help so that the two agree.

usage: make_man_page.py PROGRAM TEMPLATE
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Iterator

# A line of a table in the help: the term, two spaces or more, and its meaning.
ENTRY = re.compile(r"  (\S.*?)(?:  +(.*))?")
CONTINUATION = re.compile(r"\n {3,}")
COMMAND = re.compile(r"^  clmhost ([a-z]+) ", re.MULTILINE)


def escape(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def styled(term: str) -> str:
    """Options in bold and their values in italics."""
    term = re.sub(r"(?<![\w-])[A-Z][A-Z.=]*(?![a-z])", r"\\fI\g<0>\\fR", escape(term))
    return re.sub(r"\\-\\-(?:[a-z]|\\-)+|clmhost(?: [a-z]+)?", r"\\fB\g<0>\\fR", term)


def paragraphs(text: str) -> Iterator[str]:
    for paragraph in text.split("\n\n"):
        yield ".PP"
        for line in CONTINUATION.sub(" ", paragraph).splitlines():
            entry = ENTRY.fullmatch(line)
            if not entry:
                yield escape(line.strip())
            elif entry[2]:
                yield from (".TP", styled(entry[1]), escape(entry[2]))
            else:
                yield from (".PP", styled(entry[1]))


def main(program: str, template: str) -> None:
    def ask(*words: str) -> str:
        return subprocess.check_output([os.path.abspath(program), *words], encoding="utf-8")

    # The general help is that of the default command, followed by a list of the others.
    general, others = ask("--help").split("\n\nOther commands")
    helps = {"clmhost": general}
    helps.update({f"clmhost {name}": ask(name, "--help") for name in COMMAND.findall(others)})

    synopsis, commands = [], []
    for name, text in helps.items():
        usage, rest = text.removeprefix("usage: ").split("\n\n", 1)
        synopsis += [".HP 4", styled(" ".join(usage.split()))]
        commands += [f'.SS "{name}"', *paragraphs(rest)]
    page = Path(template).read_text(encoding="utf-8")
    for mark, lines in (("@SYNOPSIS@", synopsis), ("@COMMANDS@", commands),
                        ("@VERSION@", [ask("--version").split()[1]])):
        page = page.replace(mark, "\n".join(lines))
    sys.stdout.write(page)


if __name__ == "__main__":
    main(*sys.argv[1:])
