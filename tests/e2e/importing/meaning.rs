//! An imported song plays what its author heard. The meanings are those of Strudel 1.2.6, Tidal 1.7.10 and SuperDirt.

use strd_lang::{Imported, Language, NoFiles};

use crate::support::audio::{Audio, between, level_at, pitch};
use crate::support::events::same_onsets;

const DIFFERS: &str = "imported-differently";
const LEFT_OUT: &str = "not-imported";

fn import(song: &str, language: Language) -> Imported {
    strd_lang::import("song", song, language, strd_stdlib::library(), &mut NoFiles)
}

/// Each song has the events of the score beside it, and just these warnings.
fn check(language: Language, warnings: &[&str], songs: &[(&str, &str)]) {
    let mut misses = Vec::new();
    for (song, meant) in songs {
        let Imported { score, diagnostics, .. } = import(song, language);
        let said = Vec::from_iter(diagnostics.iter().map(|each| each.code));
        let miss = same_onsets(&score, meant).err().or((said != warnings).then(|| format!("{said:?}")));
        misses.extend(miss.map(|why| format!("{song}\n{score}    {why}\n")));
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn superdirts_scales_are_converted() {
    check(
        Language::Tidal,
        &[],
        &[
            (r#"d1 $ note "0" # s "arpy""#, "note 36 # s arpy"),
            (r#"d1 $ up "12" # s "[arpy, superpiano]""#, "stack (note 48 # s arpy, note 72 # s superpiano)"),
            (r#"d1 $ s "bd" # gain 0.5"#, "s bd # gain 0.05"),
            (r#"d1 $ s "bd" # amp 0.2"#, "s bd # gain 0.4"),
            ("let loud = gain 2\n\nd1 $ s \"bd\" # loud", "s bd # gain 12.8"),
            (r#"d1 $ s "bd" # lpf 500 # resonance 0.2"#, "s bd # lpf 500 # lpq 12"),
            (r#"d2 $ s "bd" # room 0.5 # size 0.9"#, "s bd # room 0.5 # size 4 # orbit 2"),
            ("setcps 0.25\n\nd1 $ s \"bev\" # unit \"c\" # speed 2", "s bev # unit c # speed 0.5"),
            (r#"d1 $ up "0 3" |*| up "12" # s "arpy""#, "note [48 51] # s arpy"),
            (r#"d1 $ n "0 12" # s "supersaw""#, "note [60 72] # s supersaw"),
            (r#"d1 $ n "0" # s "supersaw" # octave 4"#, "note 48 # s supersaw"),
            (r#"d1 $ n "c e" # s "arpy""#, "n [0 4] # s arpy"),
            ("let tune = n \"c e\"\n\nd1 $ tune # s \"arpy\"", "n [0 4] # s arpy"),
            ("d1 $ s \"arpy\" # cut 1\n\nd2 $ s \"bd\" # cut 1", "stack (s arpy # cut 1, s bd # cut 101)"),
        ],
    );
}

#[test]
fn what_is_converted_sounds_as_superdirt_would() {
    let sound = |song: &str| Audio::of(&import(song, Language::Tidal).score).left;
    let (own, noted) = (sound(r#"d1 $ s "arpy""#), sound(r#"d1 $ note "0" # s "arpy""#));
    assert!((pitch(between(&noted, 0.05, 0.3)) / pitch(between(&own, 0.05, 0.3)) - 1.0).abs() < 0.001);
    let level =
        |gain| level_at(between(&sound(&format!("d1 $ n 0 # s \"sine\" # freq 1760 # gain {gain}")), 0.2, 1.2), 440.0);
    assert!((level(1.0) / level(0.5) - 16.0).abs() < 0.2, "{}", level(1.0) / level(0.5));
}

#[test]
fn tidals_arithmetic_and_bare_values_keep_their_meaning() {
    check(
        Language::Tidal,
        &[],
        &[
            (r#"d1 $ s "superpiano" |- note 5"#, "s superpiano # note 55"),
            (r#"d1 $ s "bd" |- n 3 |/ speed 2"#, "s bd # n -3 # speed 0.5"),
            (r#"d1 $ s "bd*2" |- n "1 2" |/ speed "2 4""#, "s bd*2 # n [-1 -2] # speed [0.5 0.25]"),
            (r#"d1 $ superimpose (|+ note 7) $ s "superpiano""#, "note [60, 67] # s superpiano"),
            (r#"d1 $ "bd sd" # speed 2"#, "s [bd sd] # speed 2"),
            (r#"d1 $ n "1 2" # "bd""#, "n [1 2] # s bd"),
            (r#"d1 $ n "0 2" |+ 12 # s "arpy""#, "n [0 2] # s arpy"),
            (r#"d1 $ s "bd(3,8,11)""#, "s bd(3,8,5)"),
            (r#"d1 $ note "0 2" |+ 12 # s "arpy""#, "note [36 38] # n 12 # s arpy"),
            (r#"d1 $ note (scale "major" (arpeggiate "c'maj")) # s "superpiano""#, "note [60 67 72] # s superpiano"),
            (r#"d1 $ note (scale "major" "c e") # s "superpiano""#, "note [60 67] # s superpiano"),
        ],
    );
}

#[test]
fn tidals_statements_are_read() {
    check(
        Language::Tidal,
        &[],
        &[
            ("let drums = s \"bd*2\"\nin\nd1 $ drums", "s bd*2"),
            ("let verse = do\n      d1 $ s \"bd\"\n      d2 $ s \"hh\"\n\nverse", "s [bd, hh]"),
            ("let drums = p \"drums\"\n\ndrums $ s \"bd\"", "s bd"),
            ("do\n  resetCycles\n  d1 $ qtrigger 1 $ s \"bd\"", "s bd"),
            ("p 1.5 $ s \"bd\"", "s bd"),
            (r#"d1 $ s "bd*2" # speed (scale 1 2 "0 1")"#, "s bd*2 # speed [1 2]"),
        ],
    );
    check(
        Language::Tidal,
        &[DIFFERS],
        &[
            (r#"d1 $ s "bd" # tilt 0.5"#, "s bd # param 'tilt' 0.5"),
            (r#"d1 $ s "supersaw" # pitch1 2"#, "s supersaw # param 'pitch1' 2"),
            (r#"t1 (xfadeIn 8) $ s "bd""#, "s bd"),
        ],
    );
    assert!(import(r#"xfadeIn 1 8 $ s "bd""#, Language::Tidal).score.contains("crossfade 8\n"));
    assert!(import(r#"anticipate 1 $ s "bd""#, Language::Tidal).score.contains("snap 8\n"));
}

#[test]
fn the_tempo_is_found_behind_helpers_and_old_spellings() {
    for (song, language, tempo) in [
        ("let bpm x = setcps (x/240)\n\nbpm 90\n\nd1 $ s \"bd\"", Language::Tidal, 0.375),
        ("cps (120/60/4)\n\nd1 $ s \"bd\"", Language::Tidal, 0.5),
        ("bps 3\n\nd1 $ s \"bd\"", Language::Tidal, 1.5),
        ("const bpm = x => setcps(x/240)\nbpm(90)\ns(\"bd\")", Language::Strudel, 0.375),
        ("function bpm(x) { setcpm(x/4) }\nbpm(90)\ns(\"bd\")", Language::Strudel, 0.375),
    ] {
        let Imported { score, diagnostics, .. } = import(song, language);
        let loaded = strd::load::Loaded::new("song", &score);
        let found = strd_vm::Context::for_score(&loaded.score).tempo.to_f64();
        assert!(found == tempo && diagnostics.is_empty(), "{score}");
    }
}

#[test]
fn strudels_ways_are_kept_with_no_warning() {
    check(
        Language::Strudel,
        &[],
        &[
            (r#"note("c3").add(12)"#, "note c3"),
            (r#"note("c3").jux(x => x.add(0.1)).superimpose(add(12))"#, "note [c3, c3] # jux id"),
            (r#"note("c3").add("0,7")"#, "note [c3, c3]"),
            (r#"s("bd")._scope()"#, "s bd"),
            (r#"s("rim ~").every(4, x=>x.fast(2)).late(4)"#, "s [rim ~] # every 4 (fast 2) # mask <1 0!3 1!60>"),
            ("let g = .2\nconst f = p => p.gain(g)\ng = .7\n$: f(s(\"bd\"))", "s bd # gain 0.7"),
            ("$: s(\"bd*2\").cpm(30)\nsetcpm(60)", "s bd*2"),
            (
                "const f = (p, c) => p.lpf(c || 900)\n$: stack(s(\"bd\"), f(s(\"saw\")))",
                "stack (s bd, s saw # lpf 900)",
            ),
            ("const f = (p, c) => p.lpf(c ?? 900)\n$: f(s(\"saw\"), 300, 1)", "s saw # lpf 300"),
            (r#"s("sawtooth").diode("4:.4")"#, "s sawtooth # distort 4:0.4:diode"),
            (r#"s("sawtooth").soft(2)"#, "s sawtooth # distort 2:1:soft"),
            ("const on = true\nif (on) {\n $: s(\"bd*2\")\n}\n$: s(\"hh\")", "s [bd*2, hh]"),
            ("const part = 2\nif (part < 2) { $: s(\"bd\") } else if (part === 2) { $: s(\"sd\") }", "s sd"),
            ("let hz = f => 69 + 12 * Math.log2(f/440)\nnote(hz(880))", "note 81"),
            ("let f = x => Math.max(Math.abs(x), Math.sqrt(x * -1))\nn(f(-4))", "n 4"),
            ("const a = sine.segment(1)\ns(\"saw\").adsr([a, .1, .7, .05])", "s saw # adsr 0.5:0.1:0.7:0.05"),
            ("const drums = { verse: () => s(\"bd\") }\n$: drums.verse().fast(2)", "s bd*2"),
        ],
    );
}

#[test]
fn what_still_differs_from_strudel_is_said() {
    check(
        Language::Strudel,
        &[DIFFERS],
        &[
            (r#"s("pink").fast(rand.range(1,2))"#, "s pink # fast (rand # range 1 2)"),
            (r#"n(irand(16)).arp("0 0 0")"#, "n (irand 16) # arp [0 0 0]"),
            ("$: s(\"bd\")\neach(x=>x.fast(2))\neach(x=>x.gain(.5))", "s bd # gain 0.5"),
            ("let cc = await midin('x')\ns(\"saw\").lpf(cc(0).range(0, 2000))", "s saw # lpf (knob 0 # range 0 2000)"),
        ],
    );
}

#[test]
fn one_bad_step_costs_only_that_step() {
    check(
        Language::Strudel,
        &[LEFT_OUT],
        &[
            (
                "const a = n(\"0 x 2\").scale(\"C:minor\")\nstack(a, s(\"bd*4\"))",
                "stack (n [0 ~ 2] # scale C:minor, s bd*4)",
            ),
            ("const a = s(\"hh\").lpf(\"x\").fast(2)\nstack(a, s(\"bd\"))", "s [hh*2, bd]"),
            ("const f = (p, c) => p.lpf(c)\nstack(f(s(\"hh\")), s(\"bd\"))", "s bd"),
        ],
    );
    check(
        Language::Strudel,
        &[LEFT_OUT, DIFFERS],
        &[("const a = s(\"hh\").room('0.2 2')\nstack(a, s(\"bd\"))", "s [hh, bd]")],
    );
}
