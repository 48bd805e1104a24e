"""Archives, the formats of plain text, and the recipe's use of what is downloaded."""

import gzip
import io
import os
import shutil
import struct
import subprocess
import tarfile
import zipfile
import zlib

import pytest

from get_treebanks import UD_DATA, download
from sources import DownloadError, archives
from sources.manifest import read_manifest
from sources.prepare import clean, extract
from sources.readers import READERS
from sources.selection import has_noise, sample

PLAY = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><p>Шапка</p></teiHeader><text>
<sp><speaker>Кот</speaker><p>Дайте <stage>(зевает)</stage> <emph>рыбы</emph>
  мне.</p></sp>
<sp><speaker>Пёс</speaker><lg><l>Рыбы нет,</l><l>есть обед!</l><l>Ешь</l></lg></sp></text></TEI>"""

MARKDOWN = """## Уход {: #care }
> 1. **Кот** ест [рыбу](https://example.org/fish) из `миски`.![Снимок кота](cat.png)
```sh
корми кота
```
| Кот | Пёс |

`гладить кота`
- Дважды два: 2 * 2.
"""

YAML = """tests:
  - sentences:
      - "покорми кота" # Пояснение
      # Пояснение
      - выпусти пса # Пояснение
    slots:
      - кухня
  - name: Кот
    sentences:
    - 'закрой дверь'
  - окно
"""

FLUENT = """# Пояснение = нет
cat = Кот <a href="{ $url }">спит</a>,<br>пёс нет.
    .title = Кот спит в { -brand-name-den }
dog.label=Пёс лает
long =
    Рыба молчит.
"""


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
        ("json-paragraphs", {"keys": ["p"]}, '{"p": "Кот спит:\\nднём."}', ["Кот спит:", "днём."]),
        ("first-lines", {}, "\nкот спит\nспит кот\n\n\nпёс лает\nлает пёс\n", ["кот спит", "пёс лает"]),
        ("csv", {"field": "s"}, "id,s\nраз,Кот.\n", ["Кот."]),
        ("tskv", {"field": "t"}, "at=Кафе\tt=Кот.\\nПёс.\tx=Нет\nt=Да=да\n", ["Кот. Пёс.", "Да=да"]),
        ("markdown", {}, MARKDOWN, ["Уход", "Кот ест рыбу из миски.", "Дважды два: 2 * 2."]),
        ("yaml-lists", {"key": "sentences"}, YAML, ["покорми кота", "выпусти пса", "закрой дверь"]),
        ("fluent", {}, FLUENT, ["Кот спит, пёс нет.", "Кот спит в Den", "Пёс лает", "Рыба молчит."]),
        ("html", {}, "<p>Нажмите <keyseq><key>Alt</key><key>Q</key></keyseq>.</p>", ["Нажмите Alt Q."]),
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


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "ru/legal-codes",
            "<p>Статья 5. Коты</p><p>2.1.&nbsp;Кот (зверь) спит. (В редакции Закона от&nbsp;01.02.2003 № 4-ФЗ)</p>",
            ["Коты", "Кот (зверь) спит."],
        ),
        (
            "bg/legal-laws",
            '{"title": "Закон", "content": "Чл. 2б. (1) Котката спи по ал. 2. Тя:\\n1. яде;\\nа) риба."}',
            ["Котката спи по ал. 2. Тя:", "яде;", "риба."],
        ),
        (
            "ru/social-cedr",
            'text,source\n"Кот , « Барс » .",lj\nКот спит :),twitter\nКот найден.,lenta\n',
            ["Кот, «Барс».", "Кот спит :)"],
        ),
    ],
)
def test_the_manifest_removes_what_is_not_running_text(name, text, expected):
    files = (file for source in read_manifest(UD_DATA / "manifest.toml").values() for file in source.files)
    file = next(file for file in files if file.path.as_posix() == f"text/{name}.txt.gz")
    assert list(extract(file, text.encode())) == expected


@pytest.mark.parametrize(
    "noise",
    [
        *("cat@example.org", "@cat", "+7 (900) 000-00-00", "89000000000", "0888 000 000", "000-00-00"),
        *("https://example.test", "www.example.test", "пример.рф", "Example.com"),
        *("<b>", "&nbsp;", "{ $name }", "[тут](a.md)", "##URL##", "%s", "%1$S", "%.1f", "%2", "$NAME"),
    ],
)
def test_contact_details_links_and_markup_are_noise(noise):
    assert has_noise(f"Пишите {noise} сегодня.")


@pytest.mark.parametrize(
    "text",
    ["50% и 5%-й", "1 200 000 000 руб.", "$500", "01.02.2003 № 4-ФЗ", "2003-02-01", "2 < 3 > 1", "#кот :)", "т.е."],
)
def test_numbers_and_symbols_are_not_noise(text):
    assert not has_noise(f"Это {text} сегодня.")


def test_a_sample_fills_its_size_from_the_whole_source_whatever_the_order():
    lines = [f"кот {number}" for number in range(1000)]
    chosen = sample(lines, 101, lambda line: not line.endswith("0"))
    numbers = [int(line.split()[1]) for line in chosen]
    assert len(numbers) == 50 and numbers == sorted(numbers) and all(number % 10 for number in numbers)
    assert {number // 250 for number in numbers} == {0, 1, 2, 3}
    assert sample(lines[::-1], 101, lambda line: not line.endswith("0")) == chosen[::-1]
    assert sample(lines, 5000, lambda line: True) == lines


def fetch(folder, tables, *names):
    """Downloads from `folder`, which has a test file too. Each table gets its address, release and licence."""
    (folder / "test.conllu").write_text(conllu("Ещё один кот спит на печи .", "Да !"), encoding="utf-8")
    tables = {"held": 'default = false\nfiles.test.name = "test.conllu"', **tables}
    common = f'address = "{folder.as_uri()}"\nrelease = "1"\nlicense = "CC0"'
    (folder / "manifest").write_text("".join(f"[{name}]\n{common}\n{keys}\n" for name, keys in tables.items()))
    download(folder / "manifest", list(names), folder / "data")


def saved_text(path):
    return gzip.decompress(path.read_bytes()).decode()


def tar(members, compression):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def debian_package(members):
    parts = {"debian-binary": b"2.0\n", "control.tar.xz": b"odd", "data.tar.xz": tar(members, "xz")}
    return b"!<arch>\n" + b"".join(
        f"{name:48}{len(data):<10}`\n".encode() + data + b"\n" * (len(data) % 2) for name, data in parts.items()
    )


def catalogue(messages, order="<"):
    """A compiled gettext catalogue."""
    strings = [string.encode() for string in (*messages, *messages.values())]
    header = struct.pack(f"{order}7I", 0x950412DE, 0, len(messages), 28, 28 + 8 * len(messages), 0, 0)
    start = len(header) + 8 * len(strings)
    for string in strings:
        header += struct.pack(f"{order}2I", len(string), start)
        start += len(string) + 1
    return header + b"".join(string + b"\0" for string in strings)


@pytest.mark.parametrize("order", "<>")
def test_a_gettext_catalogue_gives_its_translations(order):
    messages = {"": "Переводчик: Кот", "cat\0cats": "кот\0кота\0котов", "Sit.\nEat.": "Сядь.\nЕшь."}
    assert list(READERS["gettext"](catalogue(messages, order))) == ["кот", "Сядь.", "Ешь."]


def test_text_comes_from_a_debian_package_and_a_language_pack_in_it(tmp_path):
    pack = io.BytesIO()
    with zipfile.ZipFile(pack, "w") as archive:
        archive.writestr("ru/pets.ftl", "dog = Пёс лает.")
        archive.writestr("ru/pets.css", "Не текст.")
    members = {"./usr/ru/pets.mo": catalogue({"Cat": "Кот спит."}), "./usr/ru.xpi": pack.getvalue()}
    (tmp_path / "pets.deb").write_bytes(debian_package(members))
    keys = """files.mo = { name = "pets.deb", members = "*/ru/*.mo", reader = "gettext" }
files.ftl = { name = "pets.deb", members = "*.xpi/*.ftl", reader = "fluent" }"""
    fetch(tmp_path, {"xx": keys})
    assert saved_text(tmp_path / "data/xx/mo.txt.gz") == "Кот спит.\n"
    assert saved_text(tmp_path / "data/xx/ftl.txt.gz") == "Пёс лает.\n"


def test_only_fit_lines_count_towards_a_sample(tmp_path):
    text = "1) Кот спит.\n2) Кот спит.\n3) Пёс.\nПишите коту @cat\nЕщё один кот спит на печи.\nПёс громко лает.\n"
    (tmp_path / "pets").write_text(text, encoding="utf-8")
    keys = r"""name = "pets", reader = "lines", remove = '^\d\)', min_words = 2, drop_noise = true"""
    fetch(
        tmp_path, {"xx": "\n".join(f'files.{n} = {{ {keys}, sample = {n}, without = "held/test" }}' for n in (2, 99))}
    )
    assert saved_text(tmp_path / "data/xx/99.txt.gz") == "Кот спит.\nПёс громко лает.\n"
    assert saved_text(tmp_path / "data/xx/2.txt.gz") == "Кот спит.\n"


def test_text_comes_from_an_archive_without_repeats_and_test_sentences(tmp_path):
    books = {
        "r/prose/b.txt": "Кот ушёл.\r\nДа, пёс лает.\r\n".encode("cp1251"),
        "r/prose/a.txt": "\ufeffКот ушёл.\nДа.\nТихо. Еще один кот спит на печи, и всё.\nУтро.".encode(),
        "r/notes.txt": "Не проза.".encode(),
    }
    (tmp_path / "books.tar.gz").write_bytes(tar(books, "gz"))
    file = 'files."ru/books" = {{ name = "books.tar.gz", members = "{}", reader = "lines", without = "held/test" }}'
    tables = {name: 'group = "text"\n' + file.format(f"*/{name}/*.txt") for name in ("poems", "prose")}
    fetch(tmp_path, tables)
    assert not (tmp_path / "data").exists()
    with pytest.raises(DownloadError, match=r"no member matches \*/poems"):
        fetch(tmp_path, tables, "text")
    assert saved_text(tmp_path / "data/prose/ru/books.txt.gz") == "Кот ушёл.\nУтро.\nДа, пёс лает.\n"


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
    # The recipe's Python scripts have their own tests. Their last argument is the file that they write.
    python = tmp_path / "bin/python"
    python.write_text('#!/bin/sh\nfor last; do :; done\ntouch "$last"\n')
    python.chmod(0o755)
    (tmp_path / "bgoffice.tar.gz").touch()

    def provide(*names):
        for file in (file for name in names for file in sources[name].files):
            path = tmp_path / "data" / file.path
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(gzip.compress(b"") if path.suffix == ".gz" else b"")

    def rebuild():
        search = f"{teacher.parent}{os.pathsep}{os.environ['PATH']}"
        environment = {**os.environ, "PATH": search, "FLEXIA": "echo", "FLEXIA_DATA": "data"}
        environment |= {"PYTHON": str(python), "BGOFFICE": "bgoffice.tar.gz"}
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
    assert "ru-taiga-questions.conllu" in final and final.count("--silver") == 13 and "--text" in final
    provide("ru-taiga-train")
    full = russian_training(rebuild())
    assert full.count("ru-taiga-train-") == 5 and "ru-taiga-questions" not in full
