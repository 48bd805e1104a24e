//! Splitting and joining words and sentences, and correcting forms.

use std::fs;

use serde_json::{Value, json};

use crate::client::Server;
use crate::{Folder, REVIEWED, rows, treebank};

const FILE: &str = "a.conllu";

/// With a multiword token, an empty node and an enhanced graph.
const ENHANCED: &str = "# sent_id = s\n# text = Я дома, котже  тут\n# text_en = Home\n\
    1 Я я PRON _ _ 2 nsubj 2:nsubj _\n\
    2 дома, дома ADV _ _ 0 root 0:root Gloss=home\n\
    3-4 котже _ _ _ _ _ _ _ _\n\
    3 кот кот NOUN _ _ 2 conj 4.1:nsubj _\n\
    4 же же PART _ _ 3 advmod 3:advmod _\n\
    4.1 есть быть VERB _ _ _ _ 2:conj _\n\
    5 тут тут ADV _ _ 3 orphan 4.1:advmod _\n\n";

/// A request such as `split_word 3 a b`, with `+` after the kind for a multiword token.
fn request(change: &str) -> Value {
    let mut parts = change.splitn(3, ' ');
    let (kind, word) = (parts.next().unwrap(), parts.next().unwrap());
    json!({
        "kind": kind.trim_end_matches('+'),
        "as_multiword": kind.ends_with('+'),
        "word": word.parse::<usize>().unwrap(),
        "text": parts.next().unwrap_or_default(),
    })
}

fn change(server: &Server, change: &str) {
    server.ask("boundary", request(change));
}

/// The comments, and ID, FORM, HEAD, DEPREL, DEPS and MISC of each row.
fn structure(text: &str) -> String {
    let line = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [id, form, _, _, _, _, ref rest @ ..] => format!("{id} {form} {}\n", rest.join(" ")),
        _ => format!("{line}\n"),
    };
    text.trim_end().lines().map(line).collect()
}

/// Makes the changes, compares the structure, and undoes them.
#[track_caller]
fn check(text: &str, changes: &[&str], expected: &str) {
    let folder = Folder::with(FILE, text);
    let server = Server::start(&folder, FILE);
    let before = server.act("view");
    changes.iter().for_each(|own| change(&server, own));
    assert_eq!(structure(&folder.read(FILE)), expected);
    for _ in changes {
        server.act("undo");
    }
    assert_eq!(folder.read(FILE), text);
    assert_eq!(server.act("view"), before);
}

#[test]
fn a_split_word_shifts_every_id_after_it() {
    check(
        &rows(ENHANCED),
        &["split_word 1 дома ,"],
        "# sent_id = s\n# text = Я дома, котже  тут\n# text_en = Home\n\
         1 Я 2 nsubj 2:nsubj _\n\
         2 дома 0 root 0:root Gloss=home|SpaceAfter=No|Reviewed=No\n\
         3 , 2 punct 2:punct Reviewed=No\n\
         4-5 котже _ _ _ _\n\
         4 кот 2 conj 5.1:nsubj _\n\
         5 же 4 advmod 4:advmod _\n\
         5.1 есть _ _ 2:conj _\n\
         6 тут 4 orphan 5.1:advmod _\n",
    );
}

#[test]
fn joined_words_take_the_place_of_the_higher_one() {
    check(
        &rows(ENHANCED),
        &["join_words 2", "join_words 0", "correct_form 0 Дома"],
        "# sent_id = s\n# text = Дома котже  тут\n# text_en = Home\n\
         1 Дома 0 root 0:root Gloss=home|Reviewed=No\n\
         2 котже 1 conj 2.1:nsubj Reviewed=No\n\
         2.1 есть _ _ 1:conj _\n\
         3 тут 2 orphan 2.1:advmod _\n",
    );
}

#[test]
fn both_halves_of_a_sentence_get_a_root_and_an_id() {
    check(
        &rows(&format!(
            "{ENHANCED}# sent_id = s-2\n1 да да PART _ _ 0 root 0:root _\n\n"
        )),
        &["split_sentence 2"],
        "# sent_id = s\n# text = Я дома,\n# text_en = Home\n\
         1 Я 2 nsubj 2:nsubj _\n\
         2 дома, 0 root 0:root Gloss=home\n\n\
         # sent_id = s-3\n# text = котже  тут\n\
         1-2 котже _ _ _ _\n\
         1 кот 0 root 2.1:nsubj _\n\
         2 же 1 advmod 1:advmod _\n\
         2.1 есть _ _ 0:root _\n\
         3 тут 1 orphan 2.1:advmod _\n\n\
         # sent_id = s-2\n1 да 0 root 0:root _\n",
    );
}

#[test]
fn joined_sentences_keep_their_comments_and_their_paragraph() {
    let text = treebank()
        .replace("# text = Кошки", "# text_en = Cats sleep.\n# text = Кошки")
        .replace(
            "# sent_id = b\n",
            "# newpar\n# sent_id = b\n# text_en = A knife\n# odd\n",
        );
    let expected = "# sent_id = a\n# text_en = Cats sleep. A knife\n\
         # text = Кошки спят. Нож из стали\n# odd\n\
         1 Кошки 2 nsubj _ _\n2 спят 0 root _ SpaceAfter=No\n3 . 2 punct _ _\n\
         4 Нож 2 parataxis _ NewPar=Yes\n5 из 6 case _ _\n6 стали 4 nmod _ _\n";
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    check(&text, &["join_sentences 0"], expected);
    check(
        windows.trim_end(),
        &["join_sentences 1"],
        &format!("\u{feff}{expected}"),
    );
}

#[test]
fn a_token_can_become_a_multiword_token() {
    check(
        &rows("# text = del.\n1 del _ X _ _ _ _ _ SpaceAfter=No\n2 . . PUNCT _ _ _ _ _ _\n\n"),
        &["split_word+ 0 de el"],
        "# text = del.\n1-2 del _ _ _ SpaceAfter=No\n\
         1 de _ _ _ Reviewed=No\n2 el _ _ _ Reviewed=No\n3 . _ _ _ _\n",
    );
}

#[test]
fn the_columns_of_conllu_plus_stay_in_their_places() {
    let header = "# global.columns = FORM NE ID MISC FEATS UPOS LEMMA\n";
    let folder = Folder::with(FILE, rows(&format!("{header}кот. B-PER 1 _ _ X кит\n\n")));
    change(&Server::start(&folder, FILE), "split_word 0 кот .");
    let text = folder.read(FILE);
    assert!(
        text.contains(&rows("\nкот B-PER 1 SpaceAfter=No|Reviewed=No ")),
        "{text}"
    );
    assert!(
        text.ends_with(&rows("\n. _ 2 Reviewed=No _ PUNCT .\n\n")),
        "{text}"
    );
}

#[test]
fn a_corrected_form_gets_a_new_guess_and_keeps_a_decision() {
    let folder = Folder::with("a.txt", "Мама мыла раум и окон.");
    let server = Server::start(&folder, "a.txt");
    server.decide(4, ["окно", "NOUN", "Case=Acc"]);
    change(&server, "correct_form 2 раму");
    change(&server, "correct_form 4 окна");
    assert!(
        folder
            .read(FILE)
            .contains("# text = Мама мыла раму и окна.\n")
    );
    assert_eq!(folder.word(FILE, 2)[1..4], ["раму", "рама", "NOUN"]);
    assert_eq!(
        folder.word(FILE, 4)[1..6],
        ["окна", "окно", "NOUN", "_", "Case=Acc"]
    );
    assert_eq!(server.listed(json!({ "query": "рама" }), "word"), [2]);
}

#[test]
fn what_cannot_be_done_is_explained() {
    let text = rows(&format!(
        "{ENHANCED}# newdoc\n1 да да PART _ _ 7 root _ _\n\n"
    ));
    let folder = Folder::with(FILE, &text);
    let server = Server::start(&folder, FILE);
    for (change, cause) in [
        ("split_word 1 дома,", "Type a space"),
        ("split_word 1 дом ,", "must spell"),
        ("join_words 1", "cannot contain a space"),
        ("join_words 4", "last word"),
        ("correct_form 0  ", "empty"),
        ("correct_form 0 a\tb", "tab"),
        ("correct_form 0 Я", "unchanged"),
        ("split_sentence 0", "already starts"),
        ("split_sentence 3", "inside a multiword token"),
        ("join_sentences 5", "no next sentence"),
        ("correct_form 5 нет", "head 7"),
        ("join_words 6", "no word number"),
    ] {
        let refusal = server.try_ask("boundary", request(change)).unwrap_err();
        assert!(
            refusal["message"].as_str().unwrap().contains(cause),
            "{refusal}"
        );
    }
    assert_eq!(folder.read(FILE), text);
    folder.write(FILE, text.replace("\t7\t", "\t0\t"));
    server.act("reload");
    let refusal = server.try_ask("boundary", request("join_sentences 0"));
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("another document")
    );
}

/// Makes changes of every kind, and returns the file after each.
fn make_history(folder: &Folder, server: &Server) -> Vec<String> {
    let mut versions = vec![folder.read(FILE)];
    for step in [
        "decide 5",
        "join_sentences 0",
        "join_words 1",
        "decide 1",
        "undo",
        "undo",
        "split_word 5 ста ли",
        "decide 6",
        "correct_form 0 Коты",
        "split_sentence 5",
        "decide 0",
    ] {
        match step.strip_prefix("decide ") {
            Some(word) => drop(server.decide(word.parse().unwrap(), ["икс", "X", "_"])),
            None if step == "undo" => drop(server.act("undo")),
            None => change(server, step),
        }
        versions.push(folder.read(FILE));
    }
    versions
}

#[test]
fn a_killed_review_recovers_its_boundaries_from_any_saved_version() {
    const JOURNAL: &str = ".a.conllu.review.journal";
    let folder = Folder::with(FILE, treebank());
    let versions = make_history(&folder, &Server::start(&folder, FILE));
    let journal = folder.read(JOURNAL);
    let lines = journal.split_inclusive('\n');
    let unmarked: String = lines.filter(|line| !line.starts_with("{\"saved")).collect();
    for version in &versions {
        folder.write(FILE, version);
        folder.write(JOURNAL, &unmarked);
        let server = Server::start(&folder, FILE);
        assert_eq!(Some(&folder.read(FILE)), versions.last(), "from {version}");
        assert_eq!(
            server.act("status")["missing"]["total"],
            0,
            "from {version}"
        );
    }
}

#[test]
fn boundaries_under_an_editors_old_copy_can_be_restored() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    let last = make_history(&folder, &server).pop().unwrap();
    let renamed = |text: &str| text.replace("sent_id = a", "sent_id = new");
    folder.write(FILE, renamed(&treebank()));
    server.act("reload");
    let missing = &server.act("status")["missing"];
    assert_eq!(
        [&missing["total"], &missing["restorable"]],
        [6, 6],
        "{missing}"
    );
    assert_eq!(server.act("restore_missing"), 6);
    assert_eq!(folder.read(FILE), renamed(&last));
    server.act("undo");
    assert_eq!(folder.read(FILE), renamed(&treebank()));
    assert_eq!(server.act("status")["missing"]["total"], 6);
}

#[test]
fn boundaries_can_be_undone_after_an_outside_edit() {
    let folder = Folder::with(FILE, treebank());
    let server = Server::start(&folder, FILE);
    change(&server, "split_word 5 ста ли");
    change(&server, "split_sentence 1");
    folder.write(
        FILE,
        folder
            .read(FILE)
            .replace("\tcase\t", "\tmark\t")
            .replace("= a", "= x"),
    );
    server.act("reload");
    assert_eq!(server.act("status")["missing"]["total"], 0);
    assert_eq!(server.act("undo")["left_alone"], 0);
    assert_eq!(server.act("undo")["left_alone"], 0);
    let (text, expected) = (
        folder.read(FILE),
        treebank().replace("\tcase\t", "\tmark\t"),
    );
    assert!(
        text.starts_with("# sent_id = x\n# text = Кошки спят.\n"),
        "{text}"
    );
    assert_eq!(
        text.split_once("\n\n").unwrap().1,
        expected.split_once("\n\n").unwrap().1
    );
}

#[test]
fn the_journal_of_format_version_3_is_recovered() {
    let fixtures = format!("{}/tests/fixtures/v3/review", env!("CARGO_MANIFEST_DIR"));
    let read = |name| fs::read_to_string(format!("{fixtures}/{name}")).unwrap();
    let folder = Folder::with(FILE, read(FILE));
    folder.write(".a.conllu.review.journal", read(".a.conllu.review.journal"));
    Server::start(&folder, FILE).stop().unwrap();
    assert_eq!(folder.read(FILE), read("recovered.conllu"));
    assert!(folder.read(FILE).contains(REVIEWED));
    assert_eq!(folder.names(), [FILE]);
}
