//! Every sound with every control, ordinary and absurd. Both lists come from the product, so they stay complete.

use std::f32::consts::TAU;

use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use strd_scheduler::{Action, Offline};
use strd_sound::{Frame, Library, Limiter, Limits};
use strd_vm::{Builtin, Kind};

use crate::{RATE, peak, score, wav};

#[global_allocator]
static GUARD: AllocDisabler = AllocDisabler;

const SOUNDFONT: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";
/// One of each kind of source.
const SOURCES: &str = "s [sawtooth, supersaw, pulse, pink, bd]";
/// Turns on each effect, since most controls only adjust one that is on.
const EFFECTS: &str = "lpf 2000 # lpenv 1 # hpf 50 # hpenv 1 # bpf 900 # bpenv 1 # vowel a # coarse 2 # crush 12 \
    # shape 0.2 # distort 1 # tremolo 5 # compressor (-20) # pan 0.4 # phaser 2 # fm 1 # fmdecay 0.1 # vib 5 # penv 1 \
    # loop 1 # delay 0.3 # delaytime 0.01 # room 0.3 # size 0.2 # duckorbit 2";
const EXTREMES: &str = "[-1e300 -1 0 1e-9 1.5 80 1e12 1e300]";

fn controls() -> impl Iterator<Item = &'static Builtin> {
    strd_stdlib::library().iter().filter(|builtin| builtin.control.is_some())
}

fn takes_a_number(control: &Builtin) -> bool {
    control.parameters[0].kind == Kind::Number || control.name() == "note"
}

/// What the audio thread does, with the allocator watching.
struct Rig {
    offline: Offline,
    limiter: Limiter,
}

impl Rig {
    fn new(rate: u32, limits: Limits, library: &Library) -> Self {
        let mut offline = Offline::new(rate, limits);
        offline.use_library(library.clone());
        offline.tame_voices();
        Self { offline, limiter: Limiter::new(rate) }
    }

    /// The left side of the next blocks, before the limiter.
    fn run(&mut self, blocks: usize, about: &str) -> Vec<f32> {
        let mut heard = Vec::new();
        for _ in 0..blocks {
            let (engine, mut block) = (self.offline.schedule(), [Frame::default(); 200]);
            assert_no_alloc(|| engine.render(&mut block));
            assert!(block.as_flattened().iter().all(|sample| sample.is_finite()), "{about}");
            heard.extend(block.map(|frame| frame[0]));
            assert_no_alloc(|| self.limiter.process(&mut block));
            assert!(peak(block.as_flattened()) <= 1.0, "{about}");
        }
        heard
    }

    /// Plays `code` through an edit, a `once` and a hush, and gives its peak.
    fn strain(&mut self, code: &str) -> f32 {
        let score = score(code);
        self.offline.set_score(score.clone());
        let heard = self.run(10, code);
        self.offline.set_score(score.clone());
        self.offline.perform(Action::Once(score));
        self.run(3, code);
        self.offline.perform(Action::Hush);
        self.run(3, code);
        peak(&heard)
    }
}

#[test]
fn no_sound_touches_the_heap_under_overload() {
    let library = Library::default();
    library.add_file("samples/mine/0.wav", wav()).unwrap();
    if let Ok(font) = std::fs::read(SOUNDFONT) {
        library.add_file("font.sf2", font).unwrap();
    }
    let catalogue = library.catalogue();
    assert!(
        ["mine", "bd", "supersaw", "gm_piano"].iter().all(|name| catalogue.iter().any(|entry| entry.name == *name))
    );
    let mut rig = Rig::new(RATE, Limits { voices: 4, queued: 24, orbits: 2 }, &library);
    for entry in catalogue {
        let code = format!(
            "setcps 16; s [{}]*8 # note 60 # clip 4 # speed [1 -1 0.7 3] # cut [0 1] # orbit [1 2 3] # superimpose ({EFFECTS})
master (gain 9 # lpf (sine # range 500 9000) # hpf [20 90])",
            entry.name
        );
        let loudest = rig.strain(&code);
        assert!(loudest > 0.0, "a silent run of {} proves nothing", entry.name);
    }
}

#[test]
fn no_control_touches_the_heap_under_overload() {
    let mut rig = Rig::new(RATE, Limits { voices: 6, queued: 64, orbits: 3 }, &Library::default());
    let mut heard = 0;
    for control in controls() {
        // A control's example has the values and the company in which it does its work.
        let (low, high) = control.control.as_ref().and_then(|control| control.usual).unwrap_or((1.0, 2.0));
        let swept = format!("{SOURCES}*4 # {EFFECTS} # {} [({low}) ({high})]", control.name());
        let examples = control.examples().into_iter().map(|example| example.code);
        for code in examples.chain(takes_a_number(control).then_some(swept)) {
            heard += usize::from(rig.strain(&format!("{code}\nsetcps 40")) > 0.0);
        }
    }
    assert!(heard > controls().count(), "only {heard} runs made a sound");
}

#[test]
fn no_change_of_impulse_or_of_delay_line_touches_the_heap() {
    let code = "setcps 4; s hh*4 # room 1 # ir room # size 0.1 # irbegin rand # orbit [1 2] \
                # delay 1 # delaytime <0.1 2 5 16>";
    let mut rig = Rig::new(8000, Limits::default(), &Library::default());
    rig.offline.set_score(score(code));
    assert!(peak(&rig.run(100, code)) > 0.0);
}

#[test]
fn nothing_that_moves_or_mixes_touches_the_heap() {
    let code = format!(
        "setcps 16
a: {SOURCES}*4 # note (sweep (saw # range 30 90)) # lpf (follow (sine # range 200 900)) # lpsync (follow [2 8])
          # fx (distort (follow sine), room 0.3 # delay 0.3) # insert (chorus saw, stretch 0.5 # size [1 2] # room 1) # send b 0.5
line: note [c2 c3]*4 # s saw # glide 0.01 # bus 1
b: sent # insert (room 1) # send c 1
c: sent # delay 0.5
d: s bus # n 1 # crush 4
master (compressor (-14), ceiling (-1))"
    );
    let mut rig = Rig::new(RATE, Limits { voices: 12, queued: 512, orbits: 2 }, &Library::default());
    assert!((0..3).all(|_| rig.strain(&code) > 0.0));
}

#[test]
fn no_value_of_any_control_blasts_or_silences_the_engine() {
    const LOW_RATE: u32 = 8000;
    let (library, probe) = (Library::default(), score("setcps 10; freq 3000 # s sine # sustain 1 # gain 1"));
    for control in controls().filter(|control| takes_a_number(control)) {
        for company in ["lpf 900 # ftype ladder", EFFECTS] {
            let code = format!("setcps 8; {SOURCES}*8 # {company} # {} {EXTREMES}", control.name());
            let mut rig = Rig::new(LOW_RATE, Limits { voices: 48, queued: 256, orbits: 8 }, &library);
            rig.offline.set_score(score(&code));
            assert!(peak(&rig.run(5, &code)) < 1000.0, "{code}");

            // The next sound must be heard on the same orbit, unless that was told to duck.
            rig.offline.set_score(probe.clone());
            let after = rig.run(12, &code);
            let wave = |turn: fn(f32) -> f32| -> f32 {
                (0..).zip(&after[1600..]).map(|(at, sample)| sample * turn(TAU * 0.375 * at as f32)).sum()
            };
            let level = wave(f32::sin).hypot(wave(f32::cos)) / 400.0;
            assert!(level > 0.1 || control.name().starts_with("duck"), "{code}: the next sound is at {level}");
            rig.offline.perform(Action::Hush);
            assert!(peak(&rig.run(4, &code)[600..]) < 1e-6, "{code} outlasts hush");
        }
    }
}
