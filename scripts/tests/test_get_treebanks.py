import hashlib
import inspect
import re
from pathlib import Path

import pytest

from get_treebanks import UD_DATA, download
from sources import DownloadError
from sources.manifest import read_manifest
from sources.readers import READERS

CONLLU = "1\tда\tда\tPART\t_\t_\t0\troot\t_\t_\n\n".encode()
SHA256 = hashlib.sha256(CONLLU).hexdigest()


def get(folder: Path, keys: str = "", data: bytes = CONLLU, part: str = "dev", name: str = "xx") -> Path:
    (folder / "upstream.conllu").write_bytes(data)
    manifest = folder / "manifest.toml"
    manifest.write_text(
        f'[xx]\naddress = "{folder.as_uri()}"\nrelease = "1"\nlicense = "CC0"\n'
        f'files."{part}" = {{ {keys} name = "upstream.conllu" }}\n'
    )
    download(manifest, [name], folder / "data")
    return folder / "data" / "xx" / "dev.conllu"


def test_a_verified_file_is_laid_out_and_not_fetched_again(tmp_path, capsys):
    assert get(tmp_path, f'sha256 = "{SHA256}",').read_bytes() == CONLLU
    assert get(tmp_path, f'sha256 = "{SHA256}",', data=b"changed").read_bytes() == CONLLU
    assert "already there, verified" in capsys.readouterr().err


def test_a_file_that_is_there_is_never_replaced(tmp_path):
    target = get(tmp_path)
    target.write_text("my edits")
    with pytest.raises(DownloadError, match="delete it"):
        get(tmp_path, f'sha256 = "{SHA256}",')
    assert target.read_text() == "my edits"


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [("", f"unverified, SHA-256 {SHA256}\n"), (f'measured = "{SHA256}",', "the same"), ('measured = "0",', "not the")],
)
def test_without_a_checksum_it_says_so(tmp_path, capsys, keys, verdict):
    assert get(tmp_path, keys).exists()
    assert verdict in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"keys": 'sha256 = "00",'}, f"expected SHA-256 00, found {SHA256}"),
        ({"data": b"<html>\n\n"}, "not a complete"),
        ({"data": CONLLU[:-5]}, "not a complete"),
        ({"keys": 'sha = "00",'}, "unknown key 'sha'"),
        ({"keys": 'reader = "pdf",'}, "unknown reader 'pdf'"),
        ({"keys": 'reader = "json", options.keys = ["a"],'}, "upstream.conllu: the reader json fails"),
        ({"keys": 'reader = "lines",', "data": b"../elsewhere.txt"}, "finds no Cyrillic text"),
        ({"keys": 'reader = "gettext",'}, "the reader gettext fails.*not a gettext catalogue"),
        ({"keys": 'reader = "gettext",', "data": b"\xde\x12\x04\x95\0"}, "the reader gettext fails"),
        ({"keys": 'reader = "lines", remove = "(",'}, "`remove` of dev is not a regular expression"),
        ({"keys": 'reader = "lines", sample = "many",'}, "`sample` of dev must be a positive number"),
        ({"keys": 'reader = "lines", min_words = 0,'}, "`min_words` of dev must be a positive number"),
        ({"keys": "sample = 5,"}, "has no `reader`, so `sample` cannot be used"),
        ({"keys": 'members = "*.mo",', "data": b"!<arch>\ndata.tar.xz"}, "not a complete tar archive or Debian"),
        ({"keys": 'members = "*.conllu",'}, "not a complete tar archive"),
        ({"keys": 'without = ["xx/test"],'}, "`without` names xx/test.conllu"),
        ({"keys": ","}, "line 5"),
        ({"part": "../dev"}, "not a plain file name"),
        ({"name": "yy"}, "has no yy; it has xx"),
    ],
)
def test_a_refusal_leaves_no_file(tmp_path, options, cause):
    with pytest.raises(DownloadError, match=cause):
        get(tmp_path, **options)
    assert not (tmp_path / "data").exists()


def test_the_manifest_is_well_formed():
    files = [file for treebank in read_manifest(UD_DATA / "manifest.toml").values() for file in treebank.files]
    assert len({file.path for file in files}) == len(files) > 0
    assert len({(*file.urls, *file.members, file.reader) for file in files}) == len(files)
    assert all(file.without for file in files if file.reader)
    for file in files:
        inspect.signature(READERS[file.reader or "lines"]).bind("text", **file.options)
    assert all(re.fullmatch("[0-9a-f]{64}", sha) for file in files for sha in (file.sha256, file.measured) if sha)
