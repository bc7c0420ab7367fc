"""A real `fanod` on a free loopback port."""

import os
import select
import signal
import subprocess
from pathlib import Path

from .http import Http
from .paths import FANOD

READY = "listening on "


class Daemon(Http):
    """Keeps its data in FOLDER/data and its standard error in FOLDER/fanod.log.

    It can be stopped or killed and then started again, on a new port unless `listen` names one.
    As a context manager it starts, and must exit cleanly at the end if it still runs.
    """

    def __init__(self, folder, *arguments, env=None, program=FANOD, listen="127.0.0.1:0"):
        super().__init__(None)
        self.data = Path(folder) / "data"
        self.log_path = Path(folder) / "fanod.log"
        self.arguments = [str(argument) for argument in arguments]
        self.env = env or {}
        self.program = program
        self.listen = listen
        self.process = None

    def start(self, **options):
        """Return once it listens. `options` go to Popen."""
        command = [self.program, "--data", self.data, "--listen", self.listen, *self.arguments]
        with open(self.log_path, "ab") as log:
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log, text=True,
                env={**os.environ, **self.env}, **options)
        ready = select.select([self.process.stdout], [], [], 120)[0]
        line = self.process.stdout.readline() if ready else ""
        if not line.startswith(READY):
            self.kill()
            raise AssertionError(f"fanod did not start: {line}{self.log}")
        self.url = line[len(READY):].strip()
        return self

    def stop(self, signum=signal.SIGTERM):
        """Signal it and return its exit status."""
        process, self.process = self.process, None
        with process:
            process.send_signal(signum)
            try:
                return process.wait(120)
            finally:
                process.kill()

    def kill(self):
        return self.stop(signal.SIGKILL)

    def add_token(self, name, admin=False):
        command = [self.program, "token", "add", name, *["--admin"] * admin, "--data", self.data]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def __enter__(self):
        return self if self.process else self.start()

    def __exit__(self, *_):
        if self.process:
            assert self.stop() == 0, self.log
