"""Teaches a network to read digits when it is only ever told what two of them add up to.

The loss is minus the logarithm of the chance that the network's two readings have the right sum,
which is a weighted count. It is the semantic loss of Xu and others (ICML 2018). It needs PyTorch.
"""

from typing import Any

import quadrat
import torch

DIGITS = range(5)
SUMS = range(2 * len(DIGITS) - 1)
PIXELS = 16


class LogCount(torch.autograd.Function):  # type: ignore[misc]
    """Session.evaluate as a layer. It takes weights of the shape (batch, variables, 2)."""

    @staticmethod
    def forward(context: Any, weights: torch.Tensor, session: quadrat.Session) -> torch.Tensor:
        log_counts, gradients = session.evaluate(weights.detach().cpu().numpy())
        context.save_for_backward(torch.from_numpy(gradients).to(weights))
        return torch.from_numpy(log_counts).to(weights)

    @staticmethod
    def backward(context: Any, upstream: torch.Tensor) -> tuple[torch.Tensor, None]:
        (gradients,) = context.saved_tensors
        return upstream[:, None, None] * gradients, None


def addition() -> quadrat.Session:
    """Its variables are the values of the first digit, of the second, and of their sum."""
    rules = [f"first={a} & second={b} => total={a + b}" for a in DIGITS for b in DIGITS]
    domains = {"first": DIGITS, "second": DIGITS, "total": SUMS}
    return quadrat.Session(domains=domains, require=rules)


def main() -> None:
    torch.manual_seed(1)
    shapes = torch.randn(len(DIGITS), PIXELS)

    def pictures_of(digits: torch.Tensor) -> torch.Tensor:
        return shapes[digits] + 0.5 * torch.randn(*digits.shape, PIXELS)

    session = addition()
    reader = torch.nn.Linear(PIXELS, len(DIGITS))
    optimiser = torch.optim.Adam(reader.parameters(), lr=0.02)
    for step in range(201):
        digits = torch.randint(len(DIGITS), (128, 2))
        chances = reader(pictures_of(digits)).softmax(-1)
        # The known sum weighs 1, and every other sum 0.
        known = torch.nn.functional.one_hot(digits.sum(1), len(SUMS))
        if_true = torch.cat([chances.flatten(1), known], 1)
        weights = torch.stack([if_true, torch.ones_like(if_true)], -1)
        loss = -LogCount.apply(weights, session).mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        if step % 50 == 0:
            right = (chances.argmax(-1) == digits).float().mean()
            print(f"step {step}: the loss is {loss:.3f}, and {right:.0%} of the digits are right")


if __name__ == "__main__":
    main()
