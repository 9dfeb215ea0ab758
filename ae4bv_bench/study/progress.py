"""The released path of `tracking.progress`."""

from ae4bv_bench.tracking.progress import console as console
from ae4bv_bench.tracking.progress import progress as progress
from ae4bv_bench.tracking.progress import say as say
from ae4bv_bench.tracking.progress import time_left as time_left
