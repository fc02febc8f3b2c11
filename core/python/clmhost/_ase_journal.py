"""What a search with a calculator has paid for. A resumed search goes through its steps again, and
takes their outcomes from here."""

import json
import os
import pathlib
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import ase.io
from ase import Atoms

from ._arguments import Path

FORMAT = 1
Record = dict[str, Any]


class Journal:
    """The file journal.jsonl has a heading, and then a line for each call and each proposal."""

    def __init__(self, out: Path | None, resume: bool, overwrite: bool, run: Record, start: Any,
                 seed: int | None, drawn_seed: int) -> None:
        if (resume or overwrite) and out is None:
            raise ValueError(f"{'resume' if resume else 'overwrite'}=True needs out, a folder")
        if resume and overwrite:
            raise ValueError("resume and overwrite exclude each other")
        self._saved: dict[str, list[Record]] = defaultdict(list)
        self._used: Counter[str] = Counter()
        self._path = None if out is None else pathlib.Path(out).expanduser() / "journal.jsonl"
        heading = {"format": FORMAT, "seed": drawn_seed if seed is None else seed, "start": start,
                   **run}
        if self._path and self._path.exists() and not overwrite:
            if not resume:
                raise ValueError(f"{self._path.parent} holds a search already; give resume=True to "
                                 "go on with it, or overwrite=True")
            heading = self._read(self._path, run if seed is None else {**run, "seed": seed})
        elif self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._replace(self._path, lambda path: path.write_text(json.dumps(heading) + "\n"))
        self.seed: int = heading["seed"]
        self.start: Any = heading["start"]

    @staticmethod
    def _replace(path: pathlib.Path, write: Callable[[pathlib.Path], object]) -> None:
        draft = path.with_name("." + path.name)
        write(draft)
        os.replace(draft, path)

    def _read(self, path: pathlib.Path, run: Record) -> Record:
        data = path.read_bytes()
        whole = data[:data.rfind(b"\n") + 1]  # a crash may have cut the last line short
        try:
            heading, *records = map(json.loads, whole.splitlines())
            if heading["format"] != FORMAT:
                raise ValueError(f"its format is {heading['format']}, not {FORMAT}")
            for record in records:
                self._saved[record["kind"]].append(record)
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{path} cannot be read: {error}") from None
        for name, value in run.items():
            if heading.get(name) != value:
                raise ValueError(f"{path} is from a different search: its {name!r} differs")
        os.truncate(path, len(whole))
        return dict(heading)

    def count(self, kind: str) -> int:
        """How many of that kind the search has had so far."""
        return self._used[kind]

    def saved(self, kind: str) -> list[Record]:
        """Those that were in the file at the start."""
        return self._saved[kind]

    def has_more(self, kind: str) -> bool:
        return self._used[kind] < len(self._saved[kind])

    def once(self, kind: str, work: Callable[[], Record]) -> Record:
        """The next record of that kind: the saved one, or else what `work` gives."""
        if self.has_more(kind):
            record = self._saved[kind][self._used[kind]]
        else:
            record = {"kind": kind, **work()}
            if self._path:
                with self._path.open("a") as file:
                    file.write(json.dumps(record) + "\n")
        self._used[kind] += 1
        return record

    def write_minima(self, found: list[Atoms]) -> None:
        if not self._path:
            return
        # ASE 3.22 writes FixAtoms only if it is asked for that column.
        columns = ["symbols", "positions", *sorted({*found[0].arrays} - {"numbers", "positions"}),
                   *["move_mask"] * bool(found[0].constraints)]
        for name, frames in (("best.xyz", found[:1]), ("minima.xyz", found)):
            self._replace(self._path.with_name(name),
                          lambda path: ase.io.write(path, frames, format="extxyz", columns=columns))
