//! `strd sounds`, with packs from a server on loopback.

mod persisting;

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tar::EntryType;
use tempfile::TempDir;

use crate::support::server::{Reply, Server};
use crate::support::{BINARY, Outcome, finish};

/// A user with an empty home, whose GitHub and whose proxy are servers of the test.
struct User {
    home: TempDir,
    server: Server,
    proxy: Server,
}

impl User {
    fn new() -> Self {
        Self { home: TempDir::new().unwrap(), server: Server::start(), proxy: Server::start() }
    }

    fn environment(&self) -> [(&str, String); 5] {
        let home = self.home.path().display();
        [
            ("HOME", home.to_string()),
            ("STRD_HOME", format!("{home}/data")),
            ("STRD_GITHUB_URL", self.server.url.clone()),
            ("ALL_PROXY", self.proxy.url.clone()),
            ("TERM", "xterm".to_owned()),
        ]
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).env_clear().envs(self.environment()).current_dir(&self.home).stdin(Stdio::null());
        command
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        let outcome = finish(&mut self.command(arguments));
        assert_eq!(self.proxy.requests(), [""; 0]);
        assert!(!format!("{}{}", outcome.stdout, outcome.stderr).contains('\x1b'), "{outcome:?}");
        outcome
    }

    fn succeed(&self, arguments: &[&str]) -> Outcome {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        outcome
    }

    fn add(&self, address: &str) -> Outcome {
        self.succeed(&["sounds", "add", address])
    }

    /// Expects a complaint, and no change to any file.
    fn refuse(&self, arguments: &[&str], complaint: &str) {
        let before = self.files();
        let outcome = self.run(&[&["sounds"], arguments].concat());
        assert!(
            matches!(outcome.status, Some(1 | 2)) && outcome.stderr.contains(complaint),
            "{complaint}: {outcome:?}"
        );
        assert_eq!(self.files(), before);
    }

    fn files(&self) -> Vec<String> {
        fn within(path: &Path) -> Vec<String> {
            match fs::read_dir(path) {
                Ok(entries) => entries.flatten().flat_map(|entry| within(&entry.path())).collect(),
                Err(_) => vec![path.display().to_string()],
            }
        }
        let mut files = within(self.home.path());
        files.sort();
        files.iter().map(|file| file[self.home.path().as_os_str().len() + 1..].replace('\\', "/")).collect()
    }

    /// The pitch of what `code` plays, to the nearest 50 Hz.
    fn pitch(&self, code: &str) -> u32 {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("out.wav");
        self.succeed(&["render", "-e", code, "--cycles", "1", "-o", path.to_str().unwrap()]);
        let (samples, rate) = left_channel(&path);
        let span = &samples[rate / 50..rate / 50 + rate / 10];
        (span.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as u32 * 10 + 25) / 50 * 50
    }

    fn found(&self, words: &str) -> Vec<Value> {
        let lines = self.succeed(&["sounds", "--json", words]).stdout;
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Starts adding a file that never finishes, and waits until part of it is on disk.
    fn start_stalled(&self) -> Child {
        let before = self.files().len();
        let url = self.server.set("/slow.wav", Reply::Stalling(tone(400)));
        let child = self.command(&["sounds", "add", &url]).stderr(Stdio::null()).spawn().unwrap();
        let start = Instant::now();
        while self.files().len() < before + 2 && start.elapsed() < Duration::from_secs(20) {
            std::thread::sleep(Duration::from_millis(10));
        }
        child
    }
}

fn left_channel(path: &Path) -> (Vec<f32>, usize) {
    let mut reader = hound::WavReader::open(path).unwrap();
    let spec = reader.spec();
    let samples: Vec<f32> = match spec.sample_format {
        hound::SampleFormat::Float => reader.samples().flatten().collect(),
        hound::SampleFormat::Int => reader.samples::<i32>().flatten().map(|sample| sample as f32).collect(),
    };
    (samples.into_iter().step_by(spec.channels.into()).collect(), spec.sample_rate as usize)
}

fn tone(hertz: u32) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 8_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    for frame in 0..4_000 {
        let phase = std::f64::consts::TAU * f64::from(hertz * frame) / 8_000.0;
        writer.write_sample((phase.sin() * 12_000.0) as i16).unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn zip(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        writer.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn tar_gz(entries: &[(&str, EntryType, Vec<u8>)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default()));
    for (path, kind, bytes) in entries {
        let mut header = tar::Header::new_gnu();
        // `set_path` would refuse the bad ones.
        header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
        header.set_entry_type(*kind);
        header.set_size(bytes.len() as u64);
        header.set_cksum();
        builder.append(&header, &bytes[..]).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

#[test]
fn an_index_and_its_files_play_with_no_further_request() {
    let user = User::new();
    let index = json!({
        "_base": format!("{}/audio/", user.server.url),
        "blip": ["z/one two.wav", "/a/é%20100.wav", "../shared/one two.wav"],
        "lone": user.server.set("/moved", Reply::Redirect("/shared/one%20two.wav".into())),
        "keys": { "_base": "notes", "a3": "A3.wav", "c#5": ["C#5.wav"] },
        "../up\u{1b}[2J": "z/one two.wav",
    });
    let paths = ["/audio/z/one%20two.wav", "/audio/a/%C3%A9%20100.wav", "/shared/one%20two.wav"];
    for (path, hertz) in
        paths.into_iter().chain(["/kit/notes/A3.wav", "/kit/notes/C%235.wav"]).zip([300, 500, 700, 200, 900])
    {
        user.server.file(path, tone(hertz));
    }
    let added = user.add(&user.server.file("/kit/strudel.json", index.to_string()));
    assert!(added.stdout.contains("Added kit: 3 sounds (6 files)") && added.stdout.contains("strd sounds play blip"));
    assert!(added.stderr.contains("can't be the name of a sound"));
    let requests = user.server.requests();
    let codes = ["s blip", "s blip:1", "s blip:2", "s lone", "note a3 # s keys", "note cs5 # s keys"];
    assert_eq!(codes.map(|code| user.pitch(code)), [300, 500, 700, 700, 200, 900]);
    assert_eq!(user.server.requests(), requests);
    assert_eq!((&user.found("blip")[0]["variants"], &user.found("keys")[0]["pitched"]), (&json!(3), &json!(true)));
}

#[test]
fn an_archive_keeps_its_sounds_and_papers_whatever_it_is_called() {
    let user = User::new();
    let files = [
        ("Kit/Big Thud/b.wav", tone(500)),
        ("Kit/Big Thud/A.dat", tone(300)),
        ("Kit/one/zap/con.wav", tone(700)),
        ("Kit/two/zap/x.wav", tone(900)),
        ("Kit/LICENSE", b"free".to_vec()),
        ("Kit/install.sh", b"echo".to_vec()),
        ("__MACOSX/Kit/._b.wav", tone(100)),
    ];
    let mut entries: Vec<_> = files.iter().map(|(path, bytes)| (*path, EntryType::Regular, bytes.clone())).collect();
    entries.extend([("Kit/link.wav", EntryType::Symlink, vec![]), ("Kit/pipe.wav", EntryType::Fifo, vec![])]);
    for archive in [zip(&files), tar_gz(&entries)] {
        user.add(&user.server.file("/kit.wav", archive));
        let kept = [".source", "LICENSE.txt", "big_thud/A.wav", "big_thud/b.wav", "one_zap/_con.wav", "strudel.json"];
        let kept = kept.iter().chain(&["two_zap/x.wav"]).map(|path| format!("data/samples/kit/{path}"));
        assert_eq!(user.files(), kept.collect::<Vec<_>>());
        assert_eq!(["s big_thud", "s big_thud:1", "s zap # bank two"].map(|code| user.pitch(code)), [300, 500, 900]);
    }
}

#[test]
fn a_single_sound_and_a_soundfont_are_added_and_removed() {
    let user = User::new();
    user.succeed(&["sounds", "add", &user.server.file("/download", tone(600)), "--name", "ping"]);
    assert_eq!(user.pitch("s ping"), 600);
    let font = b"RIFF\x0c\0\0\0sfbkLIST\0\0\0\0".to_vec();
    for bytes in [font.clone(), zip(&[("inner/x.sf2", font.clone())])] {
        user.add(&user.server.file("/Orchestra.bin", bytes));
        assert_eq!(fs::read(user.home.path().join("data/soundfonts/orchestra.sf2")).unwrap(), font);
    }
    user.refuse(&["add", &user.server.file("/cut.sf2", &font[..16])], "stopped before the end");
    assert_eq!(user.succeed(&["sounds", "packs"]).stdout.lines().count(), 2);
    for name in ["pong", "..", "../samples", ""] {
        user.refuse(&["remove", name], "I have orchestra, ping");
    }
    user.succeed(&["sounds", "remove", "ping"]);
    user.succeed(&["sounds", "remove", "Orchestra"]);
    assert_eq!(user.files(), [""; 0]);
}

#[test]
fn github_means_main_then_master_then_the_archive() {
    let user = User::new();
    user.refuse(&["add", "github:a/kit"], "no such public repository");
    let places = ["/a/kit/main/strudel.json", "/a/kit/master/strudel.json", "/a/kit/archive/HEAD.tar.gz"];
    assert_eq!(user.server.requests(), places);
    let entries = [
        (
            "kit-main/strudel.json",
            EntryType::Regular,
            br#"{"_base": "github:a/kit/main/wav", "zap": "1.wav"}"#.to_vec(),
        ),
        ("kit-main/wav/1.wav", EntryType::Regular, tone(300)),
    ];
    user.server.file(places[2], tar_gz(&entries));
    user.add("github:a/kit");
    assert_eq!(user.pitch("s zap"), 300);
    for (branch, address, hertz) in
        [("master", "github:a/kit", 500), ("main", "github:a/kit", 700), ("dev", "github:a/kit/dev", 900)]
    {
        user.server.file(&format!("/a/kit/{branch}/strudel.json"), r#"{"zap": ["/1.wav"]}"#);
        user.server.file(&format!("/a/kit/{branch}/1.wav"), tone(hertz));
        assert!(user.succeed(&["sounds", "add", address, "--name", "kit"]).stdout.starts_with("Replaced kit"));
        assert_eq!(user.pitch("s zap"), hertz);
    }
}

#[test]
fn a_failed_update_keeps_the_old_pack() {
    let user = User::new();
    let good = zip(&[("zap/1.wav", tone(300))]);
    let url = user.server.file("/kit", good.clone());
    user.add(&url);
    user.server.file("/page.wav", "<html>");
    let file = |path| tar_gz(&[("zap/1.wav", EntryType::Regular, tone(500)), (path, EntryType::Regular, tone(500))]);
    let outside = user.home.path().join("out.wav");
    let whole = file("zap/2.wav");
    let replies = [
        (Reply::File(file("../../../out.wav")), "points outside"),
        (Reply::File(file(outside.to_str().unwrap())), "points outside"),
        (Reply::File(zip(&[("a\\..\\..\\\u{1b}[2J.wav", tone(500))])), "points outside"),
        (Reply::File(whole[..whole.len() - 4].to_vec()), "can't unpack"),
        (Reply::File(good[..good.len() / 2].to_vec()), "can't unpack"),
        (Reply::File(tar_gz(&[("name", EntryType::GNULongName, vec![b'a'; 2_000_000])])), "grows far more"),
        (Reply::File(zip(&[("a/1.wav", [tone(500), vec![0; 120_000_000]].concat())])), "grows far more"),
        (Reply::File(zip(&[("readme.txt", b"hello".to_vec())])), "no sounds"),
        (Reply::File(b"<!doctype html>".to_vec()), "web page"),
        (Reply::File(Vec::new()), "no strudel.json"),
        (Reply::File(br#"{"a": ["#.to_vec()), "not valid JSON"),
        (Reply::File(br#"{"a": "gone.wav"}"#.to_vec()), "gone.wav: the server has nothing"),
        (Reply::File(br#"{"a": "page.wav"}"#.to_vec()), "page.wav: it is no WAV"),
        (Reply::File(json!({"a": format!("file://{}", outside.display())}).to_string().into()), "only fetch http"),
        (Reply::File(json!({"a": vec!["x"; 100_001]}).to_string().into()), "more than 100000 files"),
        (Reply::Redirect(format!("file://{}", outside.display())), "only fetch http"),
        (Reply::Redirect("/kit".into()), "more than 10 times"),
        (Reply::Promising(Some(9_000), tone(500)), "stopped before the end"),
        (Reply::Promising(None, tone(500)[..3_000].to_vec()), "stopped before the end"),
        (Reply::Promising(Some(1 << 40), tone(500)), "over the limit"),
        (Reply::Endless(b"{".to_vec()), "over the limit"),
        (Reply::Endless(b"junk".to_vec()), "no strudel.json"),
    ];
    for (reply, complaint) in replies {
        user.server.set("/kit", reply);
        user.refuse(&["add", &url], complaint);
    }
    user.server.set("/kit", Reply::Stalling(tone(500)));
    user.refuse(&["add", &url, "--timeout", "0.3"], "stopped answering");
    user.refuse(&["add", "kit.zip"], "--samples");
    user.refuse(&["add", "github:a/../b"], "github:user/repo");
    user.refuse(&["add", &url, "--name", "../up"], "only letters");
    assert_eq!(user.pitch("s zap"), 300);
}

#[test]
fn names_that_clash_are_pointed_out() {
    let user = User::new();
    let [first, second] = [("/a.zip", 300), ("/b.zip", 500)]
        .map(|(path, hertz)| user.add(&user.server.file(path, zip(&[("bd/1.wav", tone(hertz))]))).stderr);
    assert_eq!(first, "These now take the place of built-in sounds: bd\n");
    let statement = second.split('`').nth(1).unwrap();
    assert_eq!([user.pitch("s bd"), user.pitch(&format!("{statement}\ns bd"))], [300, 500]);
}

#[test]
fn broken_files_can_be_skipped() {
    let user = User::new();
    user.server.file("/1.wav", tone(300));
    let url = user.server.file("/kit.json", r#"{"zap": ["gone.wav", "1.wav"], "none": "gone.wav"}"#);
    let added = user.succeed(&["sounds", "add", &url, "--skip-broken"]);
    assert!(added.stdout.contains("1 sound (1 file)") && added.stderr.contains("gone.wav"), "{added:?}");
}

#[test]
fn neither_another_pack_nor_the_users_own_folder_is_overwritten() {
    let user = User::new();
    fs::create_dir_all(user.home.path().join("data/samples/kit")).unwrap();
    fs::write(user.home.path().join("data/samples/kit/mine.wav"), tone(300)).unwrap();
    let [first, second] = ["/a/kit.wav", "/b/kit.wav"].map(|path| user.server.file(path, tone(500)));
    for (url, said) in [(&first, "Added kit-2"), (&second, "Added kit-3"), (&first, "Replaced kit-2")] {
        assert!(user.add(url).stdout.starts_with(said));
    }
    user.refuse(&["add", &first, "--name", "kit"], "leave it alone");
    user.refuse(&["remove", "kit"], "leave it alone");
}

#[test]
#[cfg(unix)]
fn an_interrupted_or_killed_download_is_cleared_away() {
    let user = User::new();
    let mut child = user.start_stalled();
    assert!(Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(user.files(), [""; 0]);

    let mut child = user.start_stalled();
    let url = user.server.file("/zap.wav", tone(300));
    let is_staged = || user.files().iter().any(|file| file.contains(".adding-"));
    user.add(&url);
    let is_left_to_finish = is_staged();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(is_left_to_finish);
    assert!(!user.succeed(&["sounds"]).stdout.contains("adding"));
    user.add(&url);
    assert!(!is_staged());
}

#[test]
fn a_terminal_gets_a_progress_bar() {
    let user = User::new();
    let url = user.server.set("/slow.wav", Reply::Stalling(tone(300)));
    let pair = portable_pty::native_pty_system().openpty(portable_pty::PtySize::default()).unwrap();
    let mut command = portable_pty::CommandBuilder::new(BINARY);
    command.args(["sounds", "add", &url, "--timeout", "2"]);
    command.env_clear();
    user.environment().iter().for_each(|(name, value)| command.env(name, value));
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut shown = Vec::new();
    _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut shown);
    child.wait().unwrap();
    let shown = String::from_utf8_lossy(&shown);
    assert!(shown.contains("fetching") && shown.contains("4.02 kB/8.04 kB"), "{shown}");
}

#[test]
fn a_score_makes_no_request() {
    let user = User::new();
    let index = json!({"_base": user.server.url, "zap": "/1.wav", "far": user.server.file("/1.wav", tone(300))});
    fs::create_dir(user.home.path().join("samples")).unwrap();
    fs::write(user.home.path().join("samples/strudel.json"), index.to_string()).unwrap();
    let url = user.server.file("/strudel.json", index.to_string());
    for first in [format!("samples '{url}'"), "samples 'github:a/kit'".into(), format!("use '{url}'"), String::new()] {
        let code = format!("{first}\nsetcps 8\ns [zap far]");
        for command in
            [&["check"][..], &["render", "--cycles", "1", "-o", "out.wav"], &["play", "--no-audio", "--cycles", "1"]]
        {
            let outcome = user.run(&[command, &["-e", &code]].concat());
            assert!(matches!(outcome.status, Some(0 | 1)), "{outcome:?}");
        }
    }
    assert_eq!(user.server.requests(), [""; 0]);
}

#[test]
fn the_list_fits_and_words_find_sounds() {
    let user = User::new();
    user.add(&user.server.file("/tiny.zip", zip(&[("zap/1.wav", tone(300)), ("zap/2.wav", tone(500))])));
    for (width, words) in [(32, ""), (80, ""), (32, "piano"), (80, "piano")] {
        let list = finish(user.command(&["sounds", words]).env("COLUMNS", width.to_string())).stdout;
        assert!(!list.is_empty() && list.lines().all(|line| line.chars().count() <= width), "{list}");
    }
    let list = user.succeed(&["sounds"]).stdout;
    assert!(["Synths", "Built in", "Samples in", "zap (2)"].iter().all(|part| list.contains(part)), "{list}");
    for (words, first) in [("kick", "bd"), ("KICKS", "bd"), ("snrae", "sd"), ("sawtoth", "sawtooth"), ("tiny", "zap")] {
        assert_eq!(user.found(words)[0]["name"], first);
    }
    user.refuse(&["qqqqqq"], "no sound like");
    let script = user.home.path().join("typed");
    fs::write(&script, "sounds zap\n").unwrap();
    let answer = finish(user.command(&["--no-audio"]).stdin(fs::File::open(script).unwrap()));
    assert!(answer.stdout.starts_with("zap (2)"), "{answer:?}");
}

#[test]
fn an_audition_plays_the_variants_or_a_phrase() {
    let user = User::new();
    user.server.file("/1.wav", tone(300));
    user.server.file("/2.wav", tone(500));
    user.add(&user.server.file("/kit.json", r#"{"zap": ["1.wav", "2.wav"], "808 it's": "2.wav"}"#));
    let played = |arguments: &[&str]| {
        let said = user.succeed(&[&["sounds"], arguments, &["--no-audio"]].concat()).stderr;
        assert_eq!(said.lines().count(), 1, "{said}");
        said.trim().strip_prefix("Playing: ").unwrap().to_owned()
    };
    let both = played(&["play", "ZAP"]);
    assert_eq!([user.pitch(&both), user.pitch(&format!("{both} # early 1"))], [300, 500]);
    assert_eq!(user.pitch(&played(&["play", "zap:3"])), 500);
    assert_eq!(user.pitch(&played(&["--play", "808 it_s"])), 500);
    assert!(played(&["play", "sine"]).starts_with("note ["));
    user.refuse(&["play", "kick"], "Did you mean `bd`?");
    user.refuse(&["play", "zap:x"], "number of a variant");
}

#[test]
fn a_well_known_pack_is_fetched_by_its_name_and_takes_over_from_the_stand_in() {
    let user = User::new();
    let listed = user.succeed(&["sounds", "add"]).stdout;
    assert!(listed.contains("uzu-drumkit") && listed.contains("222 MB; no licence is known"), "{listed}");
    user.refuse(&["jvbass"], "`strd sounds add dirt-samples`");
    user.refuse(&["play", "jvbass"], "`strd sounds add dirt-samples`");
    user.refuse(&["add", "nosuch"], "by name are dirt-samples, uzu-drumkit");
    assert_eq!(user.server.requests(), [""; 0]);

    user.server.file("/tidalcycles/Dirt-Samples/main/strudel.json", json!({"jvbass": ["a.wav"]}).to_string());
    user.server.file("/tidalcycles/Dirt-Samples/main/a.wav", tone(400));
    assert!(user.add("Dirt").stderr.contains("(222 MB; no licence is known)"));
    assert_eq!(user.pitch("s jvbass"), 400);
    let checked = user.succeed(&["check", "-e", "samples 'github:tidalcycles/dirt-samples'\ns jvbass"]);
    assert!(!(checked.stdout + &checked.stderr).contains("Warning"));

    let index = json!({"AkaiLinn_bd": ["b.wav"]}).to_string();
    user.server.file("/felixroos/dough-samples/main/tidal-drum-machines.json", index);
    user.server.file("/felixroos/dough-samples/main/b.wav", tone(600));
    assert!(user.add("drum-machines").stdout.starts_with("Added drum-machines:"));
    assert_eq!(user.pitch("s bd # bank AkaiLinn"), 600);
}
