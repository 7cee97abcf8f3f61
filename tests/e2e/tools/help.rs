//! `strd doc`, and the reference that is generated from the same definitions.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use strd::load::Loaded;
use strd::picture::screen::Screen;
use strd_lang::{Colour, Purpose};
use unicode_width::UnicodeWidthStr;

use crate::support::terminal::on_terminal;
use crate::support::{BINARY, finish, repository, strd};

fn doc(question: &str) -> String {
    strd::help::answer(question, Screen { width: 80, has_colour: false }).unwrap()
}

/// The names that a search or a group lists, in order.
fn listed(question: &str) -> Vec<String> {
    let text = doc(question);
    let rows = text.lines().filter_map(|line| line.strip_prefix("  ")).filter(|row| !row.starts_with(' '));
    rows.map(|row| row.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn the_reference_is_current() {
    let (folder, pages) = (repository("docs/reference"), BTreeMap::from_iter(strd::help::reference()));
    fs::create_dir_all(&folder).unwrap();
    let files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut stale: Vec<_> = files.filter(|name| name.ends_with(".md") && !pages.contains_key(name)).collect();
    let differs = |name: &&String| fs::read_to_string(folder.join(name)).ok().as_ref() != pages.get(*name);
    stale.extend(pages.keys().filter(differs).cloned());
    if std::env::var_os("UPDATE_REFERENCE").is_some() {
        for name in stale.drain(..) {
            let path = folder.join(&name);
            pages.get(&name).map_or_else(|| fs::remove_file(&path), |text| fs::write(&path, text)).unwrap();
        }
    }
    assert!(stale.is_empty(), "{stale:?} are out of date. Run: UPDATE_REFERENCE=1 cargo test --test e2e reference");
}

#[test]
fn the_manuals_tables_of_controls_agree_with_the_reference() {
    let mut tables = 0;
    for name in ["synths", "effects", "samples"] {
        let path = repository(&format!("docs/{name}.md"));
        let page = fs::read_to_string(&path).unwrap();
        let current = strd::help::with_tables(&page);
        assert!(!current.contains("is no control"), "{current}");
        tables += current.matches("| Control | What it does |").count();
        match std::env::var_os("UPDATE_REFERENCE") {
            Some(_) => fs::write(&path, current).unwrap(),
            None => assert!(page == current, "{name} is out of date. Run: UPDATE_REFERENCE=1 scripts/test reference"),
        }
    }
    assert!(tables > 10, "{tables}");
}

#[test]
fn a_controls_page_gives_its_default_its_limits_and_its_outputs() {
    let page = |name| doc(name).replace('\n', " ");
    for (name, fact) in [
        ("delayfeedback", "The default is 0.5. It is kept within its limits: 0 to 0.98."),
        ("lpf", "It is played by the built-in sound and SuperDirt."),
        ("smear", "It is played by SuperDirt."),
        ("ccv", "It is played by MIDI and SuperDirt."),
        ("ftype", "one of `12db`, `ladder`, `24db`"),
    ] {
        assert!(page(name).contains(fact), "{}", page(name));
    }
    assert!(!page("color").contains("played by"));
}

#[test]
fn every_example_in_the_reference_runs_clean() {
    let (mut examples, mut complaints) = (0, String::new());
    for (name, text) in strd::help::reference() {
        assert!(!text.contains("\n# \n"), "the group of {name} needs a purpose in src/help/groups.rs");
        for rest in text.split("```strd\n").skip(1) {
            let mut loaded = Loaded::new(&name, rest.split_once("```").unwrap().0);
            loaded.rehearse(Purpose::Inspect);
            // `piano` names a sound that the user has to supply.
            loaded.diagnostics.retain(|each| !(each.code == "unknown-sound" && each.message.contains("`piano`")));
            complaints.extend(loaded.diagnostics.iter().map(|each| each.draw(Colour::Off)));
            examples += 1;
        }
    }
    assert!(examples > 300);
    assert!(complaints.is_empty(), "{complaints}");
}

#[test]
fn every_name_has_a_page_with_an_example_that_fits() {
    for name in strd_stdlib::library().iter().flat_map(|builtin| &builtin.names) {
        for width in [48, 80] {
            let page = strd::help::answer(name, Screen { width, has_colour: false }).unwrap();
            assert!(page.starts_with(&format!("{name}: ")) && page.contains("Example: "), "{page}");
            assert!(page.lines().all(|line| line.width() <= width), "{page}");
        }
    }
}

#[test]
fn a_page_shows_the_point_of_its_example() {
    let fast = doc("fast");
    for part in
        ["fast factor pattern", "pattern # fast factor", "how many times faster", "│bd──────sd──────│bd──sd──bd──sd──│"]
    {
        assert!(fast.contains(part), "{fast}");
    }
    let lpf = doc("lpf");
    assert!(lpf.contains("`cutoff`") && lpf.contains("usually from 100 to 10000"), "{lpf}");
    assert!(lpf.lines().any(|line| line.starts_with("  lpf  │400") && line.contains("│2000")), "{lpf}");
    assert!(doc("sine").contains(|each| ('\u{2801}'..='\u{28ff}').contains(&each)));
    assert!(doc("echo").contains("delay"));
    assert!(doc("||+").starts_with("add.squeeze: ") && doc("hush").starts_with("hush: a statement"));
}

#[test]
fn a_search_puts_what_was_meant_first() {
    let cases = [
        ("reverb", "room"),
        ("volume", "gain"),
        ("louder", "gain"),
        ("backwards", "rev"),
        ("random order", "shuffle"),
        ("fsat", "fast"),
        ("FAST", "fast"),
        ("revreb", "room"),
        ("how do I set the tempo", "setbpm"),
    ];
    for (question, meant) in cases {
        assert!(listed(question).first().is_some_and(|first| first == meant), "{question}:\n{}", doc(question));
    }
}

#[test]
fn groups_are_listed_and_so_are_their_members() {
    assert!(["rhythm", "filter", "statements"].iter().all(|group| listed("").contains(&group.to_string())));
    let modulation = listed("modulation");
    assert!(modulation.contains(&"fmh".into()) && !modulation.contains(&"fmh2".into()));
    assert!(doc("time").contains("is also a group: fast"));
}

#[test]
fn finding_nothing_is_a_failure_with_advice() {
    let outcome = strd(&["doc", "sgmnt"]);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(1), ""));
    assert!(outcome.stderr.contains("Did you mean `segment`?"), "{outcome:?}");
    assert!(!strd(&["doc", "\x1b[2Jqqqq"]).stderr.contains('\x1b'));
}

#[test]
fn colour_and_width_follow_the_terminal() {
    assert!(on_terminal(&["doc", "gain"], 50, "").contains('\x1b'));
    let plain = on_terminal(&["doc", "gain"], 50, "1");
    assert!(!plain.contains('\x1b') && plain.lines().all(|line| line.width() <= 50), "{plain}");
    assert!(!strd(&["doc", "gain"]).stdout.contains('\x1b'));
}

#[test]
fn the_prompt_answers_too() {
    let lines = tempfile::NamedTempFile::new().unwrap();
    fs::write(&lines, "doc +\ndoc: s bd\ndoc rev\n").unwrap();
    let outcome = finish(Command::new(BINARY).arg("--no-audio").stdin(lines.reopen().unwrap()));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
    assert!(outcome.stdout.starts_with("add: ") && outcome.stdout.contains("\nrev: "), "{outcome:?}");
}
