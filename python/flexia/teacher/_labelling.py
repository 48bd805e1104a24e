"""`flexia-teacher label`. Each chunk is saved in its own file, and the files are concatenated at the end."""

import argparse
import gzip
import hashlib
import json
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import astuple
from pathlib import Path

from ._analyzer import Analyzer
from ._combination import Weights
from ._conllu import Sentence, read
from ._files import LOCK, TeacherError, check_folder, replacing, working_in
from ._folder import WEIGHTS, Teacher
from ._labeller import Labeller
from ._runtime import Progress, Runtime, say
from ._selection import Selection

RECORD = "run.json"
MARK = "# model-labelled = "


def _mark_of(path: Path) -> str | None:
    """Returns the comment of the file's first sentence that identifies the run that labelled it, if there is one."""
    with suppress(TeacherError):
        return next((row[0] for row in next(read(path)).rows if row[0].startswith(MARK)), None)
    return None


def _check_output(output: Path, inputs: Sequence[Path]) -> None:
    if output.suffix == ".zst" or output == Path("-"):
        raise TeacherError(f"{output}: the output must be a file, either uncompressed or ending in .gz")
    if not output.exists():
        return
    if any(path.exists() and output.samefile(path) for path in inputs):
        raise TeacherError(f"{output} is an input: choose another output")
    if not output.is_file() or not _mark_of(output):
        raise TeacherError(f"{output} exists and does not hold a teacher's labels: choose another output")


def _marked(sentence: Sentence, mark: str) -> str:
    rows = [row for row in sentence.rows if not row[0].startswith(MARK)]
    # Insert the mark after the other comments, since `global.columns` must stay first.
    rows.insert(next(at for at, row in enumerate(rows) if len(row) > 1), [mark])
    return str(Sentence(rows))


def _join(parts: Sequence[Path], output: Path, folder: Path) -> None:
    with (
        replacing(output, folder) as unfinished,
        unfinished.open("wb") as file,
        gzip.GzipFile("", "wb", 6, file, mtime=0) if output.suffix == ".gz" else nullcontext(file) as joined,
    ):
        for part in parts:
            with gzip.open(part) as labels:
                shutil.copyfileobj(labels, joined)
        if output.exists():
            raise TeacherError(f"{output} was created during labelling: move it elsewhere and repeat the command")


def _remove_work(folder: Path) -> None:
    """Deletes the files that a run wrote. The record goes last, so the folder is still recognized after a kill."""
    for path in [*folder.glob("[0-9]" * 6 + ".conllu.gz"), folder / LOCK, folder / RECORD]:
        path.unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()


def _label_chunks(selection: Selection, size: int, labeller: Labeller, folder: Path, mark: str) -> list[Path]:
    parts: list[Path] = []
    progress, done = None, 0
    for number, chunk in enumerate(selection.chunks(size), 1):
        parts.append(folder / f"{number:06}.conllu.gz")
        words = sum(len(item.sentence.words) for item in chunk)
        if parts[-1].exists():
            done += words
            continue
        if progress is None:
            progress = Progress(selection.words, done)
            if done:
                say(f"resuming after {done:,} words")
        labeller.label(chunk, progress)
        with replacing(parts[-1]) as unfinished:
            unfinished.write_bytes(gzip.compress("".join(_marked(own.sentence, mark) for own in chunk).encode(), 1))
    return parts


def run(args: argparse.Namespace) -> None:
    output: Path = args.output
    _check_output(output, [*args.files, *args.partial, *args.other])
    teacher, analyzer = Teacher.open(args.teacher), Analyzer(args.language, args.model)
    weights = Weights.choose(args.weights, teacher.folder / WEIGHTS)
    held = frozenset(name.strip() for name in args.hold.split(",")) - {""}
    runtime = Runtime(args.device, args.threads)
    with tempfile.TemporaryFile() as scratch:
        selection = Selection(args, analyzer, scratch)
        if not selection.sentences:
            raise TeacherError("there are no sentences to label" + (" in this shard" if args.shard[1] > 1 else ""))
        settings = {
            "sentences": selection.digest,
            "teacher": teacher.digest(),
            "model": analyzer.digest,
            "weights": astuple(weights),
            "hold": sorted(held),
            "alternatives": args.alternatives,
        }
        run_id = hashlib.sha256(json.dumps(settings).encode()).hexdigest()[:12]
        mark = f"{MARK}flexia-teacher, {' '.join(Path(teacher.settings['encoder']).name.split())}, run {run_id}"
        folder, record = output.with_name(f"{output.name}.parts"), {**settings, "chunk": args.chunk}
        check_folder(folder, RECORD, record)
        if output.exists():
            if _mark_of(output) != mark:
                raise TeacherError(f"{output} holds the labels of another run: choose another output, or delete it")
            say(f"{output} is already labelled")
        else:
            labeller = Labeller(teacher.load(runtime), analyzer, runtime, weights, held, args.alternatives)
            if args.other and (unknown := held - labeller.network.tagset.values.keys()):
                say(f"ignoring the --hold features that the teacher does not have: {', '.join(sorted(unknown))}")
            say(f"{selection.sentences:,} sentences, {selection.words:,} words; weights: {weights}; {runtime}")
            with working_in(folder, RECORD, record):
                _join(_label_chunks(selection, args.chunk, labeller, folder, mark), output, folder)
        _remove_work(folder)
