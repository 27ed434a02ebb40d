"""Evaluates a circuit in NumPy, a layer of gates at a time, for a batch of weights.

It keeps to plain products and sums of two inputs, which is NumPy's quickest way.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]


class LayeredCircuit:
    def __init__(self, c2d_text: str, variables: list[int]) -> None:
        self.inputs = 2 * len(variables)
        places = {variable: place for place, variable in enumerate(variables)}
        # The inputs come first, and then the constant 1.
        depths = [0] * (self.inputs + 1)
        groups: dict[tuple[int, bool], list[tuple[int, int, int]]] = defaultdict(list)
        nodes: list[int] = []
        for kind, *words in map(str.split, c2d_text.splitlines()[1:]):
            numbers = [int(word) for word in words]
            if kind == "L":
                nodes.append(2 * places[abs(numbers[0])] + (numbers[0] < 0))
                continue
            queue = [nodes[each] for each in numbers[1 if kind == "A" else 2 :]] or [self.inputs]
            while len(queue) > 1:
                left, right, *queue = queue
                queue.append(len(depths))
                depths.append(1 + max(depths[left], depths[right]))
                groups[depths[-1], kind == "A"].append((queue[-1], left, right))
            nodes.append(queue[0])
        self.size, self.root = len(depths), nodes[-1]
        self.layers = [(key[1], *np.array(groups[key]).T) for key in sorted(groups)]
        self.scatters = [self._scatter(left, right) for _, _, left, right in self.layers]

    @staticmethod
    def _scatter(left: Any, right: Any) -> Any:
        """A sparse matrix that adds up what flows to each input of a layer. np.add.at is slower."""
        from scipy.sparse import csr_array

        targets, rows = np.unique(np.concatenate([left, right]), return_inverse=True)
        return targets, csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))

    def values(self, weights: Doubles) -> Doubles:
        values = np.empty((self.size, len(weights)))
        values[: self.inputs] = weights.reshape(len(weights), -1).T
        values[self.inputs] = 1
        for is_product, out, left, right in self.layers:
            values[out] = (
                values[left] * values[right] if is_product else values[left] + values[right]
            )
        return values

    def evaluate(self, weights: Doubles) -> tuple[Doubles, Doubles]:
        """The log counts, and their gradients."""
        values = self.values(weights)
        flows = np.zeros_like(values)
        flows[self.root] = 1 / values[self.root]
        for (is_product, out, left, right), (targets, matrix) in zip(
            self.layers[::-1], self.scatters[::-1], strict=True
        ):
            own = flows[out]
            parts = [own * values[right], own * values[left]] if is_product else [own, own]
            flows[targets] += matrix @ np.concatenate(parts)
        return np.log(values[self.root]), flows[: self.inputs].T.reshape(weights.shape)
