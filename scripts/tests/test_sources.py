"""Archives, the formats of plain text, and the recipe's use of what is downloaded."""

import gzip
import io
import os
import shutil
import struct
import subprocess
import tarfile
import zlib

import pytest

from get_treebanks import UD_DATA, download
from sources import DownloadError, archives
from sources.manifest import read_manifest
from sources.prepare import clean
from sources.readers import READERS

PLAY = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><p>Шапка</p></teiHeader><text>
<sp><speaker>Кот</speaker><p>Дайте <stage>(зевает)</stage> <emph>рыбы</emph>
  мне.</p></sp>
<sp><speaker>Пёс</speaker><lg><l>Рыбы нет,</l><l>есть обед!</l><l>Ешь</l></lg></sp></text></TEI>"""


def conllu(*sentences):
    def rows(text):
        return "".join(f"{number}\t{form}" + "\t_" * 8 + "\n" for number, form in enumerate(text.split(), 1))

    return "".join(rows(text) + "\n" for text in sentences)


@pytest.mark.parametrize(
    ("reader", "options", "text", "expected"),
    [
        ("lines", {}, "  Кот  спит.\n\nXIV\nhttp://a.b/кот\nПё\u00adс нет.", ["Кот спит.", "Пёс нет."]),
        ("column", {"number": 2}, "A cat.\tКот.\tАвтор\n", ["Кот."]),
        ("csv", {"field": "s", "where": {"d": ["wiki"]}}, 's,d\n"Да, кот.",wiki\nПёс.,book\n', ["Да, кот."]),
        ("json", {"keys": ["q"]}, '{"data": [{"q": "Кто?", "a": "Кот", "more": {"q": "Где?"}}]}', ["Кто?", "Где?"]),
        ("json-lines", {"keys": ["p"]}, '{"p": "Кот спит. А. Пёс нет."}\n', ["Кот спит.", "А. Пёс нет."]),
        ("verse", {}, "Заглавие\n\nКот спит,\nпёс нет.\nКонец", ["Заглавие", "Кот спит, пёс нет.", "Конец"]),
        ("tei-prose", {}, PLAY, ["Дайте рыбы мне."]),
        ("tei-verse", {}, PLAY, ["Рыбы нет, есть обед!", "Ешь"]),
        ("html", {}, "<li>Меню</li><p><b>Кот</b>&nbsp;спит<sup><a>[1]</a></sup>.</p>Низ", ["Кот спит."]),
        ("parseme", {}, "# id\n1\tКот\t_\t_\n2\tспи\tnsp\t_\n3\t.\t_\t_\n\n1\tДа\t_\t_\n", ["Кот спи.", "Да"]),
        ("text-comments", {}, "# id = Нет\n# text = Кот спи.\n1\tКот\n", ["Кот спи."]),
    ],
)
def test_a_reader_finds_the_text_and_nothing_else(reader, options, text, expected):
    assert list(clean(READERS[reader](text, **options))) == expected


def fetch(folder, tables, *names):
    """Downloads from `folder`, which has a test file too. Each table gets its address, release and licence."""
    (folder / "test.conllu").write_text(conllu("Ещё один кот спит на печи .", "Да !"), encoding="utf-8")
    tables = {"held": 'default = false\nfiles.test.name = "test.conllu"', **tables}
    common = f'address = "{folder.as_uri()}"\nrelease = "1"\nlicense = "CC0"'
    (folder / "manifest").write_text("".join(f"[{name}]\n{common}\n{keys}\n" for name, keys in tables.items()))
    download(folder / "manifest", list(names), folder / "data")


def test_text_comes_from_an_archive_without_repeats_and_test_sentences(tmp_path):
    with tarfile.open(tmp_path / "books.tar.gz", "w:gz") as archive:
        for name, data in {
            "r/prose/b.txt": "Кот ушёл.\r\nДа, пёс лает.\r\n".encode("cp1251"),
            "r/prose/a.txt": "\ufeffКот ушёл.\nДа.\nТихо. Еще один кот спит на печи, и всё.\nУтро.".encode(),
            "r/notes.txt": "Не проза.".encode(),
        }.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    file = 'files."ru/books" = {{ name = "books.tar.gz", members = "{}", reader = "lines", without = "held/test" }}'
    tables = {name: 'group = "text"\n' + file.format(f"*/{name}/*.txt") for name in ("poems", "prose")}
    fetch(tmp_path, tables)
    assert not (tmp_path / "data").exists()
    with pytest.raises(DownloadError, match=r"no member matches \*/poems"):
        fetch(tmp_path, tables, "text")
    text = gzip.decompress((tmp_path / "data/prose/ru/books.txt.gz").read_bytes()).decode()
    assert text == "Кот ушёл.\nУтро.\nДа, пёс лает.\n"


def test_a_corpus_loses_its_test_sentences(tmp_path):
    (tmp_path / "train").write_text(conllu("да", "Да , кот .", "Ещё один кот спит на печи !"), encoding="utf-8")
    fetch(tmp_path, {"xx": 'files.train = { name = "train", without = "held/test" }'})
    assert (tmp_path / "data/xx/train.conllu").read_text(encoding="utf-8") == conllu("Да , кот .")


def stored_rar(name: bytes, data: bytes) -> bytes:
    """An archive in the format of RAR 2, with one member that is not compressed."""

    def block(kind, flags, fields):
        header = struct.pack("<BHH", kind, flags, 7 + len(fields)) + fields
        return struct.pack("<H", zlib.crc32(header) & 0xFFFF) + header

    member = struct.pack("<IIBIIBBHI", len(data), len(data), 3, zlib.crc32(data), 0, 20, 0x30, len(name), 0o100644)
    return b"Rar!\x1a\x07\x00" + block(0x73, 0, bytes(6)) + block(0x74, 0x8000, member + name) + data


RAR = {"xx": 'files.all = { name = "corpus.rar", members = "*own.conllu", gzip = true }'}


@pytest.mark.skipif(not archives.rar_command(), reason="needs bsdtar or unrar")
def test_a_corpus_comes_out_of_a_rar_archive(tmp_path):
    (tmp_path / "corpus.rar").write_bytes(stored_rar(b"own.conllu", conllu("Кот", "Пёс").rstrip().encode()))
    fetch(tmp_path, RAR)
    assert gzip.decompress((tmp_path / "data/xx/all.conllu.gz").read_bytes()).decode() == conllu("Кот", "Пёс")


def test_without_a_tool_a_rar_archive_is_skipped_unless_it_is_named(tmp_path, monkeypatch, capsys):
    (tmp_path / "corpus.rar").touch()
    monkeypatch.setenv("PATH", "")
    fetch(tmp_path, RAR)
    assert "skipped, since it needs bsdtar" in capsys.readouterr().err
    with pytest.raises(DownloadError, match="needs bsdtar"):
        fetch(tmp_path, RAR, "xx")


def test_the_recipe_needs_only_what_the_manifest_fetches(tmp_path):
    sources = read_manifest(UD_DATA / "manifest.toml")
    for folder in ("scripts", "models/supplements"):
        shutil.copytree(UD_DATA.parent / folder, tmp_path / folder)
    teacher = tmp_path / "bin/flexia-teacher"
    teacher.parent.mkdir()
    teacher.write_text('#!/bin/sh\necho teacher "$@"\n')
    teacher.chmod(0o755)

    def provide(*names):
        for file in (file for name in names for file in sources[name].files):
            path = tmp_path / "data" / file.path
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(gzip.compress(b"") if path.suffix == ".gz" else b"")

    def rebuild():
        search = f"{teacher.parent}{os.pathsep}{os.environ['PATH']}"
        environment = {**os.environ, "PATH": search, "FLEXIA": "echo", "FLEXIA_DATA": "data"}
        script = tmp_path / "scripts/rebuild_models.sh"
        return subprocess.run(script, cwd=tmp_path, env=environment, capture_output=True, text=True)

    def russian_training(run):
        assert run.returncode == 0, run.stderr
        return run.stdout.splitlines()[-1]

    provide(*(name for name, source in sources.items() if source.default and name != "ru-opencorpora"))
    provide(*(name for name, source in sources.items() if source.group == "text"))
    lacking = rebuild()
    assert (lacking.returncode, lacking.stdout) == (1, "") and "get_treebanks.py ru-opencorpora" in lacking.stderr
    provide("ru-opencorpora")
    final = russian_training(rebuild())
    assert "ru-taiga-questions.conllu" in final and final.count("--silver") == 6 and "--text" in final
    provide("ru-taiga-train")
    full = russian_training(rebuild())
    assert full.count("ru-taiga-train-") == 5 and "ru-taiga-questions" not in full
