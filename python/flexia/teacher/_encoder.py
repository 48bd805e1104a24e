"""A pretrained encoder that is truncated to its lower layers. The lowest of those are frozen."""

import hashlib
from collections.abc import Callable
from typing import Any

import torch
import transformers
from torch import Tensor, nn

from ._files import TeacherError
from ._subwords import Splitter

# The maximum input length in subwords. The cost of attention is quadratic, and morphology needs no wider context.
MAX_WINDOW_LENGTH = 256
# These settings are set to zero, because attention dropout disables PyTorch's fused attention on a CPU.
_ATTENTION_DROPOUT = ("attention_probs_dropout_prob", "attention_dropout")


def _pretrained(load: Callable[..., Any], name: str, **options: Any) -> Any:
    transformers.logging.set_verbosity_error()  # type: ignore[no-untyped-call]
    transformers.logging.disable_progress_bar()  # type: ignore[no-untyped-call]
    try:
        return load(name, trust_remote_code=False, **options)
    except Exception as error:  # The loaders of transformers raise many unrelated exception types.
        raise TeacherError(f"cannot load the encoder {name}: {error}") from error


class Encoder(nn.Module):
    """Wraps a Hugging Face encoder, with a hook between its frozen and its trained layers.

    The hook records the output of the frozen layers and adds the word features to it. A caller can also supply that
    output from a cache, and the frozen layers are then skipped.
    """

    def __init__(self, name: str, layers: int | None, frozen: int | None) -> None:
        super().__init__()
        config = _pretrained(transformers.AutoConfig.from_pretrained, name)
        depth = getattr(config, "num_hidden_layers", None)
        if not depth or getattr(config, "is_encoder_decoder", False):
            raise TeacherError(f"{name} is not an encoder like BERT")
        self.layers: int = layers or max(1, round(depth * 2 / 3))
        self.frozen: int = self.layers // 4 if frozen is None else frozen
        if self.layers > depth:
            raise TeacherError(f"--layers is {self.layers}, but {name} has {depth}")
        if self.frozen >= self.layers:
            raise TeacherError(f"--frozen must be less than the {self.layers} layers that are kept")
        config.num_hidden_layers = self.layers
        config.update({key: 0.0 for key in _ATTENTION_DROPOUT if hasattr(config, key)})
        if getattr(config, "layer_types", None):
            config.layer_types = config.layer_types[: self.layers]
        self.model = _pretrained(transformers.AutoModel.from_pretrained, name, config=config, dtype=torch.float32)
        if getattr(self.model, "pooler", None) is not None:
            self.model.pooler = None
        self.width: int = config.hidden_size

        tokenizer = _pretrained(transformers.AutoTokenizer.from_pretrained, name)
        # RoBERTa's positions start at 2.
        positions = getattr(config, "max_position_embeddings", MAX_WINDOW_LENGTH + 2) - 2
        self.splitter = Splitter(tokenizer, min(MAX_WINDOW_LENGTH, tokenizer.model_max_length, positions))

        stacks = (own for own in self.model.modules() if isinstance(own, nn.ModuleList) and len(own) == self.layers)
        stack = list(next(stacks, ()))
        if not stack:
            raise TeacherError(f"{name} cannot be truncated: its layers share weights or are not stored as a list")
        self._trained_layers = stack[self.frozen :]
        self.model.requires_grad_(False)
        for layer in self._trained_layers:
            layer.requires_grad_(True)

        self._given: Tensor | None = None
        self._addend = self._frozen_output = torch.empty(0)
        for layer in stack[: self.frozen]:
            self._make_skippable(layer)
        stack[self.frozen].register_forward_pre_hook(self._enter_trained_layers)

    def _make_skippable(self, layer: nn.Module) -> None:
        run = layer.forward
        # Some layers return a tensor and others a tuple, and a skipped layer must return the same type. This records
        # the type of the last real call: None for a tensor, or else the rest of the tuple.
        extras: list[tuple[None, ...] | None] = []

        def forward(states: Tensor, *args: Any, **kwargs: Any) -> Any:
            if self._given is not None and extras:
                return states if extras[0] is None else (states, *extras[0])
            output = run(states, *args, **kwargs)
            if isinstance(output, Tensor):
                extras[:] = [None]
            elif all(extra is None for extra in output[1:]):
                extras[:] = [tuple(output[1:])]
            return output

        layer.forward = forward

    def _enter_trained_layers(self, _: nn.Module, args: tuple[Any, ...]) -> tuple[Any, ...]:
        self._frozen_output = args[0] if self._given is None else self._given
        return (self._frozen_output + self._addend, *args[1:])

    def train(self, mode: bool = True) -> "Encoder":
        """Frozen layers get no dropout, so that their output is the same in every epoch."""
        super().train(False)
        for layer in self._trained_layers:
            layer.train(mode)
        return self

    def forward(self, subwords: Tensor, mask: Tensor, addend: Tensor, given: Tensor | None) -> tuple[Tensor, Tensor]:
        """Returns the outputs of the last layer and of the frozen layers.

        `addend` is added to the input of the first trained layer. `given` is the output of the frozen layers from an
        earlier call, if it was cached.
        """
        self._addend, self._given = addend, given
        return self.model(input_ids=subwords, attention_mask=mask)[0], self._frozen_output

    def digest(self) -> str:
        """Identifies the encoder by a hash of a sample of its frozen weights, which a teacher's folder omits."""
        samples = [own.detach().flatten()[-64:].tolist() for own in self.model.parameters() if not own.requires_grad]
        return hashlib.sha256(repr(sorted(samples)).encode()).hexdigest()
