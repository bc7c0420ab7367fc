import os
import subprocess


def run(*command, env=None, status=0, **options):
    """The standard output of a command, which must end with `status`. `env` adds variables."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=1800,
                          env={**os.environ, **{k: str(v) for k, v in (env or {}).items()}},
                          **options)
    assert done.returncode == status, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout if status == 0 else done.stdout + done.stderr
