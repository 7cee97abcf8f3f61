//! Servers that are busy, that break off, and that only this computer trusts; and more ways to write an address.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use super::*;
use crate::support::repository;

fn busy(status: u16, retry_after: &str) -> Reply {
    Reply::Status(format!("{status} Busy\r\nRetry-After: {retry_after}"))
}

fn times_asked(user: &User, path: &str) -> usize {
    user.server.requests().iter().filter(|asked| *asked == path).count()
}

#[test]
fn a_busy_server_is_given_the_time_that_it_asks_for() {
    let user = User::new();
    let past = "Thu, 01 Jan 1970 00:00:00 GMT";
    user.server.set("/1.wav", Reply::InTurn(vec![busy(429, "2"), busy(503, past), Reply::File(tone(300))]));
    let index = Reply::InTurn(vec![busy(503, "0"), Reply::File(br#"{"zap": "1.wav"}"#.to_vec())]);
    let start = Instant::now();
    let added = user.add(&user.server.set("/kit.json", index));
    assert!(start.elapsed() >= Duration::from_secs(2) && added.stderr.contains("Waiting 2 s"), "{added:?}");
    assert_eq!((user.pitch("s zap"), times_asked(&user, "/1.wav")), (300, 3));
    user.refuse(&["add", &user.server.set("/later.zip", busy(429, "3600"))], "60 minutes");
}

#[test]
fn a_second_try_fetches_only_what_the_first_did_not() {
    let user = User::new();
    user.server.file("/1.wav", tone(300));
    user.server.set("/2.wav", busy(429, "0"));
    let url = user.server.file("/kit.json", r#"{"zap": ["1.wav", "2.wav"]}"#);
    let failed = user.run(&["sounds", "add", &url]);
    assert!(failed.status == Some(1) && failed.stderr.contains("go on from"), "{failed:?}");
    assert_eq!((times_asked(&user, "/2.wav"), user.succeed(&["sounds", "packs"]).stdout.as_str()), (6, ""));
    user.server.file("/2.wav", tone(500));
    user.add(&url);
    assert_eq!((user.pitch("s zap"), user.pitch("s zap:1"), times_asked(&user, "/1.wav")), (300, 500, 1));
    assert!(user.files().iter().all(|file| file.starts_with("data/samples/kit/")));
}

#[test]
fn a_download_that_breaks_off_goes_on_from_there() {
    let user = User::new();
    user.add(&user.server.set("/zap.wav", Reply::InParts(1_000, tone(300))));
    assert_eq!(fs::read(user.home.path().join("data/samples/zap/zap/zap.wav")).unwrap(), tone(300));
    assert_eq!(times_asked(&user, "/zap.wav"), 9);

    let cut = Reply::Promising(Some(tone(500).len() as u64), tone(500)[..3_000].to_vec());
    user.add(&user.server.set("/zap.wav", Reply::InTurn(vec![cut, Reply::File(tone(700))])));
    assert_eq!(fs::read(user.home.path().join("data/samples/zap/zap/zap.wav")).unwrap(), tone(700));
}

#[test]
fn strudels_addresses_and_bases_are_understood() {
    let user = User::new();
    user.server.file("/Bubobubobubobubo/dough-fox/main/strudel.json", r#"{"_base": "wav/kit-", "fox": "1.wav"}"#);
    user.server.file("/Bubobubobubobubo/dough-fox/main/wav/kit-1.wav", tone(300));
    user.server.file("/a/b/dev/in/strudel.json", r#"{"zap": "1.wav"}"#);
    user.server.file("/a/b/dev/in/1.wav", tone(500));
    for (address, sound, hertz) in
        [("bubo:fox", "fox", 300), ("https://github.com/a/b/blob/dev/in/strudel.json", "zap", 500)]
    {
        user.add(address);
        let code = format!("samples '{address}'\ns {sound}");
        assert_eq!(
            (user.pitch(&code), user.succeed(&["check", "-e", &code]).stderr.trim()),
            (hertz, "No mistakes found.")
        );
    }
}

#[test]
fn an_archive_keeps_the_notes_in_its_names_and_its_newer_kinds_of_file() {
    let user = User::new();
    let [m4a, opus] =
        ["aac.m4a", "mono.opus"].map(|name| fs::read(repository(&format!("tests/cases/sounds/{name}"))).unwrap());
    let files =
        [("Harp/Harp A3.wav", tone(300)), ("Harp/Harp C#5.wav", tone(700)), ("memo.m4a", m4a), ("call.opus", opus)];
    user.add(&user.server.file("/kit.zip", zip(&files)));
    let codes = ["note a3 # s harp", "note cs5 # s harp", "s harp:1", "s memo", "s call"];
    assert_eq!(codes.map(|code| user.pitch(code)), [300, 700, 700, 450, 450]);
}

#[test]
fn a_certificate_that_the_system_trusts_is_trusted() {
    let certificate = repository("tests/cases/loopback-certificate.pem");
    let key = PrivateKeyDer::from_pem_file(repository("tests/cases/loopback-key.pem")).unwrap();
    let chain = vec![CertificateDer::from_pem_file(&certificate).unwrap()];
    let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let builder = rustls::ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions().unwrap();
    let config = Arc::new(builder.with_no_client_auth().with_single_cert(chain, key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}/zap.wav", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            let mut stream = rustls::StreamOwned::new(rustls::ServerConnection::new(config.clone()).unwrap(), socket);
            BufReader::new(&mut stream).lines().map_while(Result::ok).find(String::is_empty);
            let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", tone(300).len());
            _ = stream.write_all(&[head.into_bytes(), tone(300)].concat()).and_then(|()| stream.flush());
        }
    });
    let user = User::new();
    user.refuse(&["add", &url], "certificate");
    let added = finish(user.command(&["sounds", "add", &url]).env("SSL_CERT_FILE", certificate));
    assert_eq!((added.status, user.pitch("s zap")), (Some(0), 300));
}
