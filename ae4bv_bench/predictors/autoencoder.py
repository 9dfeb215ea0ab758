"""The AE4BV network: a deep encoder, and one linear layer as the decoder."""

from torch import Tensor, nn

from ae4bv_bench.predictors.network_settings import NetworkSettings


class Autoencoder(nn.Module):
    def __init__(self, bits: int, settings: NetworkSettings) -> None:
        super().__init__()
        self.skip = settings.skip
        self.blocks = nn.ModuleList(
            nn.Sequential(
                nn.Linear(bits, width),
                nn.LeakyReLU(),
                nn.Dropout(settings.dropout),
                nn.Linear(width, bits),
                nn.LeakyReLU(),
            )
            for width in settings.widths
        )
        # More coordinates than bits would add columns to the MIP and tell nothing more.
        latent = min(settings.latent, bits)
        self.to_latent = nn.Linear(bits, latent)
        self.rectify = nn.LeakyReLU() if settings.rectified else nn.Identity()
        self.decoder = nn.Linear(latent, bits)

    def encode(self, vectors: Tensor) -> Tensor:
        hidden = 2 * vectors - 1
        for block in self.blocks:
            hidden = hidden + block(hidden) if self.skip else block(hidden)
        codes: Tensor = self.rectify(self.to_latent(hidden))
        return codes

    def forward(self, vectors: Tensor) -> Tensor:
        logits: Tensor = self.decoder(self.encode(vectors))
        return logits
