"""The released path of `experiment.solver_choice`."""

from ae4bv_bench.experiment.solver_choice import with_solver_settled as with_solver_settled
