"""Have `viprchk` judge lpx's certificates.

    python -m benchmarks.certificates INSTANCES [--viprchk COMMAND] [--sets ...] [--names ...]

`viprchk` is a release build from the scipopt/vipr repository. The exit code is 1 unless it accepts
every certificate, and each one states the reference answer.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.instances import Instance, load_instances


def write_certificates(instances: list[Instance], folder: Path, time_limit: str) -> None:
    solve = [sys.executable, "-m", "lpx", "solve", *(str(each.path) for each in instances)]
    options = ["--quiet", "--time-limit", time_limit, "--certificate", f"{folder}/"]
    subprocess.run([*solve, *options], stdout=subprocess.DEVNULL)


def judge(instance: Instance, viprchk: str, certificate: Path) -> str:
    if not certificate.exists():
        return "no certificate"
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
    # A batch for each set, since two sets may have a name in common.
    for name in arguments.sets:
        instances = load_instances(arguments.instances, [name], arguments.names)
        with tempfile.TemporaryDirectory() as folder:
            if instances:
                write_certificates(instances, Path(folder), arguments.time_limit)
            for instance in instances:
                certificate = Path(folder) / f"{instance.name}.vipr"
                verdicts.append(judge(instance, arguments.viprchk, certificate))
                size = certificate.stat().st_size if certificate.exists() else 0
                print(f"{instance.name:<12} {size / 1e6:8.2f} MB  {verdicts[-1]}", flush=True)
    print(f"viprchk accepted {verdicts.count('accepted')} of {len(verdicts)}")
    sys.exit(set(verdicts) != {"accepted"})


if __name__ == "__main__":
    main()
