"""The released path of `validation.scoring`."""

from ae4bv_bench.validation.scoring import LocalEvaluator as LocalEvaluator
from ae4bv_bench.validation.scoring import outcome_of as outcome_of
