"""What must be the same on both ends for a job to travel: the versions of Python and of lpx.

Two builds of lpx can share a version number, so its source counts too.
"""

import hashlib
import sys
from pathlib import Path


def _fingerprint() -> str:
    digest, package = hashlib.sha256(), Path(__file__).parents[2]
    for path in sorted(package.rglob("*.py")):
        digest.update(path.read_bytes())
    return f"lpx {digest.hexdigest()[:8]} on Python {sys.version_info[0]}.{sys.version_info[1]}"


FINGERPRINT = _fingerprint()
