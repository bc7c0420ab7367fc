"""Progress on standard error: one line rewritten in a terminal or notebook, few lines in a log."""

from __future__ import annotations

import sys

BAR_WIDTH = 24


class Progress:
    def __init__(self, label: str, enabled: bool) -> None:
        self.label = "".join(c if c.isprintable() else " " for c in label)[:32]
        self.enabled = enabled
        self._live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._width = 0
        self._logged: tuple[str, int] | None = None

    def show(self, state: str, fraction: float, phase: str) -> None:
        if not self.enabled:
            return
        status = f"{fraction:4.0%} {phase if state == 'running' and phase else state}"
        if self._live:
            bar = "#" * round(BAR_WIDTH * fraction)
            line = f"{self.label} [{bar:.<{BAR_WIDTH}}] {status}"
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
        elif (step := (state, int(10 * fraction))) != self._logged:
            self._logged = step
            print(f"{self.label}: {status}", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._width:
            print(file=sys.stderr)
