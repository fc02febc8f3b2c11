"""The shape of the source, as docs/architecture.md describes it."""

import re
from graphlib import TopologicalSorter

from conftest import ROOT

CORE = ROOT / "core"
# A folder imports from those of a later line. Front ends serve the command line too.
LAYERS = [["cli", "python"], ["daemon"], ["check", "report", "ranks"], ["process"], ["library"],
          ["run"], ["search"], ["strategy"], ["clm", "local"], ["problem"], ["config", "table"],
          ["base"]]
DEPTH = {folder: depth for depth, layer in enumerate(LAYERS) for folder in layer}
SOURCES = sorted(CORE.glob("*/*.[ch]"))


def imports(path):
    return [name for name in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE)
            if (CORE / name).exists()]


def test_imports_point_down():
    upwards = [(path.name, name) for path in SOURCES for name in imports(path)
               if not name.startswith(path.parent.name + "/")
               and DEPTH[name.split("/")[0]] <= DEPTH[path.parent.name]]
    assert upwards == []


def test_no_files_need_each_other():
    """A source file and its header are one."""
    needs = {}
    for path in SOURCES:
        unit = f"{path.parent.name}/{path.stem}"
        needs.setdefault(unit, set()).update({name[:-2] for name in imports(path)} - {unit})
    assert len(list(TopologicalSorter(needs).static_order())) == len(needs)


def test_plugins_import_nothing_of_the_core():
    sources = list((ROOT / "plugins").rglob("*.[ch]"))
    assert sources and [path.name for path in sources if imports(path)] == []


def test_below_the_process_nothing_prints_exits_or_handles_signals():
    owner = re.compile(
        r"\b(stdout|stderr)\s*[,)]|\b(printf|puts|_?exit|sigaction|signal|setlocale)\(")
    assert [path.name for path in SOURCES if DEPTH[path.parent.name] > DEPTH["process"]
            and owner.search(path.read_text())] == []
