"""What `make demo` runs: start a daemon, solve the gold example through it, and stop it.

    demo.py FANOD FOLDER
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import fano

SPEC = Path(__file__).with_name("gold-slit.json")
READY = "listening on "


def show(url: str, folder: Path) -> None:
    print(f"fanod is listening on {url}; submitting examples/{SPEC.name}", flush=True)
    result = fano.Client(url).run(SPEC)
    print(f"\n{result.table()}\n\nThe fields, as VTK files for ParaView:")
    for mode in result.resonances:
        print(f"  {result.download(mode, folder / f'mode-{mode.index}.vtu')}")


def main(fanod: str, folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    log_path = folder / "fanod.log"
    with tempfile.TemporaryDirectory() as data, open(log_path, "w") as log, subprocess.Popen(
            [fanod, "--data", data, "--listen", "127.0.0.1:0"],
            stdout=subprocess.PIPE, stderr=log, text=True) as daemon:
        try:
            line = daemon.stdout.readline() if daemon.stdout else ""
            if not line.startswith(READY):
                print(f"fanod did not start:\n{log_path.read_text()}", file=sys.stderr)
                return 1
            show(line[len(READY):].strip(), folder)
        except fano.FanoError as error:
            print(f"{error}\nThe daemon's log is {log_path}.", file=sys.stderr)
            return 1
        finally:
            daemon.terminate()
    print(f"\nThe daemon has stopped. For the web page, run {fanod} and open the address shown.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
