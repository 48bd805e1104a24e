//! Learning from the decisions so far.

use serde_json::json;

use crate::client::Server;
use crate::{Folder, treebank};

const FILE: &str = "a.conllu";
const SUBJECTS: &str = "Кот Брат Сосед Врач Друг Гость Отец Сын Дед Волк Студент Мальчик Солдат \
    Учитель Старик Повар Медведь Инженер Пёс Ученик Водитель Художник Поэт Рыбак Охотник";
/// In the model's conventions, every noun also has Animacy.
const FEATS: &str = "Case=Nom|Gender=Masc|Number=Sing";

#[test]
fn a_convention_reaches_the_guesses_and_nothing_else() {
    let subjects: Vec<_> = SUBJECTS.split(' ').collect();
    let text: String = subjects
        .iter()
        .map(|own| format!("{own} спит.\n"))
        .collect();
    let folder = Folder::with("a.txt", text);
    drop(Server::start(&folder, "a.txt"));
    folder.write(FILE, folder.read(FILE) + &treebank());
    let server = Server::start(&folder, FILE);
    let refusal = server.try_ask("learn", json!({})).unwrap_err();
    assert!(refusal.to_string().contains("nothing to learn"));

    let last = subjects.len() - 1;
    for (sentence, subject) in subjects[..last].iter().enumerate() {
        server.decide(3 * sentence, [&subject.to_lowercase(), "NOUN", FEATS]);
    }
    assert!(folder.word(FILE, 3 * last)[5].contains("Animacy"));
    let (before, view) = (folder.read(FILE), server.act("view"));
    assert_eq!(server.act("learn")["decided"], last);
    let guess = folder.word(FILE, 3 * last);
    assert_eq!(guess[2..6], ["охотник", "NOUN", "_", FEATS]);
    assert_eq!(guess[9], "Reviewed=No");
    let settled = |text: &str| {
        let lines = text.lines().filter(|line| !line.contains("Reviewed=No"));
        Vec::from_iter(lines.map(String::from))
    };
    assert_eq!(settled(&folder.read(FILE)), settled(&before));

    // Undoing also brings back the model, and with it the queue.
    server.act("undo");
    assert_eq!(folder.read(FILE), before);
    assert_eq!(server.act("view"), view);
}
