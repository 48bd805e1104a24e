"""Selects the device and the floating-point format, and reports progress."""

import ctypes
import platform
import sys
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import torch

from ._files import TeacherError

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def _keep_freed_memory() -> None:
    """Stops glibc from returning each freed tensor's memory to the system, which causes page faults for the next."""
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_MMAP_THRESHOLD, 32 << 20)  # The largest value that glibc accepts.
        libc.mallopt(_M_TRIM_THRESHOLD, 1 << 30)


def _has_bfloat16(device: torch.device) -> bool:
    """Whether the device supports bfloat16 in hardware. Emulated bfloat16 is slower than float32."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    with suppress(OSError):
        return device.type == "cpu" and not {"avx512_bf16", "amx_bf16"}.isdisjoint(
            Path("/proc/cpuinfo").read_text().split()
        )
    return False


class Runtime:
    def __init__(self, device: str | None, threads: int | None) -> None:
        _keep_freed_memory()
        torch.set_flush_denormal(True)
        if threads:
            torch.set_num_threads(threads)
        best = "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else "cpu"
        try:
            self.device = torch.empty(0, device=device or best).device
        except (AssertionError, ImportError, RuntimeError) as error:
            raise TeacherError(f"cannot use the device {device or best}: {str(error).splitlines()[0]}") from error
        self._bfloat16 = _has_bfloat16(self.device)

    def autocast(self) -> torch.autocast:
        return torch.autocast(self.device.type if self._bfloat16 else "cpu", torch.bfloat16, enabled=self._bfloat16)

    def __str__(self) -> str:
        return f"{self.device}, {'bfloat16' if self._bfloat16 else 'float32'}"


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class Progress:
    """A progress line. It is redrawn in place on a terminal, and otherwise printed once a minute."""

    def __init__(self, total: int, done: int = 0) -> None:
        self._total, self._done, self._done_before = total, done, done
        self._start = self._shown = time.monotonic()
        self._is_terminal = sys.stderr.isatty()

    def add(self, words: int, note: str = "") -> None:
        self._done += words
        now, is_last = time.monotonic(), self._done >= self._total
        if not is_last and now - self._shown < (0.5 if self._is_terminal else 60):
            return
        self._shown = now
        rate = max(self._done - self._done_before, 1) / max(now - self._start, 1e-3)
        left = timedelta(seconds=round((self._total - self._done) / rate))
        line = f"{self._done:,} of {self._total:,} words, {rate:,.0f} words/s, {left} left{note}"
        redraws = self._is_terminal and not is_last
        print(line.ljust(79) if self._is_terminal else line, end="\r" if redraws else "\n", file=sys.stderr, flush=True)
