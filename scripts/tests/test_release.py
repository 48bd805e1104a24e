"""The steps of a release. Nothing here reaches a registry."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import release


def test_the_tag_must_name_the_version():
    release.check(f"v{release.version()}")
    with pytest.raises(SystemExit, match="the tag is v0.0.0"):
        release.check("v0.0.0")


def test_each_crate_follows_its_dependencies():
    order = release.crates_in_order()
    chain = ["flexia-model-ru", "flexia-core", "flexia-console", "flexia-tables", "flexia"]
    assert [crate for crate in order if crate in chain] == chain
    assert not {"flexia-python", "flexia-testing"} & set(order)


def test_publishing_skips_what_is_published_and_stops_at_a_failure():
    tried = []

    def cargo(arguments):
        tried.append(arguments[-1])
        if arguments[-1] == "flexia-core":
            return 101, "error: failed to verify package tarball\n"
        return 101, f"error: crate {arguments[-1]}@0.2.0 already exists on crates.io index\n"

    with pytest.raises(SystemExit, match="flexia-core was not published"):
        release.publish(cargo)
    assert "flexia-model-ru" in tried and tried[-1] == "flexia-core"


@pytest.mark.parametrize(
    ("target", "ending"), [("x86_64-unknown-linux-gnu", ".tar.gz"), ("x86_64-pc-windows-msvc", ".zip")]
)
def test_an_archive_has_the_command_and_the_licences(target, ending, tmp_path):
    # The real command is tried separately, because it takes seconds to compress.
    command = tmp_path / "flexia"
    command.write_text('#!/bin/sh\n[ "$3" = ru ] && echo кошка спать || echo котка спя\n', encoding="utf-8")
    command.chmod(0o755)
    archive = release.archive(target, command, tmp_path / "dist")
    assert archive.name == f"flexia-{release.version()}-{target}{ending}"
    shutil.unpack_archive(archive, tmp_path / "unpacked")
    (folder,) = (tmp_path / "unpacked").iterdir()
    assert all((folder / name).is_file() for name in ["flexia", "LICENSE-MIT", "models/bg/LICENSE"])


def test_only_a_working_command_passes():
    release.try_command(Path(os.environ.get("FLEXIA", "flexia")))
    with pytest.raises(SystemExit, match="expected the lemmas"):
        release.try_command(Path("echo"))
    with pytest.raises(subprocess.CalledProcessError):
        release.try_command(Path("false"))
