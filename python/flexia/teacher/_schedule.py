"""The order of the training batches, and the learning rate schedule."""

import random
from collections.abc import Sequence

from ._subwords import batches

WARM_UP_FRACTION = 0.08


def default_epochs(words: int) -> int:
    """Smaller corpora get more epochs: for example, 18 for 5,600 words and 4 for 120,000."""
    return min(30, max(3, round(1350 / float(words) ** 0.5)))


def plan(
    lengths: Sequence[int], targets: int, epochs: int, other_epochs: float, size: int, seed: int
) -> list[list[int]]:
    """Returns the batch for each training step, as a list of window indices.

    The first `targets` windows are from the target corpora. The windows of the other corpora are spread evenly over the
    first three quarters of the epochs, so that training ends on the target corpora alone.
    """
    generator = random.Random(seed)

    def one_pass(windows: range, share: float = 1.0) -> list[list[int]]:
        order = generator.sample(windows, round(len(windows) * share))
        # The optimizer's cost per step does not depend on the batch size, so training accepts more padding than
        # prediction does, in return for fuller batches.
        groups = batches([lengths[index] for index in order], size, max_padding=0.15)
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
    return min(
        (step + 1) / max(1, WARM_UP_FRACTION * steps), (steps - step) / max(1, (1 - WARM_UP_FRACTION) * steps), 1
    )
