//! Every message as the user sees it. Read a changed snapshot as prose before accepting it.

use strd_lang::{Colour, Diagnostic, Evaluated, Frontend, Loader, Location, Purpose, Unreadable, merge};

struct Shelf;

impl Loader for Shelf {
    fn score(&self) -> Option<Location> {
        None
    }

    fn locate(&mut self, path: &str, _: Option<&Location>) -> Result<Location, Unreadable> {
        Ok(Location { name: path.to_owned(), identity: path.into(), bytes: 0 })
    }

    fn read(&mut self, file: &Location) -> Result<String, Unreadable> {
        let text = match file.name.as_str() {
            "kit.strd" => "let beat = s [bd sd]\nlet fill = beat # fsat 2",
            "late.strd" => "let beat = s bd # fast <1 oops>",
            "a.strd" => "use 'b.strd'",
            "b.strd" => "use 'a.strd'",
            "tracks.strd" => "s bd",
            "letter.txt" => "Dear all, ]",
            "drums" => return Err(Unreadable::Folder),
            "pipe" => return Err(Unreadable::NotAFile),
            _ => return Err(Unreadable::Missing),
        };
        Ok(text.to_owned())
    }
}

fn diagnose(text: &str) -> Vec<Diagnostic> {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let compiled = frontend.compile_with("song.strd", text, &mut Shelf);
    let Evaluated { score, mut diagnostics } = frontend.run(&compiled);
    let sounds = ["bd", "sd", "hh", "sawtooth"].map(String::from);
    merge(&mut diagnostics, frontend.rehearse(&score, &sounds, Purpose::Play));
    diagnostics
}

/// Draws the mistakes of each score, and what its first fix makes of it. That must leave no error.
fn report(scores: &[&str]) -> String {
    let mut report = String::new();
    for score in scores {
        let diagnostics = diagnose(score);
        assert!(!diagnostics.is_empty(), "nothing is said of {score}");
        report.extend(diagnostics.iter().map(|each| each.draw(Colour::Off)));
        if let Some(fix) = diagnostics[0].fixes.first().filter(|_| diagnostics[0].place.source.used_at.is_none()) {
            let fixed = fix.apply(score);
            assert!(!diagnose(&fixed).iter().any(Diagnostic::is_error), "{score} was fixed as {fixed}");
            report += &format!("fixed: {fixed}\n");
        }
        report.push('\n');
    }
    report
}

#[test]
fn brackets_and_quotes() {
    insta::assert_snapshot!(report(&[
        "s [bd sd # fast 2",
        "s <bd sd]",
        "s [bd sd]]",
        "s \"bd sd",
        "s bd /* soft",
        "n [5 -- 2]",
        "s [bd,]",
        "s <bd | sd>",
        "s [bd (3,8)]",
        "s [(3,8)]",
        "s [bd* 2]",
        "s [bd(3)]",
        "s [bd@0 sd]",
        "s [bd(<3 5>/2,8)]",
    ]));
}

#[test]
fn spacing_and_signs() {
    insta::assert_snapshot!(report(&[
        "s [bd sd] *2",
        "s bd # every 2 (*2)",
        "n 7%4",
        "n [0 2] # s sawtooth + 12",
        "s [bd]# fast 2",
        "s bd # gain 0,5",
        "s bd § # rev",
        "s bd #",
        "let = 3",
        "if 1 then s bd",
        "let k = 4\ns bd # fast (k/2)",
        "s hh*4 # gain (0.5 + sine*0.5)",
    ]));
}

#[test]
fn habits_from_elsewhere() {
    insta::assert_snapshot!(report(&[
        "s hh*4 # gain sine()",
        "beat = s bd",
        "const kit = s bd",
        "s(\"bd sd\").fast(2)",
        "s bd # every 2 (x => x)",
        "0.25 <~ s bd",
        "s “bd sd”",
        "# my first beat",
        "n (cat [1,2,3])",
    ]));
}

#[test]
fn names() {
    insta::assert_snapshot!(report(&[
        "s [bd sd] # fsat 2",
        "s [bd sd] # Fast 2",
        "soud bd",
        "let drums = s bd\ndrms # fast 2",
        "fill # fast 2\nlet fill = s sd",
        "let again = again # rev",
        "xylophone",
        "s [bd sawtoth:2]",
        "s trumpet",
        "n [0 2] # scale C:minr",
        "a: s bd\na: s sd",
    ]));
}

#[test]
fn values() {
    insta::assert_snapshot!(report(&[
        "s [bd sd] fast 2",
        "s [bd] [sd]",
        "s [bd sd] # fast",
        "s [bd sd] # every 3",
        "fast 2",
        "<(rev) (fast 2)>",
        "s bd # fast [x]",
        "s bd # jux <rev>",
        "s bd # [1 2]",
        "s bd # gain (n 1)",
        "n (1 / 0)",
        "s bd(9,8)",
        "s [bd sd] * 2",
        "note [c e] * 2",
        "setcps -1",
        "[bd sd]",
    ]));
}

#[test]
fn statements() {
    insta::assert_snapshot!(report(&[
        "drums: s bd\nmute drms",
        "drums: s bd\nbass: s sawtooth\nsolo lead",
        "s bd\nunmute bd",
        "s bd\nall fast",
        "s bd\neach 3",
        "s [bd sd] # release",
    ]));
}

#[test]
fn used_files() {
    insta::assert_snapshot!(report(&[
        "use 'kit.strd'\nfill",
        "use 'late.strd'\nbeat",
        "use 'kit'\ngroove",
        "use 'a.strd'",
        "use 'tracks.strd'",
        "use 'letter.txt'",
        "use 'drums'",
        "use 'pipe'",
    ]));
}

#[test]
fn limits() {
    let deep = format!("{}{}", "(".repeat(600), ")".repeat(600));
    insta::assert_snapshot!(report(&["s bd*100000000", "let loop f = f f\nloop loop", "n 1e99999", &deep]));
}

#[test]
fn wide_characters_and_long_lines() {
    let long = format!("s bd\ns [{}] # fsat 2", "bd ".repeat(300));
    let drawn = diagnose(&long)[0].draw(Colour::Off);
    insta::assert_snapshot!(report(&["let 太鼓 = s bd\r\n太鼓 # fsat 2\r\n"]) + &drawn);
}

#[test]
fn a_fault_of_an_older_revision_is_shown_in_its_own_text() {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let old = frontend.evaluate("song.strd", "s bd # fast (<1 oops> + 1)").score;
    frontend.evaluate("song.strd", "s sd");
    let found = frontend.rehearse(&old, &["bd".to_owned()], Purpose::Inspect);
    assert_eq!((found[0].place.text(), found[0].place.source.revision), ("oops", 0));
}
