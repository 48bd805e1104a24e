"""A pretrained encoder cut to its lowest layers, of which the very lowest are frozen."""

import hashlib
from collections.abc import Callable
from typing import Any

import torch
import transformers
from torch import Tensor, nn

from ._files import TeacherError
from ._subwords import Splitter

# Attention costs the square of the length, and morphology needs no wider context.
LONGEST_WINDOW = 256
# Dropout on attention weights rules out PyTorch's fused attention on a CPU.
_ATTENTION_DROPOUT = ("attention_probs_dropout_prob", "attention_dropout")


def _pretrained(load: Callable[..., Any], name: str, **options: Any) -> Any:
    transformers.logging.set_verbosity_error()  # type: ignore[no-untyped-call]
    transformers.logging.disable_progress_bar()  # type: ignore[no-untyped-call]
    try:
        return load(name, trust_remote_code=False, **options)
    except Exception as error:  # Its many formats and backends share no narrower class.
        raise TeacherError(f"cannot load the encoder {name}: {error}") from error


class Encoder(nn.Module):
    """The input of the first trained layer can be read, added to, and given in place of running the frozen layers."""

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
        positions = getattr(config, "max_position_embeddings", LONGEST_WINDOW + 2) - 2
        self.splitter = Splitter(tokenizer, min(LONGEST_WINDOW, tokenizer.model_max_length, positions))

        stacks = (own for own in self.model.modules() if isinstance(own, nn.ModuleList) and len(own) == self.layers)
        stack = list(next(stacks, ()))
        if not stack:
            raise TeacherError(f"{name} shares its layers or hides them, so it cannot be cut")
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
        # What the layer last returned besides its states. Some return a tuple, and some the states alone.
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
        """The output of the last layer, and that of the frozen layers, which may be `given` from an earlier call."""
        self._addend, self._given = addend, given
        return self.model(input_ids=subwords, attention_mask=mask)[0], self._frozen_output

    def digest(self) -> str:
        """Tells apart encoders by a sample of their frozen weights, which a teacher's folder does not hold."""
        samples = [own.detach().flatten()[-64:].tolist() for own in self.model.parameters() if not own.requires_grad]
        return hashlib.sha256(repr(sorted(samples)).encode()).hexdigest()
