//! `flexia dict learn`, and the tables of new lemmas and spellings that `dict build` accepts.
#![cfg(all(feature = "cli", feature = "bg"))]

use std::fmt::Write;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use tempfile::TempDir;

/// The lemma ending, the tag and the endings of the paradigms of an invented language.
const CLASSES: [(&str, &str, &[&str]); 3] = [
    ("a", "NOUN Gender=Fem", &["a", "u", "ami"]),
    ("", "NOUN Gender=Masc", &["", "a", "u", "om"]),
    ("et", "VERB Mood=Ind", &["et", "esh", "em"]),
];

/// A temporary folder with `lexicon`, which lists the invented language, its dictionary `dict`, and
/// `counts`, the frequencies of its forms.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let (mut lexicon, mut counts) = (String::new(), String::new());
        let letters = ["b", "d", "k", "l", "m", "r", "z"];
        for number in 0..343 {
            let [first, second, third] =
                [number % 7, number / 7 % 7, number / 49].map(|at| letters[at]);
            let stem = format!("{first}o{second}i{third}");
            let (lemma, tag, endings) = CLASSES[number % 3];
            for (slot, ending) in endings.iter().enumerate() {
                writeln!(lexicon, "{stem}{ending}\t{stem}{lemma}\t{tag}|Slot={slot}").unwrap();
                writeln!(counts, "{stem}{ending} {}", (number % 10 + 1) * (5 - slot)).unwrap();
            }
        }
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("lexicon", &lexicon);
        folder.write("counts", &counts);
        folder.output("dict build -o dict lexicon", "");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run(&self, arguments: &str, input: &str) -> Assert {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
        command
            .current_dir(self.0.path())
            .args(arguments.split(' '));
        command.write_stdin(input).assert()
    }

    #[track_caller]
    fn output(&self, arguments: &str, input: &str) -> String {
        String::from_utf8_lossy(&self.run(arguments, input).success().get_output().stdout).into()
    }

    #[track_caller]
    fn error(&self, arguments: &str, input: &str) -> String {
        String::from_utf8_lossy(&self.run(arguments, input).code(1).get_output().stderr).into()
    }
}

fn lemmas(table: &str) -> Vec<&str> {
    let rows = table.lines().skip(1);
    rows.filter_map(|row| row.split('\t').next()).collect()
}

#[test]
fn the_forms_that_occur_choose_the_lemma() {
    let folder = Folder::new();
    folder.write("new", "word,count\nbraka,40\nbraku,30\nbrakami,20\n");
    folder.write("sorted", "  12 zdrola\n  10 zdrolu\n   8 zdrolom\n");
    folder.write("ranked", "1\tkribesh\t5\n2\tkribem\t4\n");
    let table = folder.output("dict learn dict --frequencies counts new sorted ranked", "");
    assert_eq!(lemmas(&table), ["braka", "zdrol", "kribet"]);
    assert!(
        table.contains("\t90\tbraka 40, braku 30, brakami 20\n"),
        "{table}"
    );
    for (threshold, expected) in [("--min-forms=3", 2), ("--min-count=31", 1)] {
        let table = folder.output(
            &format!("dict learn dict --frequencies counts new sorted ranked {threshold}"),
            "",
        );
        assert_eq!(lemmas(&table).len(), expected, "{threshold}");
    }
}

#[test]
fn a_learned_table_adds_the_forms_that_did_not_occur() {
    let folder = Folder::new();
    folder.output(
        "dict learn dict -o new.tsv",
        "Zdrolom, zdrolu; zdrola 2zdrol!",
    );
    let built = folder
        .run("dict build -o larger lexicon new.tsv", "")
        .success();
    assert!(built.get_output().stderr.is_empty());
    folder.output(
        "dict check larger",
        "zdrol\tzdrol\tNOUN Gender=Masc|Slot=0\n",
    );
    let error = folder.error("dict learn dict -o new.tsv", "brakami braku");
    assert!(error.contains("may hold corrections"), "{error}");
}

#[test]
fn misspellings_and_other_scripts_are_not_proposed() {
    let folder = Folder::new();
    folder.write("new", "boddibom 1\nbodibbet 1\nслово 9\nслова 9\n");
    folder.write("known", "bodibom 50\nbodibet 50\n");
    folder.write("more", "bodibom\tbodibom\tADV\nbodibet\tbodibet\tADV\n");
    folder.output("dict build -o dict lexicon more", "");
    let table = folder.output(
        "dict learn dict --frequencies counts known new --min-confidence 0",
        "",
    );
    assert_eq!(lemmas(&table), [""; 0]);
}

#[test]
fn hidden_lemmas_of_a_regular_language_are_recovered() {
    let report = Folder::new().output("dict learn dict --frequencies counts --evaluate", "");
    let last = Vec::from_iter(report.lines().last().unwrap().split_whitespace());
    assert_eq!(last[4..], ["100.0%"; 3], "{report}");
}

#[test]
fn a_learned_table_is_a_user_dictionary() {
    let folder = Folder::new();
    let text =
        "Купих квантоскоп. Тези квантоскопи са скъпи, но квантоскопът и квантоскопите работят.";
    folder.output("dict learn bg -o new.tsv", text);
    let inflected = folder.output(
        "tag -l bg --user-dict new.tsv --output-format lemmas",
        "квантоскопа",
    );
    assert_eq!(inflected, "квантоскоп\n");
}

#[test]
fn bad_input_names_its_line() {
    let folder = Folder::new();
    for (arguments, input, cause) in [
        (
            "learn dict --frequencies",
            "a 1\nb -2\n",
            "<stdin>:2: expected a word and its frequency",
        ),
        ("learn dict", "1 2 3\n", "the input has no words"),
        (
            "build -o new lexicon -",
            "lemma,like\nbraka,none\n",
            "<stdin>:2: no earlier row has the lemma \"none\"",
        ),
        (
            "build -o new lexicon -",
            "lemma,like\nbrak,bobiba\n",
            "<stdin>:2: to inflect like \"bobiba\", \"brak\" must end in \"a\"",
        ),
        (
            "build -o new lexicon -",
            "lemma,like\nbrak\n",
            "<stdin>:2: expected a new lemma and a known lemma",
        ),
        (
            "build -o new lexicon -",
            "form,lemma,standard\nbob,bobiba,bobibe\n",
            "<stdin>:2: the lemma \"bobiba\" has no form \"bobibe\"",
        ),
    ] {
        let error = folder.error(&format!("dict {arguments}"), input);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn additions_follow_the_lexicon_s_prefixes_capitals_and_tags() {
    let folder = Folder::new();
    folder.write("main", "polen\tpolen\tadj\npo-polni\tpolen\tadj cmp\nrim\trim\tname\nrima\trim\tname gen\nmn\tmnogo\tname rare,gen\n");
    folder.write("new", "lemma\tlike\nvolen\tpolen\nKrim\tRim\nBAD\trim\n");
    folder.write(
        "spellings",
        "form\tlemma\tstandard\ttag\nkrma\tKrim\tkrima\trare\n",
    );
    folder.output("dict build -o new.dict main new spellings", "");
    let expected = "po-volni\tvolen\tadj cmp\nkrima\tkrim\tname gen\nBADa\tBAD\tname gen\nkrma\tkrim\tname rare,gen\n";
    assert_eq!(
        folder.output("dict check new.dict", expected),
        "all 4 entries come back\n"
    );
}
