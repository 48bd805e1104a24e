//! Which models are served, under which names, and what stops the server from starting.

use serde_json::json;
use tempfile::TempDir;

use crate::{FLEXIA, Server, document, flexia};

const CORPUS: &str =
    "1\tkass\tkass\tNOUN\t_\t_\t_\t_\t_\t_\n2\tmagab\tmagama\tVERB\t_\t_\t_\t_\t_\t_\n\n";

/// Returns the model's path.
pub fn train(folder: &TempDir, name: &str, corpus: &str) -> String {
    let path = |name| folder.path().join(name).to_str().unwrap().to_owned();
    std::fs::write(path("corpus.conllu"), corpus).unwrap();
    let (corpus, model) = (path("corpus.conllu"), path(name));
    flexia(["train", &corpus, "--epochs", "1", "-o", &model], "");
    model
}

fn model_for(server: &Server, name: &str) -> String {
    let answer = server.process(&format!("model={name}"), "").json();
    answer["model"].as_str().unwrap().into()
}

fn failure(flags: &[&str]) -> String {
    let mut command = assert_cmd::Command::new(FLEXIA);
    let command = command.timeout(std::time::Duration::from_secs(120));
    let done = command.arg("serve").args(flags).assert().failure();
    String::from_utf8_lossy(&done.get_output().stderr).into()
}

#[test]
fn bundled_models_answer_to_udpipes_names() {
    let (server, steps) = (Server::start(""), ["tokenizer", "tagger"]);
    let listing = json!({ "models": { "ru": steps, "bg": steps }, "default_model": "ru" });
    assert_eq!(server.get("/models").json(), listing);
    assert_eq!(server.ask("POST /models", "", "").json(), listing);
    for name in [
        "",
        "ru",
        "rus",
        "Russian",
        "ru_gsd",
        "russian-syntagrus-ud-2.12-230717",
    ] {
        assert_eq!(model_for(&server, name), "ru");
    }
    for name in [
        "bg",
        "bul",
        "bulgarian",
        "bulgarian-btb",
        "bulgarian-ud-1.2-160523",
    ] {
        assert_eq!(model_for(&server, name), "bg");
    }
    for name in ["r", "rusyn", "russian-legal", "old_russian", "../ru"] {
        let answer = server.process(&format!("model={name}"), "");
        answer.is_refusal(400, "does not exist");
    }
    assert_eq!(model_for(&Server::start("-m bg"), ""), "bg");
}

#[test]
fn model_files_come_first_under_their_own_names() {
    let folder = tempfile::tempdir().unwrap();
    let own = train(&folder, "estonian-ewt.model", &CORPUS.repeat(20));
    let as_russian = own.replace("estonian-ewt", "ru");
    std::fs::copy(&own, &as_russian).unwrap();
    let server = Server::start_with(["-m", &own, "-m", &as_russian]);
    let listing = server.get("/models").json();
    let names = Vec::from_iter(listing["models"].as_object().unwrap().keys());
    assert_eq!(names, ["estonian-ewt", "ru", "bg"]);
    assert_eq!(model_for(&server, "estonian"), "estonian-ewt");
    let expected = format!("# newdoc\n{}", flexia(["tag", "-m", &own], "kass magab"));
    for name in ["", "russian"] {
        let answer = server.process(&format!("tokenizer=&tagger=&model={name}"), "kass magab");
        assert_eq!(answer.result(), expected);
    }
    server
        .get("/inflect?lemma=kass")
        .is_refusal(400, "needs a dictionary");
    let twice = failure(&["--port", "0", "-m", &own, "-m", &own]);
    assert!(
        twice.contains("another model is called estonian-ewt"),
        "{twice}"
    );
}

#[test]
fn overrides_apply_to_the_default_model() {
    let flags = "--user-dict docs/examples/words.tsv --rules docs/examples/rules.toml";
    let (server, text) = (Server::start(flags), "Нет флешек из стали.");
    let result = server.process("tokenizer=&tagger=", text).result();
    assert_eq!(result, document(&format!("-l ru {flags}"), text));
    assert!(
        server
            .ask("POST /tag", "", json!({ "texts": [text] }).to_string())
            .body
            .contains(r#""origin":"user""#)
    );
    let result = server.process("tokenizer=&tagger=&model=bg", text).result();
    assert_eq!(result, document("-l bg", text));
}

#[test]
fn a_server_that_cannot_start_says_why() {
    let server = Server::start("");
    let port = server.address.split(':').nth(1).unwrap();
    for (flags, cause) in [
        (&["--port", port][..], "is in use"),
        (&["--port", "0", "-m", "absent.model"], "absent.model"),
        (
            &["--port", "0", "--allow-origin", "editor.example"],
            "a scheme and a host",
        ),
        (
            &[
                "--port",
                "0",
                "--allow-origin",
                "https://editor.example/app",
            ],
            "no path",
        ),
    ] {
        let message = failure(flags);
        assert!(message.contains(cause), "{message}");
    }
}
