#!/usr/bin/env python3
"""embed.py OUTPUT.c PAGE.html PART...: puts the styles and scripts in the page, and that in C."""

import sys
from pathlib import Path


def element(part: Path) -> str:
    tag = "style" if part.suffix == ".css" else "script"
    text = part.read_text(encoding="utf-8")
    if f"</{tag}" in text.lower() or "<!--" in text:
        sys.exit(f"{part} cannot stand inside a <{tag}> element")
    return f"<{tag}>\n{text}</{tag}>\n"


def main() -> None:
    output, template, *parts = map(Path, sys.argv[1:])
    page = template.read_text(encoding="utf-8")
    for mark, is_style in (("@@styles@@", True), ("@@scripts@@", False)):
        chosen = [part for part in parts if (part.suffix == ".css") == is_style]
        page = page.replace(mark, "".join(map(element, chosen)))
    data = page.encode("utf-8") + b"\0"
    rows = (",".join(map(str, data[at:at + 32])) for at in range(0, len(data), 32))
    output.write_text("const unsigned char report_page[] = {\n" + ",\n".join(rows) + "};\n")


if __name__ == "__main__":
    main()
