"""What a predictor's `fit` is handed: examples, a time budget, and a way to train PyTorch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile
from time import perf_counter
from typing import TYPE_CHECKING

from ae4bv_bench.history.fitted import Weights
from ae4bv_bench.predictors.training_set import EXAMPLES_A_SAMPLE, Example, TrainingSet

if TYPE_CHECKING:
    import torch


@dataclass
class Training:
    """One worker's part of a training run.

    Attributes:
        seconds: How long training may take.
        seed: The same for all workers.
        device: Where PyTorch is to compute.
        most_passes: Beyond so many, a network only learns its samples by heart.
    """

    data: TrainingSet
    seconds: float
    seed: int = 0
    rank: int = 0
    workers: int = 1
    device: str = "cpu"
    losses: list[float] = field(default_factory=list)
    most_passes: int = 40
    # Examples on which `descend` follows the loss, and what it found, by the place in `losses`.
    held_out: Sequence[Example] = ()
    validation_losses: dict[int, float] = field(default_factory=dict)

    def examples(self) -> Iterator[Example]:
        """One pass over all samples, for a predictor that needs no gradients."""
        deadline = perf_counter() + self.seconds
        once = islice(self.data.stream(self.seed), EXAMPLES_A_SAMPLE * len(self.data.train))
        yield from islice(once, 1)
        yield from takewhile(lambda _: perf_counter() < deadline, once)

    def descend(
        self,
        network: "torch.nn.Module",
        loss_of: Callable[[Example], "torch.Tensor"],
        learning_rate: float,
    ) -> Weights:
        """Train with AdamW on all workers, one example a step. Returns the network's state."""
        from ae4bv_bench.predictors.descent import descend

        steps = self.most_passes * EXAMPLES_A_SAMPLE * len(self.data.train) / self.workers
        stream = self.data.stream(self.seed, self.rank, self.workers)
        losses, validation = descend(
            network.to(self.device), loss_of, learning_rate, stream, self.seconds, steps,
            self.workers, self.held_out,
        )  # fmt: skip
        self.validation_losses |= {len(self.losses) + at: loss for at, loss in validation.items()}
        self.losses += losses
        return {name: value.cpu().numpy() for name, value in network.state_dict().items()}
