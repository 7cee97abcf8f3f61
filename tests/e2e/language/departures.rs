//! Where strd does better than Strudel, and what it does with arguments that make no sense.

use strd::load::Loaded;
use strd_lang::Purpose;
use strd_vm::{Context, Hap, Ratio, Span};

use crate::support::events::assert_same_events;
use crate::support::programs::{Programs, functions};

/// Each line is `CODE => SAME`.
fn all_same(lines: &str) {
    for line in lines.trim().lines() {
        let (code, same_as) = line.split_once(" => ").unwrap();
        assert_same_events(code.trim(), same_as);
    }
}

#[test]
fn a_plain_number_finds_its_control() {
    all_same(
        "note [c3 e3] # n 1 # sub 12 => note [36 40] # n 1
        12 - n [1 2] => n [11 10]
        [1 2] |+| n [10 20 30] => n [11@2 21 22 32@2]
        n [0 1] ||+ [0 7] => n [0 7 1 8]
        s bd # speed 3 # mod 2 => s bd # speed 1
        [0 2] # gain 0.5 # add 7 # note => note [7 9] # gain 0.5
        n [0.25 0.5] # range 0 10 # round => n [3 5]",
    );
}

#[test]
fn negative_time_is_like_any_other() {
    let changes = ["every 3 rev", "lastOf 4 rev", "palindrome", "iter 3", "chunk 3 (add 1)", "brak", "whenmod 3 2 rev"];
    for change in changes {
        assert_same_events(&format!("[0 1 2] # {change} # late 12"), &format!("[0 1 2] # {change}"));
    }
    for signal in ["saw", "isaw", "tri", "square", "saw2", "square2", "sine"] {
        assert_same_events(&format!("{signal} # segment 4 # late 5"), &format!("{signal} # segment 4"));
    }
    all_same("run 3 => [0 1 2]\nrun 100 => [0..99]\nbinary 6 => [1 1 0]\nrandrun 1 => [0]");
}

#[test]
fn a_signal_that_steers_events_is_read_on_a_grid() {
    for steered in ["fast (1 + S)", "degradeBy S", "ply (1 + S)", "when (S # gt 0.5) rev", "off S id", "linger S"] {
        let [signal, grid] =
            ["sine", "(sine # segment 48)"].map(|s| format!("[0 1 2 3 4] # {}", steered.replace('S', s)));
        assert_same_events(&signal, &grid);
    }
    all_same(
        "irand 2 # pick ([a]*5, [b]*7) => irand 2 # segment 48 # pick ([a]*5, [b]*7)
        sine # range 0 saw # segment 5 => (sine * saw) # segment 5
        sine # range saw 1 # segment 5 => (sine * (1 - saw) + saw) # segment 5",
    );
}

#[test]
fn a_signal_moves_each_event_by_a_cycle_at_most() {
    all_same(
        "[a b] # early (square / 4) => stack ([a ~], [~ b] # early 1/4)
        <a b c> # late (sine + 5) => <a b c> # late 1",
    );
}

#[test]
fn arithmetic_is_exact() {
    all_same(
        "saw # range 0 49 # segment 49 # floor => [0..48]
        [0.1] + 0.2 # eq 0.3 => [1]
        [8 9] # div.poly [2] => [4 4.5]
        [a b c] # fast 0.333333333 => [a b c] # slow 3",
    );
}

#[test]
fn indices_wrap_and_regions_divide() {
    all_same(
        "[-1 5] # pickmodOut ([a], [b], [c]) => [c c]
        [0 1] # pickmodF -1 (id, rev) => [1 0]
        s bd # slice 4 [-1 9] => s bd # slice 4 [3 1]
        s bd # splice 4 [-1 9] => s bd # splice 4 [3 1]
        s bd # slice 0:0.25:1 [2 3] # get end => [0.25 1]
        s bd # begin 0.5 # end 0.7 # slice 2 [1 0] # get begin => [0.6 0.5]
        s bd # begin 0.5 # end 1 # splice 2 [1 0] # get speed => [0.25 0.25]
        s bd # chop 2 # striate 2 # get begin => [0 0.5 0.25 0.75]
        [1 2 3] # mask [t f false] => [1 ~ ~]
        [1 2] # when [f t] (add 1) => [1 3]
        [t f] # invert => [0 1]",
    );
}

#[test]
fn a_pitch_means_the_same_however_it_is_spelt() {
    all_same(
        "[c#3 db 49 cs3] # eq 49 => [1 1 1 1]
        note [c 48 C3] # transpose 0.5 => note [48.5 48.5 48.5]
        [cs3 49] # pickOut (db3: [x]) => [x x]",
    );
}

fn reports(code: &str) -> Vec<(&'static str, String)> {
    let mut loaded = Loaded::new("test", code);
    loaded.rehearse(Purpose::Inspect);
    loaded.diagnostics.iter().map(|each| (each.code, each.place.text().to_owned())).collect()
}

#[test]
fn bad_input_is_reported_at_the_argument_at_fault() {
    let cases = [
        ("s bd # chop 0", "0"),
        ("s bd # chop <2 0>", "0"),
        ("s bd # every -1 rev", "-1"),
        ("s bd(9,8)", "9"),
        ("s [bd(3,-8)]", "-8"),
        ("s bd # ply 0", "0"),
        ("s bd # fast [2 oops]", "oops"),
        ("s bd # fast [a]", "a"),
        ("s bd # iter 2.5", "2.5"),
        ("s bd # compress 0.5 0.25", "0.25"),
        ("[1 2] # add [3 oops]", "oops"),
        ("[1 2] / [1 0]", "0"),
        ("cat (upTo 0)", "(upTo 0)"),
        ("<a oops> # pick (a: s bd)", "oops"),
        ("nth 2 ([a], [b])", "2"),
        ("arrange ((1, s bd), (0, s sd), ('x', s hh))", "'x'"),
        ("s bd # get gian", "gian"),
        ("sine # take 2", "sine # take 2"),
    ];
    for (code, at) in cases {
        let found = reports(code);
        assert!(matches!(&found[..], [(_, place)] if at.contains(place.as_str())), "{code}: {found:?}");
    }
}

#[test]
fn no_argument_can_crash_a_function_or_cost_another_track_its_events() {
    let hostile = [
        "0",
        "-1",
        "0.5",
        "-7/3",
        "1e18",
        "-1e30",
        "1e-30",
        "65536",
        "'oops'",
        "1:'oops':0",
        "silence",
        "[0 -1 oops]",
        "sine",
        "(upTo 0)",
        "(1, (2,), rev)",
        "(a: 1)",
        "rev",
        "(\\a b c -> a)",
        "(s bd)",
        "<(rev)>",
        "(gap -1)",
        "(gap 0)",
    ];
    let mut programs = Programs::new(3);
    for function in functions().filter(|each| each.group != "alignment" || each.name().starts_with("add")) {
        for (place, argument) in (0..function.parameters.len()).flat_map(|place| hostile.map(|each| (place, each))) {
            let sound = function.parameters.iter().map(|each| programs.argument(function.name(), each.kind, 0));
            let mut arguments: Vec<_> = sound.collect();
            arguments[place] = argument.into();
            let code = format!("bad: {} {}\ngood: s [bd sd]", function.name(), arguments.join(" "));
            let loaded = Loaded::new("test", &code);
            let (mut cx, mut haps) = (Context::new(), Vec::new());
            cx.effort = 0.01;
            loaded.score.query(&Span::new(Ratio::ZERO, Ratio::ONE), &mut cx, &mut haps);
            let is_good = |hap: &&Hap| {
                loaded
                    .score
                    .track(hap)
                    .and_then(|track| track.name.as_ref())
                    .is_some_and(|name| name.as_str() == "good")
            };
            assert_eq!(haps.iter().filter(is_good).count(), 2, "{code}");
        }
    }
}
