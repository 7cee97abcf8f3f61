//! `all`, `each`, the switches, `use` and the words for outputs, in files and at the prompt.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use serde_json::Value as Json;
use tempfile::TempDir;

use crate::support::{BINARY, Outcome, finish, strd};

fn objects(outcome: &Outcome) -> Vec<Json> {
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each event as `track@start value…`, sorted.
fn events(outcome: &Outcome) -> String {
    let describe = |event: Json| {
        let values: Vec<_> = event["value"].as_object().unwrap().values().map(Json::to_string).collect();
        format!("{}@{} {}", event["track"].as_str().unwrap_or(""), event["whole"][0], values.join(" ")).replace('"', "")
    };
    let mut events: Vec<_> = objects(outcome).into_iter().map(describe).collect();
    events.sort();
    events.join(", ")
}

fn query(code: &str) -> Outcome {
    strd(&["query", "--json", "-e", code])
}

fn heard(code: &str) -> String {
    let outcome = query(code);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""), "{code}");
    events(&outcome)
}

/// Each mistake as its code and the text at fault.
fn mistakes(code: &str) -> Vec<String> {
    let at = |each: &Json, end: &str| each[end].as_u64().unwrap() as usize;
    let describe =
        |each: &Json| format!("{} {}", each["code"].as_str().unwrap(), &code[at(each, "start")..at(each, "end")]);
    objects(&strd(&["check", "--json", "-e", code])).iter().map(describe).collect()
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn strd_in(folder: &TempDir, arguments: &[&str]) -> Outcome {
    finish(Command::new(BINARY).args(arguments).current_dir(folder).stdin(Stdio::null()))
}

/// The message of the one error that `code` has.
fn refusal(folder: &TempDir, code: &str) -> String {
    let outcome = strd_in(folder, &["check", "--json", "-e", code]);
    let found = objects(&outcome);
    assert_eq!((outcome.status, found.len()), (Some(1), 1), "{outcome:?}");
    found[0]["message"].as_str().unwrap().to_owned()
}

#[test]
fn each_comes_before_all_and_both_cover_every_track() {
    assert_eq!(heard("all (gain 1); a: s bd; each (gain 0.5 # pan 0); b: s sd"), "a@0 bd 1 0, b@0 sd 1 0");
    assert_eq!(heard("a: n 1; all (+ 1); all (* 3); each (* 2); each (+ 1)"), "a@0 12");
    assert_eq!(heard("a: s [bd ~]; b: s [~ sd]; each (gain 0.5 # rev)"), "a@1/2 bd 0.5, b@0 sd 0.5");
}

#[test]
fn events_keep_their_track_through_all() {
    for change in
        ["fast 2", "ply 2", "struct [1 1]", "segment 2", "chop 2", "off 1/2 id", "set.out (n [0 1])", "<(ply 2)>"]
    {
        let found = objects(&query(&format!("a: s bd; b: s sd; all ({change})")));
        let is_kept = |event: &Json| event["track"] == if event["value"]["s"] == "bd" { "a" } else { "b" };
        assert!(found.len() >= 4 && found.iter().all(is_kept), "{change}: {found:?}");
    }
    assert_eq!(heard("a: s bd; all \\p -> stack (p, s hh)"), "@0 hh, a@0 bd");
}

#[test]
fn a_failing_transform_is_left_out() {
    let changes =
        ["3", "fast", "fsat 2", "fast [x]", "fast 100000000", "\\p -> (p, p)", "\\p -> (\\f -> f f) (\\f -> f f)"];
    for (keyword, change) in ["all", "each"].into_iter().flat_map(|keyword| changes.map(|change| (keyword, change))) {
        let outcome = query(&format!("a: s bd; b: s sd; {keyword} ({change}); {keyword} (gain 1)"));
        assert_eq!((outcome.status, events(&outcome).as_str()), (Some(1), "a@0 bd 1, b@0 sd 1"), "{keyword} {change}");
    }
    assert_eq!(mistakes("s bd; s sd; each (fast [x])"), ["wrong-kind x"]);
    assert_eq!(mistakes("each 3"), ["wrong-kind 3"]);
}

#[test]
fn a_faulty_track_costs_no_other_under_a_transform() {
    for track in ["s bd*100000000", "s bd # fast [x]"] {
        let outcome = query(&format!("a: {track}; b: s sd; each (gain 1); all (fast 2)"));
        assert_eq!((outcome.status, events(&outcome).as_str()), (Some(1), "b@0 sd 1, b@1/2 sd 1"), "{track}");
    }
}

#[test]
fn the_silent_cycles_hear_what_the_transforms_do() {
    assert_eq!(mistakes("s bd; all (s <bd bd nosuch>)"), ["unknown-sound nosuch"]);
    assert_eq!(mistakes("s bd; each (fast <1 1 oops>)"), ["wrong-kind oops"]);
    assert_eq!(mistakes("s nosuch; all (s bd)"), [""; 0]);
}

#[test]
fn switches_choose_the_tracks() {
    let cases = [
        ("mute a", "b"),
        ("mute a; unmute a", "ab"),
        ("unmute c", "abc"),
        ("unmute c; _c: s hh", "ab"),
        ("mute a; a: s bd*1; _b: s sd; b: s sd", "b"),
        ("solo a", "a"),
        ("solo a; solo c", "ac"),
        ("solo a; solo b; mute b", "a"),
        ("mute a; solo a; unsolo", "b"),
        ("mute a; solo b; hush; a: s bd", "a"),
        ("mute 1; d1 $ s cp", "ab"),
        ("solo b; s cp", "b"),
        ("mute a b; unmute b c", "bc"),
        ("solo a c", "ac"),
        ("solo a b c; unsolo a b", "c"),
        ("solo c; unsolo c", "ab"),
    ];
    for (switches, expected) in cases {
        let found = objects(&query(&format!("a: s bd; b: s sd; _c: s hh; {switches}")));
        let mut tracks: Vec<_> = found.iter().map(|event| event["track"].as_str().unwrap_or("?")).collect();
        tracks.sort();
        assert_eq!(tracks.concat(), expected, "{switches}");
    }
    assert_eq!(events(&query("drums: s bd; solo drms")), "drums@0 bd");
    assert_eq!(mistakes("a: s bd; hush; mute a"), ["unknown-track a"]);
    assert_eq!(mistakes("a: s bd # fsat 2; mute a"), ["unknown-name fsat"]);
}

#[test]
fn a_control_with_no_value_is_blamed_once() {
    assert_eq!(mistakes("s [bd sd] # release"), ["missing-argument release"]);
    assert_eq!(mistakes("let d = s [bd sd] # gain sine; d # release # pan 1"), ["missing-argument release"]);
    assert_eq!(heard("[0 2] # s sine # note"), "@0 sine 0, @1/2 sine 2");
}

#[test]
fn outputs_take_bare_words_and_any_sound() {
    assert_eq!(
        heard("s arpy # osc superdirt # midi any # serial COM3 # csound organ"),
        "@0 arpy superdirt any COM3 organ"
    );
    assert_eq!(mistakes("s superpiano # osc 'localhost:57120'"), [""; 0]);
}

#[test]
fn use_takes_only_the_lets_from_beside_the_file() {
    let folder = folder(&[
        ("songs/song.strd", "let k = 9; use 'lib/kit.strd'; let low = 0; a: beat # n k # sample bd"),
        ("songs/lib/kit.strd", "use '../low.strd'; setcps -1; s cp; all (fast 4); let beat = gain low; let sample = s"),
        ("songs/low.strd", "let low = 1; let k = 2; let k = k + 1"),
    ]);
    assert_eq!(events(&strd_in(&folder, &["query", "--json", "songs/song.strd"])), "a@0 1 3 bd");
    assert_eq!(events(&strd_in(&folder, &["query", "--json", "-e", "use 'songs/low.strd'; n k"])), "@0 3");
    assert_eq!(strd_in(&folder, &["disasm", "songs/song.strd"]).status, Some(0));
}

#[test]
fn a_mistake_in_a_used_file_lies_at_the_use_in_json() {
    let folder = folder(&[("a.strd", "use 'b.strd'"), ("b.strd", "let fine = s bd\nlet broken = fine # fsat 2")]);
    let code = "s sd; use 'a.strd'; fine; broken";
    let found = objects(&strd_in(&folder, &["check", "--json", "-e", code]));
    assert_eq!(found[0]["message"], "In `b.strd`, line 2: I don't know anything called `fsat`");
    assert_eq!(
        format!("{} {} {} {}", found.len(), found[0]["start"], found[0]["end"], found[0]["fixes"]),
        "1 10 18 []"
    );
    assert_eq!(events(&strd_in(&folder, &["query", "--json", "-e", code])), "@0 bd, @0 sd");
}

#[test]
fn only_scores_in_ordinary_files_are_used() {
    let long = " ".repeat(strd_lang::MAX_SCORE_BYTES + 1);
    let folder = folder(&[
        ("kit/a", ""),
        ("long", &long),
        ("binary", "\0"),
        ("notes", "private] words, §\n"),
        ("self", "use './self'"),
    ]);
    assert!(Command::new("mkfifo").arg(folder.path().join("pipe")).status().unwrap().success());
    let cases = [
        ("none", "There is no file"),
        ("kit", "is a folder"),
        ("pipe", "not an ordinary file"),
        ("/dev/zero", "not an ordinary file"),
        ("long", "too long"),
        ("binary", "not text"),
        ("notes", "doesn't look like a score"),
        ("self", "uses itself"),
    ];
    for (path, expected) in cases {
        let message = refusal(&folder, &format!("use '{path}'; groove # fast 2"));
        assert!(message.contains(expected), "{path}: {message}");
    }
    assert!(!strd_in(&folder, &["check", "-e", "use 'notes'"]).stderr.contains("private"));
    assert!(strd_in(&folder, &["check", "self"]).stderr.contains("uses itself"));
}

#[test]
fn a_file_counts_once_and_graphs_have_limits() {
    let folder = folder(&[("0", "let k = 0")]);
    let write = |name: &str, text: String| fs::write(folder.path().join(name), text).unwrap();
    for level in 1..100 {
        write(&level.to_string(), format!("use '{0}'; use './{0}'; let k = k + 1", level - 1));
    }
    assert_eq!(events(&strd_in(&folder, &["query", "--json", "-e", "use '60'; n k"])), "@0 60");
    assert!(strd_in(&folder, &["check", "99"]).stderr.contains("64 deep"));
    assert!(refusal(&folder, &"use '0';".repeat(2_000)).contains("too many `use`s"));
    for name in ["a", "b", "c"] {
        write(name, format!("let k = 1 /*{}*/", " ".repeat(4 << 20)));
    }
    assert!(refusal(&folder, "use 'a'; use 'b'; use 'c'").contains("10 MB together"));
    write("names", (0..2_000).map(|number| format!("let k{number} = 1\n")).collect());
    assert!(refusal(&folder, &"use 'names';".repeat(501)).contains("too many names"));
}

/// Runs the prompt in a terminal. `talk` gets a function that types a line and gives what was said of it.
fn at_the_prompt(folder: &Path, talk: impl FnOnce(&mut dyn FnMut(&str) -> String)) {
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(BINARY);
    command.arg("--no-audio");
    command.cwd(folder);
    // On a dumb terminal no typed-ahead line is lost, and `help` can mark the end of each answer.
    command.env("TERM", "dumb");
    command.env("XDG_STATE_HOME", folder);
    command.env("STRD_HOME", folder);
    let mut child = pty.slave.spawn_command(command).unwrap();
    let (screen, mut keys) = (pty.master.try_clone_reader().unwrap(), pty.master.take_writer().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(screen).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    talk(&mut |line| {
        keys.write_all(format!("{line}\nhelp\n").as_bytes()).unwrap();
        let said = std::iter::repeat_with(|| lines.recv_timeout(Duration::from_secs(30)).unwrap());
        let said = said.take_while(|line| !line.starts_with("Ctrl-C silences"));
        said.filter(|line| line.contains("Error:") || line.contains("Warning:")).collect()
    });
    keys.write_all(b"quit\n").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_prompt_reads_a_file_again_only_when_asked() {
    let folder = folder(&[("kit", "use 'inner'"), ("inner", "let drum = [bd]")]);
    let save = |text| fs::write(folder.path().join("inner"), text).unwrap();
    at_the_prompt(folder.path(), |enter| {
        assert_eq!(enter("use 'kit'") + &enter("a: s drum"), "");
        save("let drum = [bd] # fsat 2");
        assert_eq!(enter("b: s hh"), "");
        assert!(enter("use 'kit'").contains("fsat"));
        assert_eq!(enter("b: s sd"), "");
        save("let drum = [first]");
        assert!(enter("use 'kit'").contains("sound called `first`"));
        assert!(enter("let drum = [second]").contains("sound called `second`"));
    });
}

#[test]
fn the_prompt_switches_and_transforms() {
    at_the_prompt(folder(&[]).path(), |enter| {
        assert_eq!(enter("drums: s bd") + &enter("_lead: s first"), "");
        assert!(enter("mute drms").contains("no track called `drms`"));
        assert_eq!(enter("all (s hh)") + &enter("unmute lead"), "");
        assert!(enter("all id").contains("sound called `first`"));
        assert_eq!(enter("solo drums") + &enter("lead: s second"), "");
        assert!(enter("unsolo").contains("sound called `second`"));
        assert_eq!(enter("mute lead") + &enter("hush"), "");
        assert!(enter("lead: s third").contains("sound called `third`"));
    });
}
