"""The released path of `pipeline.provenance`."""

from ae4bv_bench.pipeline.provenance import public_settings as public_settings
from ae4bv_bench.pipeline.provenance import study_record as study_record
