"""`python -m benchmarks` runs the command in `main.py`."""

from benchmarks.main import main
from lpx.cli.blas import keep_blas_on_one_thread

if __name__ == "__main__":
    # Before NumPy loads: a second BLAS thread would add its waiting to the CPU times.
    keep_blas_on_one_thread()
    main(prog_name="python -m benchmarks")
