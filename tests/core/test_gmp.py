"""The search for GMP's routines. The kernels' own tests call them."""

import subprocess
import sys

from tests.support.command import ROOT, SAMPLES

# The extension module is said to be a library that has no GMP.
WITHOUT_GMP = """
import gmpy2, numpy.linalg
gmpy2.gmpy2.__file__ = numpy.linalg._umath_linalg.__file__
from lpx.cli.main import main
main()
"""


def test_a_gmpy2_that_hides_gmp_is_named_as_the_cause():
    command = [sys.executable, "-c", WITHOUT_GMP, "solve", SAMPLES / "bakery.mps"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert run.returncode == 5 and "this gmpy2 does not give access to GMP" in run.stderr
    assert "bug in lpx" not in run.stderr
