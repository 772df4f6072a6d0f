"""The tolerances of the simplex method in doubles, for data of size about one."""

# Violations and reduced costs below these count as zero.
PRIMAL_TOLERANCE = 1e-8
DUAL_TOLERANCE = 1e-9
# Threshold pivoting in the LU factors. Below this, the factors of a long chain of states grow until
# the ratio test goes wrong.
LU_THRESHOLD = 0.5
# Data are clipped to this size, whose square is still a double.
HUGE = 1e120
