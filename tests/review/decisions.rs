//! What a decision does to its word, to the neighbours, and to `--keep` and `--partial`.

use serde_json::json;

use crate::client::{Server, fields};
use crate::{DATIVE, Folder, GENITIVE, PHRASE, REVIEWED, TEXT, rows, treebank};

/// A reading of the phrase's noun in another case than the model chose, and that case.
fn other_case(server: &Server) -> ([&'static str; 3], &'static str) {
    match server.reading(0)[2].contains("Case=Dat") {
        true => (["площадь", "NOUN", GENITIVE], "Case=Gen"),
        false => (["площадь", "NOUN", DATIVE], "Case=Dat"),
    }
}

#[test]
fn guesses_follow_a_decision_and_undo_takes_them_back() {
    let folder = Folder::with("a.txt", PHRASE);
    let server = Server::start(&folder, "a.txt");
    let (before, (reading, case)) = (folder.read("a.conllu"), other_case(&server));
    let neighbours = &server.decide(1, reading)["neighbours"];
    assert_eq!(fields(neighbours, "word"), [0]);
    assert_eq!(neighbours[0]["is_applied"], true);
    let adjective = folder.word("a.conllu", 0);
    assert!(
        adjective[5].contains(case) && adjective[9] == "Reviewed=No",
        "{adjective:?}"
    );
    assert_eq!(server.act("undo")["word"], 1);
    assert_eq!(folder.read("a.conllu"), before);
    assert_eq!(server.act("status")["reviewed"], 0);
}

#[test]
fn existing_annotation_gets_a_suggestion_and_stays() {
    let folder = Folder::with("a.txt", PHRASE);
    folder.run("tag -l ru --confidence a.txt -o b.conllu");
    let server = Server::start(&folder, "b.conllu");
    let (before, (reading, case)) = (folder.word("b.conllu", 0), other_case(&server));
    let neighbour = &server.decide(1, reading)["neighbours"][0];
    assert_eq!(neighbour["is_applied"], false);
    assert!(neighbour["after"]["feats"].as_str().unwrap().contains(case));
    assert_eq!(folder.word("b.conllu", 0), before);
    assert_eq!(server.listed(json!({}), "confidence"), [json!(null)]);
}

#[test]
fn a_guess_that_was_corrected_in_an_editor_stays() {
    let folder = Folder::with("a.txt", PHRASE);
    drop(Server::start(&folder, "a.txt"));
    folder.write(
        "a.conllu",
        folder.read("a.conllu").replace("красный", "Красный"),
    );
    let (server, before) = (Server::start(&folder, "a.txt"), folder.word("a.conllu", 0));
    server.decide(1, other_case(&server).0);
    assert_eq!(folder.word("a.conllu", 0), before);
}

#[test]
fn gaps_are_filled_on_the_page_and_in_the_file_only_by_a_decision() {
    let text = rows("1 красной _ _ _ _ _ _ _ _\n2 площади _ _ _ Case=Dat _ _ _ _\n\n");
    let folder = Folder::with("a.conllu", text);
    let server = Server::start(&folder, "a.conllu");
    assert!(server.reading(0)[2].contains("Case=Dat"));
    server.accept(1);
    assert_eq!(
        folder.word("a.conllu", 1)[2..6],
        ["площадь", "NOUN", "_", DATIVE]
    );
    assert_eq!(folder.word("a.conllu", 0)[2..], ["_"; 8]);
}

#[test]
fn typed_readings_are_put_in_order_or_refused() {
    let folder = Folder::with("a.conllu", treebank());
    let server = Server::start(&folder, "a.conllu");
    for (reading, cause) in [
        (["", "NOUN", "_"], "lemma is empty"),
        (["a\tb", "NOUN", "_"], "tab"),
        (["a\nb", "NOUN", "_"], "line break"),
        (["a  b", "NOUN", "_"], "two spaces"),
        (["a", "NUON", "_"], "not a UPOS"),
        (["a", "_", "_"], "needs a UPOS"),
        (["a", "NOUN", "Case"], "not a valid feature"),
        (["a", "NOUN", "Case=Nom\tx"], "not a valid feature"),
        (["a", "NOUN", "Case=Nom|Case=Gen"], "twice"),
    ] {
        let refusal = server.try_decide(0, reading).unwrap_err();
        assert!(
            refusal["message"].as_str().unwrap().contains(cause),
            "{refusal}"
        );
    }
    assert_eq!(folder.read("a.conllu"), treebank());
    server.decide(
        0,
        [
            " е\u{308}ж ",
            "NUM",
            "NumType=Card|Number[psor]=Sing|Case=Nom,Acc",
        ],
    );
    let feats = "Case=Acc,Nom|Number[psor]=Sing|NumType=Card";
    assert_eq!(folder.word("a.conllu", 0)[2..6], ["ёж", "NUM", "_", feats]);
}

#[test]
fn several_words_are_settled_and_undone_together() {
    let folder = Folder::with("a.txt", TEXT);
    let server = Server::start(&folder, "a.txt");
    server.decide(3, ["сталь", "NOUN", GENITIVE]);
    let before = folder.read("a.conllu");
    let mut others = fields(
        &server.ask("occurrences", json!({ "word": 3 }))["entries"],
        "word",
    );
    others.sort_by_key(|word| word.as_u64());
    assert_eq!(others, [7, 10]);
    assert_eq!(folder.read("a.conllu"), before);

    let decision = |word| json!({ "word": word, "lemma": "сталь", "upos": "NOUN", "feats": "_" });
    let with_a_fault = json!({ "decisions": [decision(7), decision(99)] });
    assert!(server.try_ask("decide", with_a_fault).is_err());
    assert_eq!(folder.read("a.conllu"), before);
    server.ask(
        "decide",
        json!({ "decisions": [decision(7), decision(10)] }),
    );
    assert_eq!(folder.read("a.conllu").matches(REVIEWED).count(), 3);
    assert_eq!(server.ask("occurrences", json!({ "word": 3 }))["total"], 0);
    server.act("undo");
    assert_eq!(folder.read("a.conllu"), before);
}

#[test]
fn xpos_follows_the_tag_only_where_it_is_the_models() {
    let word =
        |xpos| format!("1 книга книга NOUN {xpos} Definite=Ind|Gender=Fem|Number=Sing _ _ _ _\n\n");
    let folder = Folder::with("a.conllu", rows(&["Ncfsi", "OWN", "_"].map(word).concat()));
    let server = Server::try_start(&folder, "-l bg a.conllu").unwrap();
    for (word, xpos) in ["Ncfpi", "OWN", "_"].into_iter().enumerate() {
        server.decide(
            word,
            ["книга", "NOUN", "Definite=Ind|Gender=Fem|Number=Plur"],
        );
        assert_eq!(folder.word("a.conllu", word)[4], xpos);
    }
    let typed = json!({ "word": 1, "lemma": "книга", "upos": "NOUN", "xpos": "NEW", "feats": "_" });
    server.ask("decide", json!({ "decisions": [typed] }));
    assert_eq!(folder.word("a.conllu", 1)[4], "NEW");
}

#[test]
fn the_parts_of_a_split_word_follow_the_rules() {
    let text = rows("1 кого _ _ _ _ 0 root _ _\n2 нибудь _ _ _ _ 1 goeswith _ _\n\n");
    let folder = Folder::with("a.conllu", text);
    let server = Server::start(&folder, "a.conllu");
    server.accept(0);
    server.accept(1);
    assert!(folder.word("a.conllu", 0)[5].contains("Typo=Yes"));
    assert_eq!(folder.word("a.conllu", 1)[2..6], ["_", "X", "_", "_"]);
}

#[test]
fn keep_holds_what_is_reviewed_and_guesses_the_rest_again() {
    let folder = Folder::with("a.txt", "Децата четат книги.");
    let server = Server::try_start(&folder, "-l bg a.txt").unwrap();
    server.decide(2, ["книга", "NOUN", "Number=Plur"]);
    server.stop().unwrap();
    let (reviewed, guess) = (folder.read("a.conllu"), folder.word("a.conllu", 0));
    let stale = reviewed.replace(&guess[2..6].join("\t"), "стар\tADJ\tAmsi\t_");
    assert_ne!(stale, reviewed);
    folder.write("stale.conllu", &stale);
    assert_eq!(folder.run("tag -l bg --keep stale.conllu"), reviewed);
    // CoNLL-U Plus takes another path through the writer.
    let header = "# global.columns = ID FORM LEMMA UPOS XPOS FEATS A:HEAD DEPREL DEPS MISC\n";
    folder.write("plus.conllu", format!("{header}{stale}"));
    assert_eq!(
        folder.run("tag -l bg --keep plus.conllu"),
        format!("{header}{reviewed}")
    );
}

#[test]
fn partial_training_learns_from_decisions_and_not_from_guesses() {
    let folder = Folder::with("a.txt", "Кошки спят.");
    folder.write("gold.conllu", treebank());
    let server = Server::start(&folder, "a.txt");
    server.decide(0, ["Кошки", "PROPN", "Style=Rare"]);
    server.stop().unwrap();
    let stale = folder.read("a.conllu").replace("спать\tVERB", "ой\tINTJ");
    assert!(stale.contains("INTJ"));
    folder.write("a.conllu", stale);
    folder.run("train -o own.model --epochs 1 --partial a.conllu gold.conllu");
    let server = Server::try_start(&folder, "-m own.model gold.conllu").unwrap();
    let tagset = server.act("open")["tagset"].to_string();
    assert!(
        tagset.contains(r#""PROPN","Style=Rare""#) && !tagset.contains("INTJ"),
        "{tagset}"
    );
}

#[test]
fn the_head_of_a_fixed_expression_keeps_its_ext_pos() {
    let text = "1 так так ADV _ ExtPos=SCONJ 3 mark _ _\n2 как как SCONJ _ _ 1 fixed _ _\n\
                3 спим спать VERB _ ExtPos=ADV 0 root _ _\n\n";
    let folder = Folder::with("a.conllu", rows(text));
    let server = Server::start(&folder, "a.conllu");
    let decide = |word, feats| {
        server.decide(word, ["так", "ADV", feats]);
        folder.word("a.conllu", word).swap_remove(5)
    };
    assert_eq!(decide(0, "PronType=Dem"), "ExtPos=SCONJ|PronType=Dem");
    assert_eq!(decide(0, "ExtPos=CCONJ"), "ExtPos=CCONJ");
    assert_eq!(decide(2, "Case=Nom|Case2=Loc"), "Case2=Loc|Case=Nom");
}

#[test]
fn xpos_keeps_what_the_change_does_not_concern() {
    let feats = |tense| {
        format!("Aspect=Imp|Mood=Ind|Number=Sing|Person=3|Tense={tense}|VerbForm=Fin|Voice=Act")
    };
    let word = |xpos| format!("1 говори говоря VERB {xpos} {} _ _ _ _\n\n", feats("Past"));
    let folder = Folder::with(
        "a.conllu",
        rows(&["Vpiif-o3s", "Vpitf-o3s"].map(word).concat()),
    );
    let server = Server::try_start(&folder, "-l bg a.conllu").unwrap();
    for (word, xpos) in ["Vpiif-r3s", "Vpitf-r3s"].into_iter().enumerate() {
        let readings = server.focus(word)["readings"].take();
        let mut readings = readings.as_array().unwrap().iter();
        let present = readings.find(|own| own["feats"] == feats("Pres")).unwrap();
        assert_eq!(present["xpos"], xpos);
        server.decide(word, ["говоря", "VERB", &feats("Pres")]);
        assert_eq!(folder.word("a.conllu", word)[4], xpos);
    }
}

#[test]
fn a_lemma_alone_leaves_the_tag_unreviewed_and_outlasts_new_guesses() {
    let folder = Folder::with("a.txt", PHRASE);
    let server = Server::start(&folder, "a.txt");
    let (before, (reading, case)) = (folder.word("a.conllu", 0), other_case(&server));
    let decision =
        json!({ "word": 0, "lemma": "алый", "upos": "X", "feats": "_", "is_lemma_only": true });
    server.ask("decide", json!({ "decisions": [decision] }));
    let after = folder.word("a.conllu", 0);
    assert_eq!(
        [&after[2], &after[9]],
        ["алый", "Reviewed=No|Lemma=Reviewed"]
    );
    assert_eq!(after[3..9], before[3..9]);
    assert_eq!(server.act("status")["reviewed"], 0);
    server.decide(1, reading);
    let after = folder.word("a.conllu", 0);
    assert!(after[2] == "алый" && after[5].contains(case), "{after:?}");
    server.accept(0);
    assert_eq!(folder.word("a.conllu", 0)[9], REVIEWED);
}

#[test]
fn occurrences_come_with_the_reading_that_was_corrected() {
    let folder = Folder::with("a.conllu", treebank().repeat(2));
    let server = Server::start(&folder, "a.conllu");
    let earlier = || server.ask("occurrences", json!({ "word": 5 }))["earlier"].take();
    assert!(earlier().is_null());
    server.decide(5, ["сталь", "NOUN", DATIVE]);
    server.decide(5, ["Сталь", "NOUN", DATIVE]);
    server.accept(0);
    assert_eq!(earlier()["feats"], GENITIVE);
}
