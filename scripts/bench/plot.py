"""Accuracy against speed, as SVG."""

import json
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, NullFormatter

from output import replacing

PANELS = {"cng": "Case, number and gender", "folded": "Lemma, ignoring case and ё"}


def draw(points: Path, output: Path) -> None:
    """Plots a JSON list of [name, words per second, scores]."""
    rows = json.loads(points.read_text(encoding="utf-8"))
    figure = Figure(figsize=(10, 4), layout="constrained")
    for index, (metric, title) in enumerate(PANELS.items(), 1):
        axes = figure.add_subplot(1, len(PANELS), index)
        for name, speed, scores in rows:
            axes.scatter(speed, scores[metric], color="#c2410c" if name.startswith("Flexia") else "#475569", zorder=3)
            # The points of the two engines are close together, so the HMM's label goes below its point.
            offset = (0, -14 if name.endswith("HMM") else 7)
            axes.annotate(name, (speed, scores[metric]), xytext=offset, textcoords="offset points", ha="center")
        axes.set(title=title, xscale="log", xlabel="words a second, one thread", ylabel="% right on Taiga test")
        axes.xaxis.set(major_formatter=EngFormatter(), minor_formatter=NullFormatter())
        axes.margins(0.2)
        axes.grid(color="#e2e8f0")
        axes.spines[["top", "right"]].set_visible(False)
    # With no date and a fixed salt, the same figures give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "flexia"}), replacing(output) as file:
        figure.savefig(file, format="svg", metadata={"Date": None})
