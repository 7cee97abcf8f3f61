//! `strd web`, asked as a browser would ask it. The tests in `web/tests/page/` drive the real page.

use std::io::{Read, Write};
use std::net::{TcpStream, UdpSocket};
use std::os::unix::fs::symlink;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::studio::{Running, Studio};
use crate::support::{BINARY, finish};

struct Server {
    _program: Running,
    host: String,
}

impl Server {
    fn start(studio: &Studio, arguments: &str) -> Self {
        let program = studio.start_into(&mut studio.command(BINARY, &format!("web --port 0 {arguments}")), "said");
        studio.wait_in("said", "/\n", 1);
        let said = studio.read("said");
        let host = said.lines().find_map(|line| line.strip_prefix("http://")).unwrap().trim_end_matches('/');
        Self { _program: program, host: host.to_owned() }
    }

    /// The whole reply. Each line of `headers` has its ending.
    fn reply(&self, request: &str, headers: &str, body: &str) -> String {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let length = body.len();
        let text =
            format!("{request} HTTP/1.1\r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n{body}");
        stream.write_all(text.as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        reply
    }

    /// The status and the body.
    fn ask(&self, request: &str, headers: &str, body: &str) -> (u16, String) {
        let reply = self.reply(request, headers, body);
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn get(&self, path: &str) -> (u16, String) {
        self.ask(&format!("GET {path}"), &format!("Host: {}\r\n", self.host), "")
    }
}

#[test]
fn it_serves_the_scores_and_sounds_of_its_folder_and_nothing_else() {
    let studio = Studio::new().with_page();
    for file in ["music/song.strd", "music/samples/hum.wav", "music/notes.txt", "music/.git/a.wav", "secret.wav"] {
        studio.write(file, file);
    }
    symlink("../secret.wav", studio.path("music/out.wav")).unwrap();
    symlink("..", studio.path("music/up")).unwrap();
    symlink("notes.txt", studio.path("music/notes.wav")).unwrap();
    let server = Server::start(&studio, "music");
    assert!(server.host.starts_with("127.0.0.1:"));
    assert_eq!(server.get("/"), (200, "the page".to_owned()));

    let listing: Value = serde_json::from_str(&server.get("/folder").1).unwrap();
    assert_eq!(listing["texts"], json!({"song.strd": "music/song.strd"}));
    assert_eq!(Vec::from_iter(listing["sounds"].as_array().unwrap().iter().map(|it| &it["path"])), ["samples/hum.wav"]);
    assert_eq!(server.get("/folder/part?path=samples%2Fhum.wav&from=6"), (200, "samples/hum.wav".to_owned()));
    let whole_path = studio.path("secret.wav").display().to_string();
    let beyond = ["../secret.wav", "%2e%2e%2fsecret.wav", &whole_path, "out.wav", "up/secret.wav"];
    for path in beyond.into_iter().chain(["notes.txt", "notes.wav", ".git/a.wav", "samples", "%00.wav"]) {
        assert_eq!(server.get(&format!("/folder/part?path={path}")).0, 404, "{path}");
        assert_eq!(server.get(&format!("/{path}")).0, 404, "{path}");
    }
}

#[test]
fn it_serves_the_manual_with_its_folders_and_images() {
    let studio = Studio::new().with_page();
    for file in ["index.html", "guide/first.html", "images/page.png", "notes.md", ".drafts/next.html"] {
        studio.write(&format!("web/manual/{file}"), file);
    }
    studio.write("beside.html", "private");
    symlink("../..", studio.path("web/manual/up")).unwrap();
    let server = Server::start(&studio, "");
    assert_eq!(server.get("/manual/"), (200, "index.html".to_owned()));
    assert_eq!(server.get("/manual/guide/first.html"), (200, "guide/first.html".to_owned()));

    let reply = |path: &str| server.reply(&format!("GET {path}"), &format!("Host: {}\r\n", server.host), "");
    assert!(reply("/manual/images/page.png").contains("content-type: image/png\r\n"));
    assert_eq!(server.get("/manual").0, 307);
    assert!(reply("/manual").contains("location: /manual/\r\n"));
    for path in ["guide", "guide/", "notes.md", ".drafts/next.html", "../../beside.html", "up/beside.html"] {
        assert_eq!(server.get(&format!("/manual/{path}")).0, 404, "{path}");
    }
}

#[test]
fn another_site_gets_nothing() {
    let studio = Studio::new().with_page();
    let server = Server::start(&studio, "");
    let (host, port) = (&server.host, server.host.split_once(':').unwrap().1);
    let status = |headers: &str| server.ask("GET /folder", headers, "").0;
    assert_eq!(status(&format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n")), 200);
    for name in ["example.test", "localhost.example.test", "127.0.0.1.example.test"] {
        assert_eq!(status(&format!("Host: {name}:{port}\r\n")), 403, "{name}");
    }
    for origin in ["http://example.test", "null", "http://127.0.0.1:1"] {
        assert_eq!(status(&format!("Host: {host}\r\nOrigin: {origin}\r\n")), 403, "{origin}");
    }
    assert_eq!(status(""), 403);
}

#[test]
fn osc_is_passed_on_under_the_usual_rules() {
    let studio = Studio::new().with_page();
    let server = Server::start(&studio, "");
    let receiver = UdpSocket::bind("127.0.0.1:0").unwrap();
    receiver.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    let send = |address: &str, kind: &str| {
        let events = json!([{"address": address, "date": 0, "arguments": [{"text": "s"}, {"text": "bd"}]}]);
        server.ask("POST /osc", &format!("Host: {}\r\nContent-Type: {kind}\r\n", server.host), &events.to_string())
    };
    let own = receiver.local_addr().unwrap().to_string();
    assert_eq!(send(&own, "text/plain").0, 400);
    assert!(send("elsewhere.invalid:57120", "application/json").1.contains("--allow-osc"));
    assert_eq!(send(&own, "application/json").0, 200);
    let mut packet = [0; 512];
    receiver.recv(&mut packet).unwrap();
    let packet = String::from_utf8_lossy(&packet);
    assert!(packet.contains("/dirt/play") && packet.contains("bd"), "{packet:?}");
}

#[test]
fn a_classroom_gets_the_page_alone() {
    let studio = Studio::apart().with_page();
    studio.write("song.strd", "s private");
    assert_eq!(finish(&mut studio.command("ip", "address add 10.77.0.1/24 dev lo")).status, Some(0));
    let server = Server::start(&studio, "--lan");
    assert!(server.host.starts_with("10.77.0.1:"), "{}", server.host);
    // Only a program inside the studio can reach its network.
    let ask = |request: &str| {
        let (address, host) = (server.host.replace(':', "/"), &server.host);
        let text = format!("{request} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n");
        let script = format!("exec 3<>/dev/tcp/{address}; printf %s \"$0\" >&3; cat <&3");
        finish(studio.command("bash", "-c").args([script, text])).stdout
    };
    assert!(ask("GET /").ends_with("the page"));
    for (request, status) in [("GET /folder", " 404 "), ("GET /song.strd", " 404 "), ("POST /osc", " 405 ")] {
        assert!(ask(request).contains(status), "{request}");
    }
}

#[test]
fn a_build_without_the_page_says_how_to_get_it() {
    let studio = Studio::new();
    for command in ["web", "share -e silence"] {
        let outcome = finish(&mut studio.command(BINARY, command));
        assert!(outcome.status == Some(1) && outcome.stderr.contains("scripts/web build"), "{outcome:?}");
    }
}
