//! Which web pages may call the server. Host names appear only in headers, and every request goes
//! to loopback.

use crate::Server;

const ALLOWED: &str = "access-control-allow-origin";

#[test]
fn local_pages_may_call_and_foreign_ones_may_not() {
    let server = Server::start("");
    let from = |origin: &str| server.ask("GET /models", &format!("Origin: {origin}\r\n"), "");
    for origin in [
        "http://localhost:3000",
        "http://127.0.0.1",
        "http://[::1]:80",
    ] {
        let answer = from(origin);
        assert_eq!((answer.status, answer.header(ALLOWED)), (200, Some(origin)));
    }
    for origin in [
        "https://site.example",
        "null",
        "http://localhost.site.example",
        "http://192.0.2.1",
    ] {
        let answer = from(origin);
        answer.is_refusal(403, "--allow-origin");
        assert_eq!(answer.header(ALLOWED), None);
    }
    assert_eq!(server.log().matches("--allow-origin").count(), 1);
}

#[test]
fn a_foreign_name_for_loopback_is_refused() {
    let server = Server::start("");
    let named = |host: &str| server.ask("GET /models", &format!("Host: {host}\r\n"), "");
    named("site.example:8001").is_refusal(403, "does not answer to the name");
    named("127.0.0.1.site.example").is_refusal(403, "does not answer to the name");
    for host in ["localhost", "LOCALHOST:8001", "[::1]:8001"] {
        assert_eq!(named(host).status, 200);
    }
}

#[test]
fn a_site_can_be_allowed() {
    let server = Server::start("--allow-origin https://Editor.example:443/");
    let origin = "Origin: https://editor.example\r\n";
    let asking = format!("{origin}Access-Control-Request-Headers: content-type\r\n");
    let preflight = server.ask("OPTIONS /tag", &asking, "");
    assert_eq!(preflight.status, 204);
    assert_eq!(preflight.header(ALLOWED), Some("https://editor.example"));
    assert_eq!(
        preflight.header("access-control-allow-headers"),
        Some("content-type")
    );
    let error = server.ask("GET /process", origin, "");
    assert_eq!((error.status, error.header(ALLOWED).is_some()), (400, true));
    assert_eq!(
        server
            .ask("GET /models", "Host: editor.example\r\n", "")
            .status,
        200
    );
    assert_eq!(
        server
            .ask("GET /models", "Origin: http://editor.example\r\n", "")
            .status,
        403
    );

    let foreign = "Host: site.example\r\nOrigin: https://other.example\r\n";
    let answer = Server::start("--allow-origin *").ask("GET /models", foreign, "");
    assert_eq!(answer.header(ALLOWED), Some("https://other.example"));
}

#[test]
fn the_page_and_every_message_have_security_headers() {
    let server = Server::start("");
    for answer in [server.get("/"), server.get("/process?model=%3Cscript%3E")] {
        let policy = answer.header("content-security-policy").unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"));
        assert_eq!(answer.header("x-content-type-options"), Some("nosniff"));
    }
}
