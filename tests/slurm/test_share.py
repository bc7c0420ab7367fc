"""All jobs together keep to half of the controller's table."""

from slurm.answers import sweep
from slurm.server import slowly

SETTINGS = "MaxJobCount=12\nMinJobAge=2\n"


def test_jobs_leave_half_of_the_table_to_others(start_server, cluster):
    server = start_server("--slurm-partition", "held")
    jobs = [server.submit(sweep(5)) for _ in range(3)]

    def phases():
        return {job: server.job(job)["progress"]["phase"] for job in jobs}
    slowly(lambda: sum("PartitionDown" in phase for phase in phases().values()) == 2, "two jobs")
    (last,) = slowly(lambda: [job for job, phase in phases().items() if "MaxJobCount" in phase],
                     "the third to wait")
    assert len(cluster.tasks()) == 6 and len(server.calls("sbatch")) == 2
    other = cluster.run("sbatch", "--parsable", "--partition=held", "--array=0-4", "--mem=10M",
                        "--output=/dev/null", "--wrap=true").strip()
    cluster.run("scancel", other)

    for job in jobs:
        if job != last:
            server.post(f"/v1/jobs/{job}/cancel").expect(200)
    slowly(lambda: cluster.queue(last), "the third job's turn")
    assert len(cluster.tasks("fano-")) <= 6
    server.post(f"/v1/jobs/{last}/cancel").expect(200)
