"""Have `viprchk` judge lpx's certificates.

    python -m benchmarks.certificates INSTANCES [--viprchk COMMAND] [--sets ...] [--names ...]

`viprchk` comes from the scipopt/vipr repository. The exit code is 1 unless it accepts every
certificate, and each one states the reference answer.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.instances import Instance, load_instances


def judge(instance: Instance, viprchk: str, certificate: Path, time_limit: str) -> str:
    certificate.unlink(missing_ok=True)
    solve = [sys.executable, "-m", "lpx", "solve", str(instance.path), "--time-limit", time_limit]
    solved = subprocess.run([*solve, "--certificate", certificate], capture_output=True)
    if not certificate.exists():
        return f"no certificate (exit code {solved.returncode})"
    checked = subprocess.run([viprchk, certificate], capture_output=True, text=True)
    if checked.returncode:
        return "refused"
    claim = "infeasibility"
    if instance.objective is not None:
        claim = f"optimal value range [{instance.objective}, {instance.objective}]"
    return "accepted" if f"Successfully verified {claim}." in checked.stdout else "wrong claim"


def main() -> None:
    parser = argparse.ArgumentParser(description="Have viprchk judge lpx's certificates.")
    parser.add_argument("instances")
    parser.add_argument("--viprchk", default="viprchk")
    parser.add_argument("--sets", nargs="+", default=["netlib", "infeasible"])
    parser.add_argument("--names", nargs="+", default=[])
    parser.add_argument("--time-limit", default="60")
    arguments = parser.parse_args()
    verdicts = []
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder) / "certificate.vipr"
        for instance in load_instances(arguments.instances, arguments.sets, arguments.names):
            verdicts.append(judge(instance, arguments.viprchk, certificate, arguments.time_limit))
            size = certificate.stat().st_size if certificate.exists() else 0
            print(f"{instance.name:<12} {size / 1e6:8.2f} MB  {verdicts[-1]}", flush=True)
    print(f"viprchk accepted {verdicts.count('accepted')} of {len(verdicts)}")
    sys.exit(set(verdicts) != {"accepted"})


if __name__ == "__main__":
    main()
