//! Who may read and change the file.

use serde_json::json;

use crate::client::Server;
use crate::{Folder, treebank};

const JSON: &str = "Content-Type: application/json\r\n";

#[test]
fn every_route_needs_the_token() {
    let folder = Folder::with("a.conllu", treebank());
    let server = Server::start(&folder, "a.conllu");
    assert!(server.address.starts_with("127.0.0.1:"));
    let (token, host) = (&server.token, format!("Host: {}\r\n{JSON}", server.address));
    let body = json!({ "action": "view", "lease": server.lease }).to_string();
    for (method, file) in [("GET", ""), ("GET", "main.js"), ("POST", "api")] {
        let status = |start: &str| {
            server
                .send(&format!("{method} {start}/{file}"), &host, &body)
                .0
        };
        assert_eq!(status(&format!("/{token}")), 200);
        for wrong in [
            "",
            &format!("/{}", &token[1..]),
            &format!("/{}", "0".repeat(32)),
        ] {
            assert_eq!(status(wrong), 403, "{wrong}/{file}");
        }
    }
    let token = token.clone();
    drop(server);
    assert_ne!(Server::start(&folder, "a.conllu").token, token);
}

#[test]
fn other_hosts_and_origins_are_refused() {
    let folder = Folder::with("a.conllu", treebank());
    let server = Server::start(&folder, "a.conllu");
    let decision = json!({ "word": 0, "lemma": "кот", "upos": "NOUN", "feats": "_" });
    let body = json!({ "action": "decide", "lease": server.lease, "decisions": [decision] });
    let request = format!("POST /{}/api", server.token);
    let status = |headers: &str| {
        server
            .send(&request, &format!("{headers}{JSON}"), &body.to_string())
            .0
    };
    let own = format!("Host: {}\r\n", server.address);
    for headers in [
        "",
        "Host: example.test\r\n",
        "Host: localhost.example.test\r\n",
        "Host: example.test\r\nOrigin: http://example.test\r\n",
        &format!("{own}Origin: http://example.test\r\n"),
        &format!("{own}Origin: http://127.0.0.1:1\r\n"),
        &format!("{own}Origin: null\r\n"),
    ] {
        assert_eq!(status(headers), 403, "{headers}");
    }
    assert_eq!(folder.read("a.conllu"), treebank());
    assert_eq!(
        status(&format!("{own}Origin: http://{}\r\n", server.address)),
        200
    );
    // As through an SSH tunnel.
    assert_eq!(
        status("Host: localhost:9000\r\nOrigin: http://localhost:9000\r\n"),
        200
    );
    assert_eq!(folder.word("a.conllu", 0)[2], "кот");
}

#[test]
fn the_page_is_confined_and_keeps_its_address_to_itself() {
    let folder = Folder::with("a.conllu", treebank());
    let server = Server::start(&folder, "a.conllu");
    let (_, head, _) = server.send(
        &format!("GET /{}/", server.token),
        "Host: localhost\r\n",
        "",
    );
    for part in [
        "default-src 'none'; script-src 'self'",
        "referrer-policy: same-origin",
        "no-store",
    ] {
        assert!(head.contains(part), "{head}");
    }
}

#[test]
fn one_tab_works_at_a_time() {
    let folder = Folder::with("a.conllu", treebank());
    let mut server = Server::start(&folder, "a.conllu");
    let first = server.lease.take();
    assert_eq!(
        server.try_ask("open", json!({})).unwrap_err()["error"],
        "other_tab"
    );
    let second = server.ask("open", json!({ "take_over": true }))["lease"].take();

    server.lease = first;
    let refused = server.try_decide(0, ["кот", "NOUN", "_"]).unwrap_err();
    assert_eq!(refused["error"], "other_tab");
    assert_eq!(folder.read("a.conllu"), treebank());

    server.lease = second;
    server.act("close");
    server.lease = json!(null);
    assert!(server.try_ask("open", json!({})).is_ok());
}

#[test]
fn a_second_process_is_told_by_any_path() {
    let folder = Folder::with("a.conllu", treebank());
    std::os::unix::fs::symlink("a.conllu", folder.path("link.conllu")).unwrap();
    let server = Server::start(&folder, "a.conllu");
    for name in ["a.conllu", "./link.conllu"] {
        assert!(Server::refusal(&folder, name).contains("another `flexia review` has this file"));
    }
    server.accept(0);
    server.stop().unwrap();
    assert_eq!(
        Server::start(&folder, "link.conllu").act("status")["reviewed"],
        1
    );
}

#[test]
fn malformed_requests_change_nothing() {
    let folder = Folder::with("a.conllu", treebank());
    let server = Server::start(&folder, "a.conllu");
    for (action, fields) in [
        ("view", json!({ "word": 6 })),
        ("view", json!({ "word": -1 })),
        ("view", json!({ "query": "a ".repeat(17) })),
        ("occurrences", json!({ "word": u64::MAX })),
        ("decide", json!({ "decisions": [{ "word": 0 }] })),
        ("undo", json!({})),
        ("delete", json!({})),
    ] {
        assert_eq!(
            server.try_ask(action, fields).unwrap_err()["error"],
            "invalid"
        );
    }
    server.ask("decide", json!({ "decisions": [] }));
    let view = server.ask("view", json!({ "position": u64::MAX }));
    assert_eq!(view["queue"]["position"], 5);
    server.stop().unwrap();
    assert_eq!(folder.read("a.conllu"), treebank());
}
