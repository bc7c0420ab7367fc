"""The folder of `fano solve --out`, or a job folder, as the source of a result's fields."""

from __future__ import annotations

import json
import os
import re
import shutil
import tempfile
import weakref
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import program
from .errors import Json, ProgramError
from .spec import File

HIDDEN = ".fano"
FIELD_FILE = re.compile(r"points/(\d+)/(?:\w+/(\d+)|field)\.(\w+)")


def _remove(path: Path, owner: int) -> None:
    if os.getpid() == owner:  # and not in a fork of it
        shutil.rmtree(path, ignore_errors=True)


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None


class Folder:
    """With no `path` it is a temporary one, which lasts as long as this object."""

    def __init__(self, path: File | None, given_program: File | None) -> None:
        self.program = given_program
        self.temporary = path is None
        if path is None:
            path = tempfile.mkdtemp(prefix="fano-")
            self.discard = weakref.finalize(self, _remove, Path(path), os.getpid())
        self.path = Path(path).expanduser().absolute()
        self._held: tuple[int, bytes | None] | None = None

    @property
    def job_folder(self) -> Path:
        return self.path / HIDDEN if (self.path / HIDDEN).is_dir() else self.path

    @property
    def has_job(self) -> bool:
        return (self.job_folder / "parts").is_dir() and (self.job_folder / "spec.json").is_file()

    def _identity(self) -> tuple[int, bytes | None]:
        """It changes when another job is solved here."""
        spec = _read(self.job_folder / "spec.json") if self.has_job else None
        return zlib.crc32(spec or b""), _read(self.job_folder / "status.json")

    def read(self, partial: bool = False) -> Json:
        """The result. From then on, `fetch` gives only this job's files."""
        self._held = self._identity()
        succeeded = json.loads(self._held[1] or "{}").get("state") == "succeeded"
        if self.has_job and not succeeded:
            # Any result.json beside it is that of an earlier job.
            if not partial:
                raise ProgramError({"code": "no_result", "detail": (
                    f"The job in {self.path} has not finished. Solve it again with the same `out` "
                    "to go on, or pass partial=True for the points so far.")})
            return dict(json.loads(self._run("partial", str(self.path), "json")))
        return dict(json.loads((self.path / "result.json").read_bytes()))

    def progress(self) -> Json:
        """Of a running `fano solve`. It is written unsynced, so a crash may leave it broken."""
        try:
            return dict(json.loads((self.path / HIDDEN / "progress.json").read_bytes()))
        except (OSError, ValueError):
            return {}

    def fetch(self, name: str, *, query: Mapping[str, str] | None = None) -> bytes:
        """A field is made afresh. Failing that, a file that `fano solve` wrote for it will do."""
        self._check_held()
        asked = FIELD_FILE.fullmatch(name)
        stored = None if query else _read(self.path / name)
        if not asked or not self.has_job:
            if stored is None:
                raise ProgramError({"code": "not_found", "detail": (
                    f"{self.path} holds no such {name}, and no {HIDDEN} folder to make it from.")})
            return stored
        options = [f"--{option}={value}" for option, value in (query or {}).items()]
        try:
            return self._run("render", str(self.path), asked[1], asked[2] or "field", asked[3],
                             *options)
        except ProgramError as error:
            if error.code != "no_program" or stored is None:
                raise
            return stored

    def copy(self, to: File) -> Path:
        self._check_held()
        target = Path(to).expanduser()
        if target.exists() and any(target.iterdir()):
            raise FileExistsError(f"{target} is not empty")
        target.mkdir(parents=True, exist_ok=True)
        for name in ("result.json", "result.csv", "plot.svg"):
            if (self.path / name).is_file():
                shutil.copyfile(self.path / name, target / name)
        if (self.path / "points").is_dir():
            shutil.copytree(self.path / "points", target / "points")
        if self.has_job:
            shutil.copytree(self.job_folder, target / HIDDEN)
        return target

    def _check_held(self) -> None:
        if not self.path.is_dir():
            raise ProgramError({"code": "not_found", "detail": f"{self.path} has been removed."})
        spec, status = self._identity()
        if self._held and (spec != self._held[0] or self._held[1] not in (None, status)):
            raise ProgramError({"code": "not_found", "detail": (
                f"Another job has since been solved in {self.path}, so these fields are gone.")})

    def _run(self, *arguments: str) -> bytes:
        return program.run(program.find(self.program), arguments)

    def __getstate__(self) -> dict[str, Any]:
        """A temporary folder travels with its pickle, as from a worker of a process pool."""
        files = [path for path in self.path.rglob("*") if path.is_file()] if self.temporary else []
        return {"path": None if self.temporary else self.path, "program": self.program,
                "held": self._held,
                "files": {str(path.relative_to(self.path)): path.read_bytes() for path in files}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Folder.__init__(self, state["path"], state["program"])
        self._held = state["held"]
        for name, content in state["files"].items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_bytes(content)
