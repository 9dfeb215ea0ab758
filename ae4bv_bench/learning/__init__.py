"""From past optima to cuts. Only `autoencoder` and `training` import torch."""
