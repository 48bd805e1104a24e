//! Learning from model-labelled text, and pruning to a size.

use flexia_testing::Outcomes;

use super::{Desk, SAMPLE, conllu, rows};

const GOLD: &str = "the/the/DET cat/cat/NOUN sleeps/sleep/VERB; a/a/DET dog/dog/NOUN runs/run/VERB; \
                    dogs/dog/NOUN sleep/sleep/VERB well/well/ADV;";
const TRAIN_BRIEFLY: &str = "train -o model --epochs 2 --silver silver gold";

fn desk(silver: &str) -> Desk {
    Desk::new(&[("gold", &conllu(&GOLD.repeat(10))), ("silver", silver)])
}

/// The lemma, UPOS and XPOS of each word.
fn tagged(desk: &Desk, engine: &str, text: &str) -> Vec<String> {
    let output = desk.run(
        &format!("tag -m model --input-format tokens --engine {engine}"),
        text,
    );
    rows(&output)
        .iter()
        .map(|row| row[2..5].join(" "))
        .collect()
}

#[test]
fn both_engines_learn_words_and_tags_that_only_silver_has() {
    let desk = desk(&conllu(
        &"dogs/dog/NOUN and/and/CCONJ mice/mouse/NOUN sleep/sleep/VERB;".repeat(20),
    ));
    for lexical in ["learned", "counts"] {
        desk.run(
            &format!("train -o model --lexical {lexical} --silver silver gold"),
            "",
        );
        for engine in ["context", "hmm"] {
            let words = tagged(&desk, engine, "mice and dogs");
            assert_eq!(words, ["mouse NOUN _", "and CCONJ _", "dog NOUN _"]);
        }
    }
    assert!(
        desk.run("info model", "")
            .contains("silver (silver): 20 sentences, 80 words")
    );
}

#[test]
fn silver_replaces_the_same_sentence_in_other_conventions() {
    let desk = desk(&conllu(&"dogs/dog/NOUN fish/fish/VERB;".repeat(5)));
    desk.write(
        "other",
        conllu(&"dogs/dog/NOUN fish/fish/NOUN;".repeat(200)),
    );
    desk.run("train -o model --silver silver --other other gold", "");
    let readings = desk.run("analyze -m model fish", "");
    let mut attested = readings.lines().filter(|line| line.ends_with("corpus"));
    assert!(attested.next().unwrap().contains("VERB") && attested.next().is_none());
}

#[test]
fn soft_labels_are_learned_as_a_distribution() {
    let hard = "1\tfish\tfish\tNOUN\t_\t_\t_\t_\t_\t_\n\n".repeat(300);
    let soft = hard.replace("_\n", "Confidence=0.6|Alternatives=fish/VERB/_/0.4\n");
    let share_of_verb = |silver: &str| {
        let desk = desk(&format!(
            "{silver}{}",
            conllu(&"dogs/dog/NOUN fish/fish/VERB;".repeat(20))
        ));
        desk.run("train -o model --silver silver gold", "");
        let sentence = &desk.json_lines(
            "tag -m model --output-format jsonl --alternatives 0",
            "fish",
        )[0];
        let alternatives = sentence["words"][0]["alternatives"].as_array().unwrap();
        let verb = alternatives
            .iter()
            .find(|reading| reading["upos"] == "VERB");
        verb.map_or(0.0, |verb| verb["confidence"].as_f64().unwrap())
    };
    let (from_hard, from_soft) = (share_of_verb(&hard), share_of_verb(&soft));
    assert!(
        from_hard < 0.05 && (0.15..0.5).contains(&from_soft),
        "{from_hard}, {from_soft}"
    );
}

#[test]
fn gold_outweighs_silver() {
    let silver = "well/well/NOUN;".repeat(20) + &"dogs/Dogs/NOUN;".repeat(200);
    let desk = desk(&conllu(&silver));
    desk.run("train -o model --lexical counts --silver silver gold", "");
    assert!(
        desk.run("analyze -m model well", "")
            .starts_with("well\twell\tADV")
    );
    assert_eq!(tagged(&desk, "context", "dogs"), ["dog NOUN _"]);
}

#[test]
fn silver_takes_the_xpos_of_the_gold() {
    let with_xpos = |text: String, noun| {
        text.replace("NOUN\t_", &format!("NOUN\t{noun}"))
            .replace("VERB\t_", "VERB\tV")
    };
    let gold = with_xpos(conllu(&"cats/cat/NOUN sleep/sleep/VERB;".repeat(10)), "N");
    for foreign in ["_", "NNS"] {
        let silver = with_xpos(
            conllu(&"mice/mouse/NOUN sleep/sleep/VERB;".repeat(30)),
            foreign,
        );
        let desk = Desk::new(&[("gold", &gold), ("silver", &silver)]);
        desk.run("train -o model --silver silver gold", "");
        assert_eq!(
            tagged(&desk, "context", "mice sleep"),
            ["mouse NOUN N", "sleep VERB V"]
        );
    }
}

#[test]
fn errors_name_their_line() {
    let malformed = "1\ta\ta\tDET\t_\t_\t_\t_\t_\tAlternatives=a/NOUN/0.5\n\n";
    for (silver, message) in [
        (
            conllu("a/a/DET cat;").as_str(),
            "silver:2: the word has no tag",
        ),
        (
            malformed,
            "silver:1: expected an alternative as lemma/UPOS/features/probability",
        ),
        ("", "silver: the file has no sentences"),
    ] {
        let refusal = desk(silver).refusal("train -o model --silver silver gold");
        assert!(refusal.contains(message), "{refusal}");
    }
    assert!(
        desk(malformed)
            .refusal("train -o silver --silver silver gold")
            .contains("overwrite an input")
    );
}

fn warnings(desk: &Desk, arguments: &str) -> String {
    let output = desk
        .command(arguments)
        .assert()
        .success()
        .get_output()
        .clone();
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn other_conventions_get_a_warning() {
    let arguments = "train -o model --epochs 1 --silver silver gold";
    let message = warnings(&desk(&conllu("the/the/DET cat/cat/NN;")), arguments);
    assert!(
        message.contains("50% of the words") && message.contains("NN _ on line 2"),
        "{message}"
    );
    assert_eq!(
        warnings(&desk(&conllu("the/the/DET cat/cat/NOUN;")), arguments),
        ""
    );
}

/// Silver with the 6,000 nouns `w0s`, `w1s` and so on, each as often as `frequency` says.
fn desk_with_nouns(frequency: fn(usize) -> usize) -> Desk {
    let sentences = |noun| format!("the/the/DET w{noun}s/w{noun}/NOUN;").repeat(frequency(noun));
    desk(&conllu(&(0..6000).map(sentences).collect::<String>()))
}

/// Trains a model that must fit the limit, and returns its size in bytes.
fn pruned_size(desk: &Desk, megabytes: f64) -> usize {
    let arguments = format!("{TRAIN_BRIEFLY} --max-size {megabytes}");
    assert_eq!(warnings(desk, &arguments), "");
    let size = desk.read("model").len();
    assert!(size as f64 <= megabytes * 1e6, "{size} bytes");
    size
}

#[test]
fn a_model_is_pruned_to_its_size_and_keeps_the_gold() {
    let desk = desk_with_nouns(|noun| 1 + noun % 3);
    desk.run(TRAIN_BRIEFLY, "");
    assert!(desk.read("model").len() > 500_000);
    // Words of equal frequency are pruned together. Here the 2,000 commonest exceed the counts' share
    // of the limit, so all are dropped, although more than half of the limit then stays unused.
    let (size, mut outcomes) = (pruned_size(&desk, 0.4), Outcomes::default());
    outcomes.expect_failure(size >= 350_000, format!("{size} bytes of 400,000 are used"));
    outcomes.finish("pruning to a size");
    assert_eq!(
        tagged(&desk, "context", "the dog runs"),
        ["the DET _", "dog NOUN _", "run VERB _"]
    );
    let warning = warnings(&desk, &format!("{TRAIN_BRIEFLY} --max-size 0.01"));
    assert!(warning.contains("over the limit of 0.01 MB"), "{warning}");
}

#[test]
fn pruning_fills_a_tight_limit_and_keeps_the_commonest_words() {
    // Frequencies fall with rank, as in real text.
    let desk = desk_with_nouns(|noun| 1 + 6000 / (noun + 200));
    let size = pruned_size(&desk, 0.2);
    assert!(size >= 175_000, "only {size} bytes of 200,000 are used");
    let nouns: String = (0..6000).map(|noun| format!("w{noun}s\n")).collect();
    let answers = desk.json_lines("analyze -m model --json", &nouns);
    let is_kept = |noun: usize| answers[noun]["readings"][0]["origin"] == "corpus";
    assert!((0..500).all(is_kept) && !is_kept(5999));
}

#[test]
#[ignore = "trains on a million words, twice"]
fn parallel_training_gives_the_same_bytes_on_any_number_of_threads() {
    let copies = 1_000_000 / rows(SAMPLE).len() + 1;
    let desk = Desk::new(&[("gold", SAMPLE), ("silver", &SAMPLE.repeat(copies))]);
    let train = |threads| {
        let mut command = desk.command("train -o model --epochs 1 --silver silver gold");
        command.env("RAYON_NUM_THREADS", threads).assert().success();
        desk.read("model")
    };
    assert!(train("1") == train("3"));
    let lemmas = desk.run("tag -m model --output-format lemmas gold", "");
    let expected = rows(SAMPLE).into_iter().map(|row| row[2]);
    assert!(lemmas.split_whitespace().eq(expected));
}
