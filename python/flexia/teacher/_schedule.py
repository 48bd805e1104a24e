"""The order of training, and its learning rate."""

import random
from collections.abc import Sequence

from ._subwords import batches

WARM_UP = 0.08


def default_epochs(words: int) -> int:
    """18 for 5,600 words and 4 for 120,000."""
    return min(30, max(3, round(1350 / float(words) ** 0.5)))


def plan(
    lengths: Sequence[int], targets: int, epochs: int, other_epochs: float, size: int, seed: int
) -> list[list[int]]:
    """The batch of every step, as indices of windows. The first `targets` windows are in the target conventions.

    The other corpora are spread evenly over the first three quarters of the epochs, so training ends on the target.
    """
    generator = random.Random(seed)

    def one_pass(windows: range, share: float = 1.0) -> list[list[int]]:
        order = generator.sample(windows, round(len(windows) * share))
        # A step costs the same for the optimizer however few its words, so batches are filled more than in predicting.
        groups = batches([lengths[index] for index in order], size, most_padding=0.15)
        generator.shuffle(groups)
        return [[order[at] for at in group] for group in groups]

    passes = [one_pass(range(targets)) for _ in range(epochs)]
    shares = [1.0] * int(other_epochs) + [other_epochs % 1]
    other = [batch for share in shares for batch in one_pass(range(targets, len(lengths)), share)]
    mixed_epochs = epochs - max(1, epochs // 4)
    early = [batch for own in passes[:mixed_epochs] for batch in own]
    timed = [((step + 0.5) / len(steps), batch) for steps in (early, other) for step, batch in enumerate(steps)]
    mixed = [batch for _, batch in sorted(timed, key=lambda pair: pair[0])]
    return mixed + [batch for own in passes[mixed_epochs:] for batch in own]


def learning_rate_factor(step: int, steps: int) -> float:
    """A linear warm-up, and then a linear decay."""
    return min((step + 1) / max(1, WARM_UP * steps), (steps - step) / max(1, (1 - WARM_UP) * steps), 1)
