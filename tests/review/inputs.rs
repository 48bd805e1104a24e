//! The files that a review starts from.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::client::Server;
use crate::{Folder, REVIEWED, TEXT, treebank};

fn gzip(text: &str) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    packed.finish().unwrap()
}

#[test]
fn text_is_pre_annotated_once() {
    let folder = Folder::with("a.txt", TEXT);
    let server = Server::start(&folder, "a.txt");
    let created = folder.read("a.conllu");
    assert_eq!(created.matches("Reviewed=No").count(), 15);
    let unmarked = created
        .replace("|Reviewed=No", "")
        .replace("Reviewed=No", "_");
    assert_eq!(unmarked, folder.run("tag -l ru a.txt"));
    server.accept(0);
    assert!(
        server
            .stop()
            .unwrap()
            .contains("pre-annotated a.txt into a.conllu")
    );

    let server = Server::start(&folder, "a.txt");
    assert_eq!(server.act("status")["reviewed"], 1);
    assert!(
        server
            .stop()
            .unwrap()
            .contains("continuing with the existing a.conllu")
    );
    assert_eq!(folder.read("a.txt"), TEXT);
    assert_eq!(folder.names(), ["a.conllu", "a.txt"]);
}

#[test]
fn what_cannot_be_written_back_is_copied() {
    let text = treebank();
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes);
    for (name, bytes, copy) in [
        ("a.conllu.gz", gzip(&text), "a.conllu"),
        ("a.conllu", utf16.collect(), "a.utf8.conllu"),
        (
            "a.conllu",
            encoding_rs::WINDOWS_1251.encode(&text).0.into(),
            "a.utf8.conllu",
        ),
        ("part.2", text.replace('\n', "\r").into(), "part.2.conllu"),
    ] {
        let folder = Folder::with(name, &bytes);
        let server = Server::start(&folder, name);
        assert_eq!(folder.read(copy), text);
        server.accept(0);
        assert_eq!(folder.word(copy, 0)[9], REVIEWED);
        assert_eq!(std::fs::read(folder.path(name)).unwrap(), bytes);
    }
}

#[test]
fn output_names_a_copy_to_work_on() {
    let folder = Folder::with("a.conllu", treebank());
    Server::start(&folder, "a.conllu -o b.conllu").accept(0);
    assert_eq!(folder.read("a.conllu"), treebank());
    assert_eq!(folder.word("b.conllu", 0)[9], REVIEWED);
}

#[test]
fn bad_input_is_named_and_leaves_nothing_behind() {
    let broken = treebank().replace("\tpunct", "");
    let plus = "# global.columns = ID FORM LEMMA UPOS FEATS\n1\tа\tа\tX\t_\n";
    for (bytes, arguments, message) in [
        (broken.clone().into_bytes(), "in", "in:5: expected 10"),
        (gzip(&broken), "in", "in:5: expected 10"),
        (
            [treebank().as_bytes(), b"# \xff\n"].concat(),
            "in",
            "in:13: invalid bytes",
        ),
        (plus.into(), "in", "in:1: global.columns lacks MISC"),
        ("1\tкот\tкот\tNOUN\t_\n\n".into(), "in", "tag --keep"),
        (Vec::new(), "in", "no words"),
        (TEXT.into(), "in -o ./in", "name a new file"),
        (TEXT.into(), "in -o out.gz", "uncompressed"),
        (TEXT.into(), "absent", "absent: "),
        (TEXT.into(), ".", "regular file"),
        (TEXT.into(), "-", "regular file"),
    ] {
        let folder = Folder::with("in", &bytes);
        let said = Server::refusal(&folder, arguments);
        assert!(said.contains(message), "{said}");
        assert_eq!(folder.names(), ["in"]);
        assert_eq!(std::fs::read(folder.path("in")).unwrap(), bytes);
    }
}

#[test]
fn the_name_of_a_workbook_is_refused() {
    let folder = Folder::with("a.txt", TEXT);
    let message = Server::refusal(&folder, "a.txt -o a.xlsx");
    assert!(
        message.contains("the name is that of a workbook"),
        "{message}"
    );
    assert_eq!(folder.names(), ["a.txt"]);
}

#[test]
fn a_placeholder_tree_is_added_on_resuming() {
    let folder = Folder::with("a.txt", TEXT);
    Server::start(&folder, "a.txt").accept(0);
    Server::start(&folder, "a.txt --placeholder-tree")
        .stop()
        .unwrap();
    Server::start(&folder, "a.txt --placeholder-tree -o b.conllu").accept(0);
    assert!(folder.read("a.conllu").contains("\t1\tpunct\t"));
    assert_eq!(folder.read("a.conllu"), folder.read("b.conllu"));
}
