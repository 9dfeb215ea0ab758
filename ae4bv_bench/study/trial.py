"""The released path of `validation.trial`."""

from ae4bv_bench.validation.trial import Trial as Trial
from ae4bv_bench.validation.trial import cut_options as cut_options
from ae4bv_bench.validation.trial import network_settings as network_settings
from ae4bv_bench.validation.trial import score as score
