//! What the annotator did not change stays, byte for byte.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::client::Server;
use crate::{Folder, REVIEWED, rows, treebank};

/// Reviews a word as `кот NOUN Case=Nom`, which must turn `old` into `new`, and then undoes that.
fn check_edit(text: &str, word: usize, old: &str, new: &str) {
    let folder = Folder::with("a.conllu", text);
    let server = Server::start(&folder, "a.conllu");
    server.decide(word, ["кот", "NOUN", "Case=Nom"]);
    assert_eq!(text.matches(&rows(old)).count(), 1);
    assert_eq!(
        folder.read("a.conllu"),
        text.replace(&rows(old), &rows(new))
    );
    server.act("undo");
    assert_eq!(folder.read("a.conllu"), text);
    server.stop().unwrap();
    assert_eq!(folder.names(), ["a.conllu"]);
}

#[test]
fn line_ends_marks_and_odd_lines_stay() {
    let text = rows(
        "\n# a stray comment  \n\n\n# sent_id = 1\n\
         1-2 котже _ _ _ _ _ _ _ SpaceAfter=No\n\
         1 кот кит X NN Foo=Bar|Abbr=Yes 0 root 0:root Gloss=cat|Confidence=0.5|Note=x \n\
         1.1 есть быть AUX _ _ _ _ 1:cop _\n\
         2 же же PART _ _ 1 advmod 1:advmod _\n \n\n\
         1 и _ _ _ _ _ _ _ _\n\n# the end\n",
    );
    let old = "кит X NN Foo=Bar|Abbr=Yes 0 root 0:root Gloss=cat|Confidence=0.5|Note=x";
    let new = format!("кот NOUN NN Case=Nom 0 root 0:root Gloss=cat|Note=x|{REVIEWED}");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mixed = text.replacen('\n', "\r\n", 7);
    for text in [&text, &windows, &mixed, text.trim_end(), windows.trim_end()] {
        check_edit(text, 0, old, &new);
    }
}

#[test]
fn a_last_word_without_a_line_break_gets_none() {
    let text = rows("\u{feff}1 кот кит X _ _ _ _ _ _");
    let new = format!("кот NOUN _ Case=Nom _ _ _ {REVIEWED}");
    check_edit(&text, 0, "кит X _ _ _ _ _ _", &new);
}

#[test]
fn the_columns_of_conllu_plus_stay_in_their_places() {
    let text = rows(
        "# global.columns = ID FORM MISC NE FEATS UPOS LEMMA\n1 кот _ B-PER _ X кит\n\n\
         # global.columns = FORM LEMMA UPOS XPOS FEATS MISC PARSEME:MWE\nкота кита X Q _ _ *\n\n",
    );
    check_edit(
        &text,
        0,
        "_ B-PER _ X кит",
        &format!("{REVIEWED} B-PER Case=Nom NOUN кот"),
    );
    check_edit(
        &text,
        1,
        "кита X Q _ _ *",
        &format!("кот NOUN Q Case=Nom {REVIEWED} *"),
    );
}

#[test]
fn looking_writes_nothing() {
    let folder = Folder::with("a.conllu", treebank());
    let stamp =
        || fs::metadata(folder.path("a.conllu")).map(|own| (own.ino(), own.modified().unwrap()));
    let before = stamp().unwrap();
    let server = Server::start(&folder, "a.conllu");
    server.focus(5);
    server.stop().unwrap();
    assert_eq!(stamp().unwrap(), before);
    assert_eq!(folder.names(), ["a.conllu"]);
}

#[test]
fn the_file_is_replaced_whole_behind_its_link_and_keeps_its_permissions() {
    let folder = Folder::with("a.conllu", treebank());
    let (file, link) = (folder.path("a.conllu"), folder.path("link.conllu"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.conllu", &link).unwrap();
    let reader = fs::File::open(&file).unwrap();
    let server = Server::start(&folder, "link.conllu");
    server.accept(0);
    assert!(link.is_symlink());
    assert_eq!(folder.word("a.conllu", 0)[9], REVIEWED);
    let mode = |name| fs::metadata(folder.path(name)).unwrap().mode() & 0o777;
    assert_eq!(mode("a.conllu"), 0o640);
    assert_eq!(mode(".a.conllu.review.journal") & 0o007, 0);
    // A program that has the file open keeps seeing the old content.
    assert_eq!(std::io::read_to_string(reader).unwrap(), treebank());
}

#[test]
fn the_owner_is_kept_and_other_hard_links_get_a_warning() {
    let folder = Folder::with("a.conllu", treebank());
    // Only root can do this.
    std::os::unix::fs::chown(folder.path("a.conllu"), Some(4321), Some(8765)).ok();
    fs::hard_link(folder.path("a.conllu"), folder.path("link")).unwrap();
    let server = Server::start(&folder, "a.conllu");
    server.accept(0);
    let owner = |name| {
        folder
            .path(name)
            .metadata()
            .map(|own| (own.uid(), own.gid()))
            .unwrap()
    };
    assert_eq!(owner("a.conllu"), owner("link"));
    assert_eq!(owner(".a.conllu.review.journal"), owner("link"));
    assert!(server.stop().unwrap().contains("other hard links"));
    assert_eq!(folder.word("a.conllu", 0)[9], REVIEWED);
    assert_eq!(folder.read("link"), treebank());
}
