"""The test cluster keeps to itself."""

import os
from pathlib import Path

from slurm.cluster import Cluster, descendants
from support import wait_for

LISTENING, LOOPBACK = "0A", "0100007F"


def listening_addresses(pid):
    own = {os.path.realpath(link).rpartition("/")[2] for link in Path(f"/proc/{pid}/fd").iterdir()}
    rows = [line.split() for table in Path("/proc/net").glob("tcp*")
            for line in table.read_text().splitlines()[1:]]
    return {row[1].partition(":")[0] for row in rows
            if row[3] == LISTENING and f"socket:[{row[9]}]" in own}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_it_listens_on_loopback_and_leaves_nothing_behind():
    before = set(descendants(os.getpid()))
    with Cluster() as cluster:
        for name in ("controller", "node1", "node2"):
            assert listening_addresses(cluster.daemons[name].pid) == {LOOPBACK}
        cluster.run("sbatch", f"--chdir={cluster.folder}", "--mem=100M", "--nodelist=node1",
                    "--wrap=touch begun; exec sleep 300")
        wait_for((cluster.folder / "begun").exists, "the task")
        assert cluster.steps("node1")
        started = set(descendants(os.getpid())) - before
    wait_for(lambda: not any(map(is_running, started)), "its processes to end", 30)
    assert not cluster.folder.exists()
