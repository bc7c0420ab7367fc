"""Solving with no server, through the `fano` program."""

from __future__ import annotations

import json
import math
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from .errors import JobFailed, Json, ProgramError, warn
from .folder import Folder
from .part import Part
from .program import find, run
from .progress import Progress
from .result import Result
from .spec import File, Spec, load_spec, material_request, permittivities

QUIET_SECONDS = 1  # a job that ends sooner shows no progress


def solve(spec: Spec, *, out: File | None = None, threads: int | None = None,
          timeout: float | None = None, progress: bool = True,
          program: File | None = None) -> Result:
    """Solve a spec on this machine. Raises SpecError, JobFailed, ProgramError or TimeoutError.

    The fields are kept for as long as the result is, or for good in the folder `out`, which
    `open_result` reads. Ctrl-C stops the solver; the same call with `out` goes on from there.
    `threads` is by default every core.
    """
    request, command = load_spec(spec), find(program)
    name = request.get("name") if isinstance(request.get("name"), str) else None
    folder = Folder(out, command)
    arguments = ["solve", "-", "--json", "--fields=none", f"--out={folder.path}",
                 *([] if threads is None else [f"--threads={threads}"])]
    started, stale = time.monotonic(), folder.progress()
    with closing(Progress(name or "fano", progress)) as bar:
        def watch() -> None:
            seconds = time.monotonic() - started
            if seconds >= (math.inf if timeout is None else timeout):
                raise TimeoutError(f"the job was stopped after {timeout} s")
            if seconds >= QUIET_SECONDS and (state := folder.progress()) not in ({}, stale):
                bar.show("running", state["fraction"], state["phase"])

        try:
            run(command, arguments, request, watch)
        except BaseException as error:
            if folder.temporary:
                folder.discard()
            elif isinstance(error, (KeyboardInterrupt, TimeoutError)):
                print(f"\nThe finished points are kept in {folder.path}. The same call goes on "
                      "from them.", file=sys.stderr)
            if isinstance(error, ProgramError) and error.code != "no_program":
                raise JobFailed(error.problem) from None
            raise
        if time.monotonic() - started >= QUIET_SECONDS:
            bar.show("succeeded", 1, "")
    result = Result(folder.read(), folder=folder)
    for warning in result.warnings:
        warn(f"{name}: {warning['detail']}" if name else warning["detail"])
    return result


def open_result(path: File, *, partial: bool = False, program: File | None = None) -> Result:
    """The result in a folder of `solve(out=)` or `fano solve --out`, or a job folder, with its
    fields. A lone JSON file opens too, and has none.

    With `partial`, a job that was interrupted or still runs gives the points that it has finished.
    """
    path = Path(path).expanduser()
    if path.name == "result.json" and path.is_file():
        path = path.parent
    folder = Folder(path, program) if path.is_dir() else None
    try:
        raw = folder.read(partial) if folder else json.loads(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} holds no result of Fano's: {error}") from None
    if not isinstance(raw, dict) or "spec" not in raw:
        raise ValueError(f"{path} holds no result of Fano's")
    return Result(raw, folder=folder)


def validate(spec: Spec, *, program: File | None = None) -> Json:
    """The resolved `spec`, its `warnings`, `fits` and an `estimate` of its cost; or SpecError."""
    return dict(json.loads(run(find(program), ["validate", "-"], load_spec(spec))))


def permittivity(material: str | Mapping[str, Any] | Part, wavelengths: Iterable[float],
                 length_unit: str, *, program: File | None = None) -> list[complex]:
    """ε of a built-in material such as "Au", or of one as a spec gives it, at each wavelength."""
    request = material_request(material, wavelengths, length_unit)
    return permittivities(json.loads(run(find(program), ["material", "-"], request)))
