from contextlib import ExitStack

import pytest

from slurm.cluster import Cluster
from slurm.server import Server, slowly


@pytest.fixture(scope="module")
def cluster(request):
    """One for all the tests of a file, which may set the CORES of each node and SETTINGS."""
    with Cluster(cores=getattr(request.module, "CORES", 1),
                 settings=getattr(request.module, "SETTINGS", "")) as running:
        yield running


@pytest.fixture
def start_server(cluster, tmp_path):
    """start_server(*arguments) gives a daemon. Its jobs must all have left Slurm in the end."""
    servers = []
    with ExitStack() as stack:
        def start(*arguments, folder="server"):
            place = tmp_path / str(len(servers)) / folder
            servers.append(stack.enter_context(Server(place, cluster, *arguments)))
            return servers[-1]

        yield start
        try:
            slowly(lambda: not cluster.queue(), "an empty queue", 30)
        finally:
            for server in servers:  # shown if the test has failed
                for log in server.data.glob("jobs/*/*/log"):
                    print(log.read_text()[-4000:])
            print(cluster.logs())
            cluster.run("scancel", "--me", check=False)
