"""The shape of an autoencoder and how it is trained."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from ae4bv_bench._plumbing.settings import Settings, later_switch


class NetworkSettings(Settings):
    latent: PositiveInt = 6
    # Each width is one block of two hidden layers: down to the width and back up.
    widths: tuple[PositiveInt, ...] = (20, 40, 120, 180)
    skip: bool = True
    dropout: float = Field(default=0.2, ge=0, lt=1)
    epochs: PositiveInt = 250
    batch_size: PositiveInt = 64
    learning_rate: PositiveFloat = 3e-3
    one_cycle: bool = True
    margin: NonNegativeFloat = 0.0
    # As in the authors' script: h passes through a LeakyReLU, and the decoder starts near zero.
    rectified: bool = later_switch()


PAPER_NETWORK = NetworkSettings(latent=20)
SMALL_NETWORK = NetworkSettings(latent=3)
