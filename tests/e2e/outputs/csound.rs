//! Csound, live and from a score file.

use std::fs;
use std::path::Path;

use super::play;
use crate::support::audio::{Audio, onsets, pitch};
use crate::support::studio::{Running, Studio, eventually};
use crate::support::{BINARY, finish, repository};

const ORCHESTRA: &str = r#"sr = 48000
ksmps = 32
nchnls = 2
0dbfs = 1
instr beep
  prints "GOT %.3f %.1f %.2f %s\n", p3, p4, p5, strget(p6)
  aTone poscil p5, p4
  outs aTone, aTone
endin
"#;
const SILENT: &str = "--csound u.orc --csound-option -+rtaudio=null";

fn studio() -> Studio {
    let studio = Studio::new();
    fs::write(studio.path("u.orc"), ORCHESTRA).unwrap();
    studio
}

/// The process of the Csound that a player has started.
fn csound_of(player: &Running) -> String {
    let threads = fs::read_dir(format!("/proc/{}/task", player.0.id())).unwrap();
    String::from_iter(threads.filter_map(|thread| fs::read_to_string(thread.unwrap().path().join("children")).ok()))
        .trim()
        .to_owned()
}

#[test]
fn instruments_get_strudels_fields_and_no_word_adds_a_statement() {
    let code =
        r#"setcps 2; note [a4 a5] # s (cat ('x', 'x" 1 2 e ; $m \')) # fast 2 # slow 2 # gain [0.5 1] # csound beep"#;
    let outcome = finish(&mut play(&studio(), &format!("{SILENT} --cycles 3"), code));
    let wanted = [
        "0.250 440.0 0.10 note/a4/s/x/gain/0.5/freq/440",
        "0.250 880.0 0.20 note/a5/s/x/gain/1/freq/880",
        "0.250 440.0 0.10 note/a4/s/x__1_2_e____m__/gain/0.5/freq/440",
    ];
    assert_eq!(
        Vec::from_iter(outcome.stderr.lines().take(3)),
        wanted.map(|fields| format!("Csound: GOT {fields}")),
        "{outcome:?}"
    );
    let refused = finish(&mut play(&studio(), SILENT, r#"note a4 # csound 'beep" 0 1'"#));
    assert!(refused.status == Some(1) && refused.stderr.contains("can't be a Csound instrument"), "{refused:?}");
}

#[test]
fn its_errors_are_relayed() {
    let studio = studio();
    let unknown = finish(&mut play(&studio, &format!("{SILENT} --cycles 1"), "setcps 2; note a4*8 # csound nosuch"));
    assert!(unknown.stderr.lines().count() == 1 && unknown.stderr.contains("invalid instrument"), "{unknown:?}");
    fs::write(studio.path("u.orc"), ORCHESTRA.replace("poscil", "poscli")).unwrap();
    let broken = finish(&mut play(&studio, SILENT, "note a4 # csound beep"));
    assert!(
        broken.status == Some(1) && broken.stderr.contains("error") && broken.stderr.contains("line 7"),
        "{broken:?}"
    );
}

#[test]
fn it_is_started_again_when_it_dies_and_ends_when_strd_does() {
    for signal in ["INT", "KILL"] {
        let studio = studio();
        let mut player = studio.start(&mut play(&studio, SILENT, "freq (400 + time # segment 8) # csound beep"));
        studio.wait_for_log("GOT", 1);
        finish(studio.command("sh", "-c").arg(format!("kill -KILL {}", csound_of(&player))));
        studio.wait_for_log("is back", 1);
        let state = Path::new("/proc").join(csound_of(&player)).join("stat");
        assert!(state.exists() && studio.log().matches("it has ended").count() == 1, "{}", studio.log());
        player.signal(signal);
        assert!(eventually(|| fs::read_to_string(&state).map_or(true, |state| state.contains(") Z"))));
    }
}

#[test]
fn csound_renders_a_written_score_to_the_frame() {
    let studio = studio();
    let code = "setcps 1; note [a4 a5 ~ e5] # clip 0.5 # cps <1 2> # csound beep; s bd";
    let outcome = finish(studio.command(BINARY, "render --cycles 2 -o u.sco -e").arg(code));
    assert!(
        outcome.stderr.contains("no `csound` instrument") && outcome.stderr.contains("1.50 s, 6 events"),
        "{outcome:?}"
    );
    finish(&mut studio.command("csound", "--sample-accurate -W -f -o out.wav u.orc u.sco"));
    let sound = Audio::read(&studio.path("out.wav")).left;
    assert_eq!(onsets(&sound), [0, 12_000, 36_000, 48_000, 54_000, 66_000]);
    assert!((pitch(&sound[12_000..17_000]) - 880.0).abs() < 0.5);

    let example = |name: &str| repository("examples/outputs").join(name);
    finish(studio.command(BINARY, "render --cycles 1 -o bells.sco").arg(example("csound-bells.strd")));
    finish(studio.command("csound", "-W -f -o bells.wav").arg(example("bells.orc")).arg("bells.sco"));
    assert!((0.1..1.0).contains(&Audio::read(&studio.path("bells.wav")).peak()));
}
