import time


def wait_for(condition, what="the condition", timeout=120, interval=0.02):
    """Return condition()'s first true value. The timeout only ends a test that has hung.

    In a long wait the interval grows up to tenfold, since looking takes processor time from the
    work that is awaited."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < timeout, f"still waiting for {what} after {timeout} s"
        time.sleep(interval * min(1 + 2 * waited, 10))
    return value
