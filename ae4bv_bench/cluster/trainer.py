"""Ray Train's trainer without the helper actors that we never use. Each costs seconds to start."""

from typing import Any

from ray._private.services import get_webui_url_from_internal_kv
from ray.train.v2._internal.callbacks.datasets import DatasetsCallback
from ray.train.v2._internal.callbacks.placement_group_callback import PlacementGroupCleanerCallback
from ray.train.v2.torch.torch_trainer import TorchTrainer


class LeanTrainer(TorchTrainer):
    def _create_default_callbacks(self) -> list[Any]:
        # Examples travel through the object store, and not as Ray Data's datasets.
        unused: tuple[type, ...] = (DatasetsCallback,)
        if not get_webui_url_from_internal_kv():
            unused += (PlacementGroupCleanerCallback,)  # It does nothing without the dashboard.
        return [own for own in super()._create_default_callbacks() if not isinstance(own, unused)]
