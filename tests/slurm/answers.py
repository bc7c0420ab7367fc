"""Small jobs that split, and what it means for two results to agree."""

from functools import cache

from support import solve
from support.specs import quick


def sweep(values):
    """Splits into as many parts as it has values."""
    return quick(sweep={"pointer": "/geometry/layers/0/thickness",
                        "values": [1 + 0.01 * i for i in range(values)]})


@cache
def solved_locally(values):
    return solve(sweep(values), "--threads", 1)


def assert_same_points(result, local):
    """The same modes in the same bands, within the errors that the two results state."""
    assert len(result["points"]) == len(local["points"])
    assert any(point["resonances"] for point in local["points"])
    for index, (point, expected) in enumerate(zip(result["points"], local["points"])):
        for member in ("kappa", "parameter", "complete"):
            assert point[member] == expected[member], (index, member)
        bands = [[mode["band"] for mode in each["resonances"]] for each in (point, expected)]
        assert bands[0] == bands[1] and None not in bands[0], index
        for mode, other in zip(point["resonances"], expected["resonances"]):
            for part in ("re", "im"):
                allowed = mode["error"][part] + other["error"][part]
                assert abs(mode["k"][part] - other["k"][part]) <= allowed, (index, mode, other)
