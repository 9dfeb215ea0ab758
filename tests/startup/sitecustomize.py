"""Every Python process that a test starts runs this first."""

import atexit
import gc

# Collecting garbage takes a quarter of the time of importing Ray, PyTorch and MLflow.
gc.set_threshold(50_000, 20, 20)
# With those loaded, the last collection takes another second.
atexit.register(gc.freeze)
