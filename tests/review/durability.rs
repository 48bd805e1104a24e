//! No kill, failed write or other program loses a decision, and none is overwritten.

use std::fs;
use std::time::Duration;

use serde_json::json;

use crate::client::{Server, fields};
use crate::{Folder, REVIEWED, TEXT, treebank};

const FILE: &str = "a.conllu";
const JOURNAL: &str = ".a.conllu.review.journal";
const TEMPORARY: &str = ".a.conllu.review.tmp";
const CAT: [&str; 3] = ["кот", "NOUN", "_"];
const IRON: [&str; 3] = ["железо", "NOUN", "_"];

/// A review whose decisions on words 0 and 5 are only in the journal, as happens for a few seconds
/// with a large file. A folder at the temporary file's path prevents saving.
fn with_unsaved_decisions() -> (Folder, Server) {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    fs::create_dir(folder.path(TEMPORARY)).unwrap();
    server.decide(0, CAT);
    server.decide(5, IRON);
    assert_eq!(folder.read(FILE), treebank());
    (folder, server)
}

fn killed_before_saving() -> Folder {
    let (folder, server) = with_unsaved_decisions();
    drop(server);
    fs::remove_dir(folder.path(TEMPORARY)).unwrap();
    folder
}

fn lemmas(folder: &Folder) -> [String; 2] {
    [0, 5].map(|word| folder.word(FILE, word).swap_remove(2))
}

fn missing(server: &Server) -> Vec<serde_json::Value> {
    fields(&server.act("status")["missing"]["decisions"], "form")
}

#[test]
fn a_killed_review_resumes_with_the_same_queue() {
    let folder = Folder::with("a.txt", TEXT);
    let server = Server::start(&folder, "a.txt");
    server.decide(7, CAT);
    server.accept(3);
    let (before, file) = (server.act("view"), folder.read(FILE));
    drop(server);
    let server = Server::start(&folder, "a.txt");
    let after = server.act("view");
    assert_eq!(
        [&after["queue"], &after["focus"]],
        [&before["queue"], &before["focus"]]
    );
    assert!(missing(&server).is_empty());
    server.stop().unwrap();
    assert_eq!(folder.read(FILE), file);
    assert_eq!(folder.names(), [FILE, "a.txt"]);
}

#[test]
fn a_kill_at_any_byte_of_the_journal_keeps_the_whole_records() {
    let journal = fs::read(killed_before_saving().path(JOURNAL)).unwrap();
    let first = journal.iter().position(|&byte| byte == b'\n').unwrap() + 1;
    for (length, expected) in [
        (first - 1, ["кошка", "сталь"]),
        (first, ["кот", "сталь"]),
        (journal.len() - 1, ["кот", "сталь"]),
        (journal.len(), ["кот", "железо"]),
    ] {
        let folder = Folder::with(FILE, treebank());
        folder.write(JOURNAL, &journal[..length]);
        folder.write(TEMPORARY, "half a new version");
        Server::start(&folder, FILE).accept(1);
        // What was cut short must not spoil the records after it.
        let server = Server::start(&folder, FILE);
        assert_eq!(lemmas(&folder), expected);
        assert_eq!(folder.word(FILE, 1)[9], format!("SpaceAfter=No|{REVIEWED}"));
        server.stop().unwrap();
        assert_eq!(folder.names(), [FILE]);
    }
}

#[test]
fn a_kill_just_after_the_renaming_changes_nothing_twice() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    server.decide(0, CAT);
    let early = folder.read(FILE);
    server.decide(5, IRON);
    server.decide(0, IRON);
    server.act("undo");
    let last = folder.read(FILE);
    drop(server);
    let journal = folder.read(JOURNAL);
    let lines = journal.split_inclusive('\n');
    let unmarked: String = lines.filter(|line| !line.starts_with("{\"saved")).collect();
    assert_ne!(unmarked, journal);
    for on_disk in [&treebank(), &early, &last] {
        folder.write(FILE, on_disk);
        folder.write(JOURNAL, &unmarked);
        assert!(missing(&Server::start(&folder, FILE)).is_empty());
        assert_eq!(folder.read(FILE), last);
    }
}

#[test]
fn a_damaged_journal_is_reported_and_kept() {
    let folder = killed_before_saving();
    let damaged = format!("?\n{}", folder.read(JOURNAL));
    folder.write(JOURNAL, &damaged);
    assert!(Server::refusal(&folder, FILE).contains(".journal:1: the journal is damaged"));
    assert_eq!(folder.read(JOURNAL), damaged);
}

#[test]
fn a_failed_write_is_shown_and_made_up_for() {
    let (folder, server) = with_unsaved_decisions();
    let status = server.act("status");
    assert!(status["save_failure"].is_string() && status["is_saved"] == false);
    assert!(server.stop().unwrap_err().contains("was not written"));
    fs::remove_dir(folder.path(TEMPORARY)).unwrap();
    let server = Server::start(&folder, FILE);
    assert_eq!(lemmas(&folder), ["кот", "железо"]);
    assert_eq!(server.act("status")["is_saved"], true);
}

#[test]
fn without_its_journal_nothing_is_confirmed() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    fs::remove_file(folder.path(JOURNAL)).unwrap();
    assert_eq!(server.try_decide(0, CAT).unwrap_err()["error"], "failed");
    assert_eq!(server.act("status")["reviewed"], 0);
}

#[test]
fn a_large_file_is_written_soon_and_at_the_end() {
    let padding = format!("# {}\n", "x".repeat(5 << 20));
    let folder = Folder::with(FILE, treebank() + &padding);
    let server = Server::start(&folder, FILE);
    server.decide(0, CAT);
    let is_saved = |_| {
        std::thread::sleep(Duration::from_millis(100));
        server.act("status")["is_saved"] == true
    };
    assert!((0..3000).any(is_saved));
    assert_eq!(lemmas(&folder), ["кот", "сталь"]);
    server.decide(5, IRON);
    server.stop().unwrap();
    assert_eq!(lemmas(&folder), ["кот", "железо"]);
    assert!(folder.read(FILE).ends_with(&padding));
    assert_eq!(folder.names(), [FILE]);
}

#[test]
fn an_outside_edit_stops_all_writing_until_it_is_read() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    server.decide(0, CAT);
    // Saving the same bytes is no change.
    folder.write(FILE, folder.read(FILE));
    assert_eq!(server.act("status")["file_changed"], false);

    let edited = folder.read(FILE).replace("nmod", "obl");
    folder.write(FILE, "1\thalf written\n");
    assert!(server.try_ask("reload", json!({})).is_err());
    folder.write(FILE, &edited);
    assert_eq!(server.act("status")["file_changed"], true);
    assert_eq!(
        server.try_decide(5, IRON).unwrap_err()["error"],
        "file_changed"
    );
    assert_eq!(
        server.try_ask("undo", json!({})).unwrap_err()["error"],
        "file_changed"
    );
    assert_eq!(folder.read(FILE), edited);

    server.act("reload");
    server.decide(5, IRON);
    assert_eq!(lemmas(&folder), ["кот", "железо"]);
    assert_eq!(folder.word(FILE, 5)[7], "obl");
}

#[test]
fn an_edit_that_keeps_the_length_and_the_time_is_not_overwritten() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    let file = fs::File::open(folder.path(FILE)).unwrap();
    let (time, edited) = (
        file.metadata().unwrap().modified(),
        treebank().replace("nmod", "amod"),
    );
    folder.write(FILE, &edited);
    file.set_modified(time.unwrap()).unwrap();
    server.decide(5, IRON);
    assert_eq!(folder.read(FILE), edited);
    assert_eq!(server.act("status")["file_changed"], true);
    server.act("reload");
    let word = folder.word(FILE, 5);
    assert_eq!([&word[2], &word[7]], ["железо", "amod"]);
}

#[test]
fn a_deleted_file_is_not_made_again() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    server.decide(0, CAT);
    fs::remove_file(folder.path(FILE)).unwrap();
    assert_eq!(
        server.try_decide(5, IRON).unwrap_err()["error"],
        "file_changed"
    );
    assert!(server.stop().unwrap().contains(JOURNAL));
    assert_eq!(folder.names(), [JOURNAL]);
}

#[test]
fn unsaved_decisions_go_into_an_edited_file_except_where_they_clash() {
    let folder = killed_before_saving();
    let first = "1\tНу\tну\tINTJ\t_\t_\t0\troot\t_\t_\n\n";
    let edited = treebank()
        .replace("\tсталь\t", "\tСталь\t")
        .replace("nsubj", "obj");
    folder.write(FILE, format!("{first}{edited}"));
    let server = Server::start(&folder, FILE);
    let cat = folder.word(FILE, 1);
    assert_eq!(
        [&cat[2], &cat[7], &folder.word(FILE, 6)[2]],
        ["кот", "obj", "Сталь"]
    );
    assert_eq!(missing(&server), ["стали"]);
    // The page keeps asking until the annotator answers.
    server.stop().unwrap();
    let server = Server::start(&folder, FILE);
    assert_eq!(missing(&server), ["стали"]);
    server.act("discard_missing");
    drop(server);
    let server = Server::start(&folder, FILE);
    assert!(missing(&server).is_empty());
    server.stop().unwrap();
    assert_eq!(folder.word(FILE, 6)[2], "Сталь");
    assert_eq!(folder.names(), [FILE]);
}

#[test]
fn decisions_under_an_editors_old_copy_can_be_restored() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    server.decide(0, CAT);
    server.decide(5, IRON);
    let edited = treebank().replace("Кошки", "Коты");
    folder.write(FILE, &edited);
    server.act("reload");
    assert_eq!(folder.read(FILE), edited);
    assert_eq!(missing(&server), ["Кошки", "стали"]);
    server.act("restore_missing");
    assert_eq!(lemmas(&folder), ["кошка", "железо"]);
    assert_eq!(missing(&server), ["Кошки"]);
}

#[test]
fn an_edited_journal_cannot_corrupt_the_file() {
    let journal = killed_before_saving().read(JOURNAL);
    for lemma in [r#""""#, r#""a\tb""#, r#""a\nb""#] {
        let folder = Folder::with(FILE, treebank());
        folder.write(JOURNAL, journal.replace(r#""кот""#, lemma));
        assert!(Server::refusal(&folder, FILE).contains("journal:1: the journal is damaged"));
        assert_eq!(folder.read(FILE), treebank());
    }
    // Two records that name the same word in different ways.
    let folder = Folder::with(FILE, treebank());
    folder.write(JOURNAL, journal.replace("Кошки", "Коты") + &journal);
    Server::start(&folder, FILE).stop().unwrap();
    assert_eq!(lemmas(&folder), ["кот", "железо"]);
}
