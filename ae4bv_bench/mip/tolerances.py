"""How far a point may miss a bound or a row."""

import numpy as np

TOLERANCE = 1e-6
INTEGER_TOLERANCE = 1e-5
# The relative error of a continuous value that comes from a solver.
PRECISION = 1e-9
# What double precision loses in adding up a row: 1e-6 where its terms reach 2e9.
ROUNDING = 2 * float(np.finfo(float).eps)
# A row whose coefficients are all smaller than this gets less tolerance, in proportion.
SMALL_ROW = 1e-3
