"""The released path of `validation.race`."""

from ae4bv_bench.validation.confidence import cautious_gap as cautious_gap
from ae4bv_bench.validation.confidence import share_lower_bound as share_lower_bound
from ae4bv_bench.validation.outcome import NO_ANSWER_GAP as NO_ANSWER_GAP
from ae4bv_bench.validation.outcome import Evaluate as Evaluate
from ae4bv_bench.validation.outcome import Outcome as Outcome
from ae4bv_bench.validation.race import CONTENDERS as CONTENDERS
from ae4bv_bench.validation.race import WORTHWHILE_SPEEDUP as WORTHWHILE_SPEEDUP
from ae4bv_bench.validation.race import Candidate as Candidate
from ae4bv_bench.validation.race import Selection as Selection
