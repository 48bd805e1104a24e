"""A log-linear combination of the teacher and a Flexia model: one distribution over whole tags for each word."""

import math
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass
from pathlib import Path

import torch
from torch import Tensor

from ._alternatives import Reading
from ._conllu import Tag
from ._files import TeacherError, read_json, write_json
from ._tagset import Tagset

# Added to each of Flexia's probabilities before the logarithm is taken. They are rounded to three decimals, and a tag
# that is not a candidate has probability zero.
FLOOR = 0.0005
# The precision of a Gaussian prior centred on the default weights. It matters only when fitting on few words.
PRIOR_PRECISION = 2.0


@dataclass(frozen=True)
class Weights:
    """score(tag) = teacher · Σ log p(part) + flexia · log (p(tag) + FLOOR) + candidate · [Flexia offers the tag]"""

    teacher: float = 0.6
    flexia: float = 0.7
    candidate: float = 0.0

    @classmethod
    def choose(cls, named: Sequence[float] | None, path: Path) -> "Weights":
        """Returns the weights from the command line, or else those saved at `path`, or else the defaults."""
        if named or not path.exists():
            return cls(*named or ())
        saved = read_json(path)
        if saved.keys() != asdict(cls()).keys() or not all(
            isinstance(value, int | float) and math.isfinite(value) for value in saved.values()
        ):
            raise TeacherError(f"{path}: expected the numbers teacher, flexia and candidate")
        return cls(**saved)

    def save(self, path: Path) -> None:
        write_json(path, asdict(self))

    def __str__(self) -> str:
        return f"teacher {self.teacher:g}, flexia {self.flexia:g}, candidate {self.candidate:g}"


TEACHER_ALONE = Weights(1, 0, 0)


class Evidence:
    """The scores that the teacher and Flexia give to a block of words.

    The tensors have a row for each word and a column for each of `tags`. A word may take any tag of the teacher's
    target corpora, and any tag that is one of Flexia's candidates for that word.
    """

    def __init__(self, tagset: Tagset, log_probabilities: Tensor, candidates: Sequence[Sequence[Reading]]) -> None:
        offered = {reading.tag for readings in candidates for reading in readings}
        self.tags: list[Tag] = tagset.tags + sorted(offered.difference(tagset.tags))
        self.columns = {tag: column for column, tag in enumerate(self.tags)}
        teacher = tagset.score(log_probabilities, self.tags)
        rows = [row for row, readings in enumerate(candidates) for _ in readings]
        columns = [self.columns[reading.tag] for readings in candidates for reading in readings]
        flexia, self.is_candidate = torch.zeros_like(teacher), torch.zeros_like(teacher, dtype=torch.bool)
        probabilities = torch.tensor([reading.probability for readings in candidates for reading in readings])
        flexia.index_put_(tuple(torch.tensor([rows, columns], dtype=torch.long)), probabilities, accumulate=True)
        self.is_candidate[rows, columns] = True
        self._is_excluded = ~self.is_candidate
        self._is_excluded[:, : len(tagset.tags)] = False
        self._terms = torch.stack([teacher, (flexia + FLOOR).log(), self.is_candidate.float()], -1)

    def _scores(self, weights: Tensor) -> Tensor:
        return (self._terms @ weights).masked_fill(self._is_excluded, -math.inf)

    def scores(self, weights: Weights) -> Tensor:
        return self._scores(torch.tensor(astuple(weights), dtype=torch.float32))

    def loss(self, weights: Tensor, gold: Sequence[Tag]) -> Tensor:
        """The negative log-likelihood of the gold tags. Words for which the gold tag is not allowed are skipped."""
        rows = [row for row, tag in enumerate(gold) if tag in self.columns]
        columns = [self.columns[gold[row]] for row in rows]
        log_likelihoods = self._scores(weights).log_softmax(-1)[rows, columns]
        return -log_likelihoods[log_likelihoods.isfinite()].sum()


def fit(blocks: Sequence[tuple[Evidence, Sequence[Tag]]]) -> Weights:
    """Finds the maximum-likelihood weights by L-BFGS; the problem is convex. This also calibrates the soft labels."""
    default = torch.tensor(astuple(Weights()))
    weights = default.clone().requires_grad_()
    optimizer = torch.optim.LBFGS([weights], max_iter=30, tolerance_change=1e-6, line_search_fn="strong_wolfe")
    words = sum(len(gold) for _, gold in blocks)

    def backpropagate(loss: Tensor) -> float:
        torch.autograd.backward(loss / words)
        return loss.item() / words

    def objective() -> float:
        optimizer.zero_grad()
        prior = backpropagate(PRIOR_PRECISION / 2 * (weights - default).square().sum())
        return prior + sum(backpropagate(evidence.loss(weights, gold)) for evidence, gold in blocks)

    optimizer.step(objective)  # type: ignore[no-untyped-call]
    return Weights(*(round(weight, 3) for weight in weights.tolist()))
