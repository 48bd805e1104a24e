//! The queue, the readings and the search.

use serde_json::{Value, json};

use crate::client::{Server, fields};
use crate::{Folder, TEXT, rows, treebank};

fn numbers(values: Vec<Value>) -> Vec<f64> {
    values.iter().filter_map(Value::as_f64).collect()
}

#[test]
fn the_least_sure_word_comes_first_and_leaves_when_settled() {
    let folder = Folder::with("a.txt", TEXT.repeat(8).replace('.', ". "));
    let server = Server::start(&folder, "a.txt");
    let confidences = numbers(server.listed(json!({}), "confidence"));
    assert!(
        confidences.is_sorted() && confidences[0] < confidences[29],
        "{confidences:?}"
    );
    let later = numbers(server.listed(json!({ "position": 100 }), "confidence"));
    assert!(later.is_sorted() && later[0] >= confidences[29]);

    let first = server.act("view")["focus"]["word"].as_u64().unwrap();
    server.accept(first as usize);
    let view = server.act("view");
    assert!(!fields(&view["queue"]["entries"], "word").contains(&first.into()));
    assert_eq!(
        [&view["status"]["reviewed"], &view["queue"]["total"]],
        [1, 119]
    );
    let in_order = numbers(server.listed(json!({ "order": "file" }), "word"));
    let expected = (0..).filter(|&word| word != first).take(30);
    assert_eq!(in_order, Vec::from_iter(expected.map(|word| word as f64)));
}

#[test]
fn the_audits_findings_come_first_with_their_suggestions() {
    let sound = treebank().repeat(3);
    let wrong_case = treebank().replace("Case=Gen", "Case=Ins");
    let wrong_lemma = treebank().replace("\tнож\t", "\tножик\t");
    let folder = Folder::with("a.conllu", [sound, wrong_case, wrong_lemma].concat());
    let server = Server::start(&folder, "a.conllu");
    let audited = folder.run("audit -l ru --json a.conllu");
    let form = |line: &str| serde_json::from_str::<Value>(line).unwrap()["form"].take();
    let forms: Vec<_> = audited.lines().map(form).collect();
    assert_eq!(forms.len(), 2, "{audited}");
    assert_eq!(server.listed(json!({}), "form")[..2], forms);

    let noun = server.focus(23);
    assert_eq!(noun["findings"].as_array().unwrap().len(), 1);
    let feats = fields(&noun["readings"], "feats");
    let has = |feats: &Value, case| feats.as_str().unwrap().contains(case);
    assert!(has(&feats[0], "Case=Gen") && feats.iter().any(|own| has(own, "Case=Ins")));
    let knife = server.focus(27);
    assert!(
        knife["findings"][0]
            .as_str()
            .unwrap()
            .contains("another lemma")
    );
    let lemmas = fields(&knife["readings"], "lemma");
    assert!(lemmas.contains(&"нож".into()) && lemmas.contains(&"ножик".into()));
    server.accept(27);
    assert_eq!(server.focus(27)["findings"], json!([]));
}

#[test]
fn a_word_lists_its_readings_by_probability_even_when_settled() {
    let folder = Folder::with("a.txt", "стали");
    let server = Server::start(&folder, "a.txt");
    let readings = server.focus(0)["readings"].take();
    let probabilities = numbers(fields(&readings, "probability"));
    assert!(probabilities.len() > 1 && probabilities.iter().rev().is_sorted());
    assert!((0.5..=1.001).contains(&probabilities.iter().sum()));
    let lemmas = fields(&readings, "lemma");
    assert!(lemmas.contains(&"сталь".into()) && lemmas.contains(&"стать".into()));
    server.accept(0);
    assert_eq!(server.focus(0)["readings"], readings);
}

#[test]
fn words_are_found_by_form_lemma_and_tag() {
    let folder = Folder::with(
        "a.conllu",
        treebank() + &rows("1 Ёж ёж NOUN Ncm _ _ _ _ _\n\n"),
    );
    let server = Server::start(&folder, "a.conllu");
    server.accept(0);
    for (query, forms) in [
        ("кошки", &["Кошки"][..]),
        ("спать", &["спят"]),
        ("form:спать", &[]),
        ("lemma:сталь", &["стали"]),
        ("еж", &["Ёж"]),
        ("с*", &["спят", "стали"]),
        ("form:*и", &["стали", "Кошки"]),
        ("*ал*", &["стали"]),
        (".", &["."]),
        ("NOUN Case=Nom", &["Нож", "Кошки"]),
        ("gender=fem|Number=Sing", &["стали"]),
        ("Tense=*", &["спят"]),
        ("upos:adp", &["из"]),
        ("xpos:Nc*", &["Ёж"]),
        ("b", &["Нож", "из", "стали"]),
        ("id:a NOUN", &["Кошки"]),
        ("id:3", &["Ёж"]),
        ("нож из стали", &["Нож"]),
        ("Кошки спят. Нож", &["Кошки"]),
        ("«из сталь»", &["из"]),
        ("\"ADP Case=Gen\"", &["из"]),
        ("нож стали", &[]),
        ("is:reviewed", &["Кошки"]),
        ("is:unreviewed Number=Plur", &["спят"]),
    ] {
        let found = server.listed(json!({ "query": query, "order": "file" }), "form");
        assert_eq!(found, forms, "{query}");
    }
    server.decide(5, ["железо", "NOUN", "_"]);
    assert_eq!(server.listed(json!({ "query": "железо" }), "word"), [5]);
    assert_eq!(
        server.ask("lemmas", json!({ "prefix": "Ко" })),
        json!(["кошка"])
    );
}

#[test]
fn an_endless_sentence_is_shown_in_part() {
    let words = (1..=1000).map(|id| format!("{id} кот _ _ _ _ _ _ _ _\n"));
    let folder = Folder::with("a.conllu", rows(&String::from_iter(words)));
    let sentence = Server::start(&folder, "a.conllu").focus(500)["sentence"].take();
    assert_eq!(sentence["length"], 1000);
    assert_eq!(sentence["words"].as_array().unwrap().len(), 300);
}
