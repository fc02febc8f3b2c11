"""The manual is current, and its examples run.

Each page of README.md and docs/ is followed from the top, in a scratch folder of its own in which
`clmhost` is on PATH and `build`, `conf` and `sdk` are as in the checkout:

- A ```sh block is run with `bash -e`, and must succeed.
- Any other block whose first line is a comment with only a file's name, such as `; lj13.ini` or
  `/* bowl.c */`, is saved as that file.
- The other ```python blocks of a page are run as one script, by test_python.py.
- A comment on the line before a block changes that:
  <!-- not run: WHY -->, <!-- prints: TEXT --> or <!-- save as: NAME -->.
"""

import re

import pytest
from conftest import BUILD, ROOT

PAGES = sorted(str(path.relative_to(ROOT)) for pattern in ("README.md", "docs/*.md")
               for path in ROOT.glob(pattern))
BLOCK = re.compile(r"^(?:<!-- (?P<mark>not run|prints|save as): (?P<words>[^\n]+) -->\n+)?"
                   r"```(?P<language>\w*)\n(?P<text>.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:;|#|//|/\*|!) ([\w./-]+\.\w+)(?: \*/)?\n")


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def link_checkout(clmhost):
    for link, target in (("build", BUILD), ("conf", ROOT / "conf"), ("sdk", ROOT / "sdk")):
        (clmhost.folder / link).symlink_to(target)


@pytest.mark.parametrize("name", [name for name in PAGES if "```sh\n" in page(name)])
def test_the_examples_run(clmhost, name):
    link_checkout(clmhost)
    for block in BLOCK.finditer(page(name)):
        mark, words, text = block["mark"], block["words"], block["text"]
        if mark == "save as":
            clmhost.write(words, text)
        elif block["language"] == "sh" and mark != "not run":
            printed = clmhost.shell(text)
            assert mark != "prints" or words in printed, text + printed
        elif named := FILE_NAME.match(text):
            clmhost.write(named[1], text)


def test_the_reference_of_keys_is_what_describe_prints(clmhost):
    tables = clmhost("describe", "--markdown").stdout
    marked = f"<!-- clmhost describe --markdown -->\n{tables}\n<!-- end -->"
    assert marked in page("docs/configuration.md"), "run tests/cli/update_keys.py"


def test_every_field_column_and_file_of_a_result_is_documented(clmhost):
    result = clmhost.json("--plugin", "ripple", "--out", "out", stop__max_evaluations=500)
    out = clmhost.folder / "out"
    columns = (out / "trace.csv").read_text().splitlines()[0].split(",")
    names = [*result, *result["minima"][0], *columns, *(path.name for path in out.glob("[!.]*"))]
    assert [name for name in names if f"`{name}`" not in page("docs/results.md")] == []


def anchors(path):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", path.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    broken = []
    for name in PAGES:
        prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page(name)))
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            target = (ROOT / name).parent / file if file else ROOT / name
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((name, file, anchor))
    assert broken == []
    assert [name for name in PAGES[1:] if f"({name}" not in page("README.md")] == []
