"""The optimiser of the networks' matrices."""

import torch


class Muon(torch.optim.Optimizer):
    """Momentum with orthogonalised steps. PyTorch's own works in bfloat16, slow on most CPUs."""

    def __init__(self, weights: list[torch.Tensor], lr: float, weight_decay: float) -> None:
        super().__init__(weights, {"lr": lr, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self) -> None:
        group = self.param_groups[0]
        for weight in group["params"]:
            gradient = weight.grad.flatten(1)
            momentum = self.state[weight].setdefault("momentum", torch.zeros_like(gradient))
            step = gradient.lerp(momentum.lerp_(gradient, 0.05), 0.95)
            step /= step.norm() + 1e-12
            for _ in range(5):  # Newton-Schulz, with the coefficients of Jordan et al. 2024
                gram = step @ step.T
                step = 3.4445 * step + (2.0315 * gram @ gram - 4.775 * gram) @ step
            weight.mul_(1 - group["lr"] * group["weight_decay"])
            weight.sub_(step.view(weight.shape), alpha=group["lr"])
