import time


def wait_for(condition, what="the condition", timeout=120, interval=0.02):
    """Return condition()'s first true value. The timeout only ends a test that has hung."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting for {what} after {timeout} s"
        time.sleep(interval)
    return value
