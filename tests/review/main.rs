//! `flexia review`, driven over loopback as its page drives it.
#![cfg(all(unix, feature = "server", feature = "ru", feature = "bg"))]

mod access;
mod boundaries;
mod bytes;
mod client;
mod decisions;
mod durability;
mod inputs;
mod learning;
mod outside_edits;
mod queue;

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

const FLEXIA: &str = env!("CARGO_BIN_EXE_flexia");
const REVIEWED: &str = "Feats=Complete|Reviewed=Yes";
const TEXT: &str = "Нож сделан из стали. Старые печи стали дымить. Стали важна чистота руды.";
/// A phrase in which the case of one word decides that of the other.
const PHRASE: &str = "красной площади";
const GENITIVE: &str = "Animacy=Inan|Case=Gen|Gender=Fem|Number=Sing";
const DATIVE: &str = "Animacy=Inan|Case=Dat|Gender=Fem|Number=Sing";

/// Two sentences with syntax. Spaces stand for tabs in the rows of words.
fn treebank() -> String {
    rows(
        "# sent_id = a\n# text = Кошки спят.\n\
         1 Кошки кошка NOUN _ Animacy=Anim|Case=Nom|Gender=Fem|Number=Plur 2 nsubj _ _\n\
         2 спят спать VERB _ Aspect=Imp|Mood=Ind|Number=Plur|Person=3|Tense=Pres|VerbForm=Fin|Voice=Act 0 root _ SpaceAfter=No\n\
         3 . . PUNCT _ _ 2 punct _ _\n\n\
         # sent_id = b\n# text = Нож из стали\n\
         1 Нож нож NOUN _ Animacy=Inan|Case=Nom|Gender=Masc|Number=Sing 0 root _ _\n\
         2 из из ADP _ _ 3 case _ _\n\
         3 стали сталь NOUN _ Animacy=Inan|Case=Gen|Gender=Fem|Number=Sing 1 nmod _ _\n\n",
    )
}

fn rows(text: &str) -> String {
    let lines = text.split_inclusive('\n');
    lines
        .map(|line| match line.starts_with('#') {
            true => line.into(),
            false => line.replace(' ', "\t"),
        })
        .collect()
}

/// A temporary folder.
struct Folder(TempDir);

impl Folder {
    fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write(name, content);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names
    }

    /// The cells of a file's word, counted from 0.
    fn word(&self, name: &str, number: usize) -> Vec<String> {
        let text = self.read(name);
        let is_word = |line: &&str| line.split('\t').next().unwrap().parse::<u32>().is_ok();
        let line = text.lines().filter(is_word).nth(number).unwrap();
        line.split('\t').map(String::from).collect()
    }

    /// The command with arguments separated by spaces, to run in this folder.
    fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(FLEXIA);
        command.current_dir(&self.0).args(arguments.split(' '));
        command
    }

    fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }
}
