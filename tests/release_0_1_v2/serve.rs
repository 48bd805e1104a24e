//! `flexia serve`: its flags, routes, arguments, status codes and JSON keys.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::process::Running;
use super::{Folder, ROW, TEXT, rows};

const FORM: &str = "Content-Type: application/x-www-form-urlencoded\r\n";
const JSON: &str = "Content-Type: application/json\r\n";

fn serve(folder: &Folder, flags: &str) -> Running {
    Running::start(folder, &format!("serve --port 0 {flags}"))
}

/// Percent-encodes the bytes that cannot stand in a query.
fn encoded(query: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_graphic() && byte != b'|' {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    query.bytes().map(encode).collect()
}

impl Running {
    #[track_caller]
    fn json(&self, request: &str, headers: &str, body: &str) -> Value {
        let response = self.send(request, headers, body);
        assert_eq!(response.status, 200, "{request}: {}", response.body);
        assert!(response.head.contains("application/json"));
        serde_json::from_str(&response.body).unwrap()
    }

    #[track_caller]
    fn get(&self, target: &str) -> Value {
        self.json(&format!("GET {}", encoded(target)), "", "")
    }

    #[track_caller]
    fn process(&self, arguments: &str, data: &str) -> String {
        let response = self.get(&format!("/process?{arguments}&data={data}"));
        response["result"].as_str().unwrap().into()
    }
}

/// Adds a line such as `.forms[].form string` for each value.
fn describe(value: &Value, path: &str, lines: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(object) => {
            for (key, value) in object {
                describe(value, &format!("{path}.{key}"), lines);
            }
            "object"
        }
        Value::Array(items) => {
            for item in items {
                describe(item, &format!("{path}[]"), lines);
            }
            "array"
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    lines.insert(format!("{path} {kind}"));
}

/// Each block of `json-keys.txt` starts with a route, followed by a JSON body if it takes one.
#[test]
fn every_key_is_still_written() {
    let folder = Folder::new();
    std::fs::copy(super::fixture("v1/xpos.model"), folder.path("xpos.model")).unwrap();
    let server = serve(&folder, "-m text.model -m xpos.model");
    for block in include_str!("json-keys.txt")
        .replace('\r', "")
        .split("\n\n")
    {
        let (request, keys) = block.split_once('\n').unwrap();
        let response = match request.split_once(' ') {
            Some((route, body)) => server.json(&format!("POST {route}"), JSON, body),
            None => server.get(request),
        };
        let mut found = BTreeSet::new();
        describe(&response, "", &mut found);
        let lost: Vec<_> = keys.lines().filter(|&key| !found.contains(key)).collect();
        assert!(lost.is_empty(), "{request} lost {lost:#?}");
    }
}

#[test]
fn models_answer_to_their_names_and_aliases() {
    let folder = Folder::new();
    std::fs::rename(
        folder.path("clitics.model"),
        folder.path("spanish-own.model"),
    )
    .unwrap();
    let server = serve(&folder, "--model text.model -m spanish-own.model");
    let models = server.get("/models");
    assert_eq!(models["default_model"], "text");
    assert_eq!(models["models"]["text"], json!(["tokenizer", "tagger"]));
    for (model, aliases) in [
        ("text", "text"),
        ("spanish-own", "spanish-own spanish"),
        (
            "ru",
            "ru rus Russian ru_gsd russian-syntagrus-ud-2.12-230717",
        ),
        ("bg", "bg bul bulgarian bulgarian-btb"),
    ] {
        for alias in aliases.split(' ') {
            let response = server.get(&format!("/process?model={alias}&tokenizer=&data=a"));
            assert_eq!(response["model"], model, "{alias}");
        }
    }
    for (flags, default) in [("", "ru"), ("-m bg", "bg"), ("-m ru", "ru")] {
        assert_eq!(
            serve(&folder, flags).get("/models")["default_model"],
            default
        );
    }
}

#[test]
fn arguments_come_in_the_query_a_form_or_a_multipart_body() {
    let folder = Folder::new();
    let server = serve(&folder, "-m text.model");
    let query = encoded(&format!("tokenizer=&tagger=&data={TEXT}"));
    let part = |(name, value)| {
        format!("--edge\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n")
    };
    let parts = [("tokenizer", ""), ("tagger", ""), ("data", TEXT)].map(part);
    let multipart = "Content-Type: multipart/form-data; boundary=edge\r\n";
    for prefix in ["", "/services/udpipe/api"] {
        let post = format!("POST {prefix}/process");
        for response in [
            server.json(&format!("GET {prefix}/process?{query}"), "", ""),
            server.json(&post, FORM, &query),
            server.json(&post, multipart, &(parts.concat() + "--edge--\r\n")),
        ] {
            assert!(
                response["result"].as_str().unwrap().contains(ROW),
                "{response}"
            );
        }
        for method in ["GET", "POST"] {
            let models = server.json(&format!("{method} {prefix}/models"), FORM, "");
            assert_eq!(models["default_model"], "text");
        }
    }
}

#[test]
fn process_takes_every_input_and_output() {
    let folder = Folder::new();
    let server = serve(&folder, "-m text.model");
    let conllu = "1\tкомнате\tсвоя\t_\t_\t_\t0\troot\t_\t_\n\n";
    for (arguments, data, expected) in [
        ("tagger=", conllu, "1\tкомнате\tкомната\tNOUN\t"),
        ("input=conllu&output=conllu&parser=none", conllu, conllu),
        ("tagger=none", conllu, conllu),
        ("tagger=&input=horizontal", "Мы купили газету .\n", ROW),
        ("tagger=&input=vertical", "Мы\nкупили\nгазету\n.\n\n", ROW),
        ("tagger=&input=generic_tokenizer", TEXT, ROW),
        ("tokenizer=", TEXT, "3\tгазету\t_\t_\t"),
        (
            "tokenizer=presegmented",
            "в комнате\nна карте\n",
            "# text = на карте\n",
        ),
    ] {
        let result = server.process(arguments, data);
        assert!(result.contains(expected), "{arguments}: {result}");
    }
    let ranged = server.process("tokenizer=presegmented;ranges", TEXT);
    assert!(
        rows(&ranged)[2][9]
            .split('|')
            .any(|item| item == "TokenRange=10:16")
    );
    for (output, expected) in [
        ("horizontal", "Мы купили газету ."),
        ("horizontal=paragraphs", "Мы купили газету ."),
        ("vertical", "Мы\nкупили\nгазету\n."),
        ("vertical=paragraphs", "Мы\nкупили\nгазету\n."),
        ("plaintext", "Мы купили газету."),
        ("plaintext=normalized_spaces", "Мы купили газету."),
    ] {
        let result = server.process(&format!("tokenizer=&output={output}"), TEXT);
        assert_eq!(result.trim(), expected, "{output}");
    }
}

#[test]
fn the_json_routes_tag_analyze_and_inflect() {
    let folder = Folder::new();
    let flags = "-m text.model --user-dict user.tsv --rules rules.toml";
    let server = serve(&folder, flags);
    let body = json!({"texts": [TEXT, "спб в школе", ""]}).to_string();
    let results = &server.json("POST /tag", JSON, &body)["results"];
    let word = |text: usize, word: usize| &results[text]["sentences"][0]["words"][word];
    let paper = ["lemma", "start", "end"].map(|key| word(0, 2)[key].to_string());
    assert_eq!(paper, ["\"газета\"", "10", "16"]);
    assert_eq!(word(1, 0)["lemma"], "Петербург");
    assert!(word(1, 2)["feats"].as_str().unwrap().contains("Case=Dat"));
    assert_eq!(results[2]["sentences"], json!([]));
    assert_eq!(
        server.json("POST /tag?model=bg", JSON, &body)["model"],
        "bg"
    );

    for (route, query, path, expected) in [
        (
            "/analyze",
            "word=комнате&model=text",
            "/readings/0/lemma",
            "комната",
        ),
        (
            "/inflect",
            "lemma=кошка&features=Case=Gen|Number=Plur",
            "/forms/0/form",
            "кошек",
        ),
        ("/inflect", "lemma=кошка&model=text", "/lemma", "кошка"),
    ] {
        let response = server.get(&format!("{route}?{query}"));
        assert_eq!(response.pointer(path).unwrap(), expected);
        assert_eq!(
            server.json(&format!("POST {route}"), FORM, &encoded(query)),
            response
        );
    }
}

#[test]
fn it_has_a_page_and_a_health_check_and_stops_cleanly() {
    let folder = Folder::new();
    let server = serve(&folder, "--host 127.0.0.1 --threads 1 --max-requests 8");
    server.assert_serves_a_page();
    assert_eq!(server.get("/health")["status"], "ok");
    #[cfg(unix)]
    server.stop();
}

#[test]
fn errors_and_limits_have_their_status() {
    let folder = Folder::new();
    let server = serve(&folder, "--max-body 1");
    for (request, status) in [
        ("GET /process", 400),
        ("GET /process?tokenizer=&data=a&model=missing", 400),
        ("GET /process?tokenizer=&data=a&parser=", 400),
        ("GET /analyze", 400),
        ("GET /inflect", 400),
        ("GET /missing", 404),
        ("GET /tag", 405),
    ] {
        assert_eq!(server.send(request, "", "").status, status, "{request}");
    }
    assert_eq!(server.send("POST /tag", JSON, "{}").status, 400);
    let announce = |length: usize| format!("{JSON}Content-Length: {length}\r\n\r\n");
    assert_eq!(server.send_raw("POST /tag", &announce(2 << 20)).status, 413);
    let impatient = serve(&folder, "--timeout 1");
    assert_eq!(impatient.send_raw("POST /tag", &announce(10)).status, 408);
}

#[test]
fn only_local_pages_and_allowed_sites_may_call_it() {
    let (folder, site) = (Folder::new(), "https://editor.example");
    for (flags, origin, status) in [
        ("", site, 403),
        ("", "http://localhost:3000", 200),
        (
            "--allow-origin https://a.example --allow-origin https://editor.example",
            site,
            200,
        ),
        ("--allow-origin *", site, 200),
    ] {
        let response =
            serve(&folder, flags).send("GET /models", &format!("Origin: {origin}\r\n"), "");
        assert_eq!(response.status, status, "{flags} {origin}");
        assert_eq!(
            response.head.contains("access-control-allow-origin"),
            status == 200
        );
    }
}
