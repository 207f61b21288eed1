"""Let a chapter run on where a package is missing, as cvxpy is in a browser."""

from importlib.util import find_spec


def available(package: str) -> bool:
    """Return whether ``package`` is installed, and tell the reader if it is not."""
    if find_spec(package) is not None:
        return True
    print(
        f"This cell needs {package}, which is not available here, so it was skipped. "
        "It runs in a local copy of the book (make lab); the other cells do not depend on it."
    )
    return False
