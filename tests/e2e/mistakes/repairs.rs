//! The search for repairs, and `strd fix`.

use std::fs;

use fastrand::Rng;
use strd_lang::Diagnostic;

use crate::support::cases;
use crate::support::events::same_onsets;
use crate::support::mistakes::{check, repaired};
use crate::support::{Outcome, strd};

#[derive(Clone, Copy, Debug)]
enum Slip {
    SwappedLetters,
    LostLetter,
    LostHash,
    OpenBracket,
    OpenParenthesis,
}

const SLIPS: [Slip; 5] =
    [Slip::SwappedLetters, Slip::LostLetter, Slip::LostHash, Slip::OpenBracket, Slip::OpenParenthesis];

/// Where the standard names in a program lie, but for words among steps and after `s`.
fn names(code: &str) -> Vec<std::ops::Range<usize>> {
    let (mut depth, mut all, mut start) = (0, Vec::new(), None);
    for (at, character) in code.char_indices().chain([(code.len(), ' ')]) {
        if character.is_ascii_alphanumeric() || character == '.' {
            start.get_or_insert(at);
            continue;
        }
        let is_name =
            |start: &usize| depth == 0 && at - start > 1 && strd_stdlib::library().get(&code[*start..at]).is_some();
        all.extend(
            start.take().filter(is_name).filter(|start| !code[..*start].ends_with(" s ")).map(|start| start..at),
        );
        let opens_quote = character == '"' && code[..at].matches('"').count().is_multiple_of(2);
        depth += i32::from("[<{".contains(character) || opens_quote);
        depth -= i32::from(is_closer(code, at) || (character == '"' && !opens_quote));
    }
    all
}

fn is_closer(code: &str, at: usize) -> bool {
    code[at..].starts_with([']', '>', '}']) && !(code[at..].starts_with('>') && code[..at].ends_with(['-', '|']))
}

/// The program with one slip at a uniformly random place, if it has a place for that kind.
fn slipped(code: &str, slip: Slip, random: &mut Rng) -> Option<String> {
    let without = |at: usize, length: usize| format!("{}{}", &code[..at], &code[at + length..]);
    let mut any = |is_place: &dyn Fn(usize) -> bool| {
        random.choice(code.char_indices().map(|(at, _)| at).filter(|at| is_place(*at)).collect::<Vec<_>>())
    };
    let names = names(code);
    let is_letter = |at: usize| names.iter().any(|name| name.contains(&at)) && code.as_bytes()[at] != b'.';
    Some(match slip {
        Slip::SwappedLetters => {
            let at = any(&|at| is_letter(at) && is_letter(at + 1) && code.as_bytes()[at] != code.as_bytes()[at + 1])?;
            format!("{}{}{}{}", &code[..at], &code[at + 1..at + 2], &code[at..=at], &code[at + 2..])
        }
        Slip::LostLetter => without(any(&is_letter)?, 1),
        Slip::LostHash => without(any(&|at| code[at..].starts_with(" # "))?, 2),
        Slip::OpenBracket => without(any(&|at| is_closer(code, at))?, 1),
        Slip::OpenParenthesis => without(any(&|at| code[at..].starts_with(')'))?, 1),
    })
}

/// Puts one slip into each program, and gives for each its kind and whether the errors' first fixes undid it.
fn trial(seed: u64) -> Vec<(Slip, bool)> {
    let mut random = Rng::with_seed(seed);
    let one = |case: &serde_json::Value| {
        let code = case["code"].as_str().unwrap();
        let mut slips = SLIPS;
        random.shuffle(&mut slips);
        let (slip, wrong) = slips.into_iter().find_map(|slip| Some((slip, slipped(code, slip, &mut random)?))).unwrap();
        let mended = repaired(&wrong, Diagnostic::is_error);
        let is_undone = mended == code || same_onsets(&mended, code).is_ok();
        if !is_undone {
            println!("{slip:?}\n  meant {code}\n  typed {wrong}\n  fixed {mended}");
        }
        (slip, is_undone)
    };
    cases("mixed.jsonl").iter().map(one).collect()
}

#[test]
fn first_fixes_undo_nine_slips_in_ten() {
    let trials: Vec<_> = (1..=5).map(trial).collect();
    let undone = |outcomes: &[(Slip, bool)]| outcomes.iter().filter(|(_, is_undone)| *is_undone).count();
    for kind in SLIPS {
        let of_kind: Vec<_> = trials.iter().flatten().copied().filter(|(slip, _)| *slip as u8 == kind as u8).collect();
        println!("{kind:?}: {} of {}", undone(&of_kind), of_kind.len());
    }
    let shares: Vec<_> =
        trials.iter().map(|outcomes| 100.0 * undone(outcomes) as f64 / outcomes.len() as f64).collect();
    println!("in 100, for each seed: {shares:?}");
    assert!(shares.iter().all(|share| *share >= 90.0));
}

#[test]
fn each_kind_of_edit_is_found() {
    let pairs = [
        ("s bd # gaain 0.5", "s bd # gain 0.5"),
        ("s bd # gsin 0.5", "s bd # gain 0.5"),
        ("s [bd sd] # rv", "s [bd sd] # rev"),
        ("s bd # lowpass 400", "s bd # lpf 400"),
        ("s bd # revreb 0.5", "s bd # room 0.5"),
        ("tempo 90\ns bd", "setbpm 90\ns bd"),
        ("s bd # bpm 90", "setbpm 90\ns bd"),
        ("let up k = add k\nn [0 1] # pu 2", "let up k = add k\nn [0 1] # up 2"),
        ("s bd # fast2", "s bd # fast 2"),
        ("s bd # degrade By 0.2", "s bd # degradeBy 0.2"),
        ("s bd gain 0.5", "s bd # gain 0.5"),
        ("s [bd sd]\n  fast 2", "s [bd sd]\n  # fast 2"),
        ("s bd fsat 2", "s bd # fast 2"),
        ("n [0 1] # dad.squeeze [1 2]", "n [0 1] # add.squeeze [1 2]"),
        ("lte k = 3\nn k", "let k = 3\nn k"),
        ("s bd # every (fast 2) 3", "s bd # every 3 (fast 2)"),
        ("s bd # every 2 (fast 2 # gain 0.5", "s bd # every 2 (fast 2) # gain 0.5"),
        ("s [bd <sd hh cp]", "s [bd <sd hh> cp]"),
        ("s [bd sd # fsat 2 # gian 1", "s [bd sd] # fast 2 # gain 1"),
        ("note c e g", "note [c e g]"),
        ("s [bd snare hihat]", "s [bd sd hh]"),
    ];
    let found: Vec<_> = pairs.iter().map(|(wrong, _)| (*wrong, repaired(wrong, |_| true))).collect();
    let misses: Vec<_> = found.iter().zip(pairs).filter(|((_, mended), (_, right))| mended != right).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn a_fix_shows_the_corrected_code_and_a_wild_guess_is_not_made() {
    assert!(check("s bd # every 3 fast 2")[0].fixes[0].title.contains("(fast 2)`"));
    assert_eq!(check("s bd # fsat 2")[0].fixes[0].title, "Write `fast 2`");
    assert!(check("s bd # xylophone 2")[0].fixes.is_empty());
}

fn fix(path: &std::path::Path, options: &[&str]) -> Outcome {
    strd(&[&["fix", path.to_str().unwrap()], options].concat())
}

#[test]
fn fix_makes_the_sure_repairs_and_a_dry_run_only_shows_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.strd");
    let wrong =
        "use 'kit.strd'\na: s [bd sd # fsat 2\nb: beat gain 0.5\nc: s bd # xylophone\nd: s [bd [sd hh cp hh sd]\n";
    fs::write(folder.path().join("kit.strd"), "let beat = s hh*4").unwrap();
    fs::write(&path, wrong).unwrap();
    let shown = fix(&path, &["--dry-run"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), wrong);
    assert!(
        shown.stdout.contains("-a: s [bd sd # fsat 2\n") && shown.stdout.contains("+a: s [bd sd] # fast 2\n"),
        "{shown:?}"
    );
    let made = fix(&path, &[]);
    assert_eq!((made.status, &made.stdout), (Some(1), &shown.stdout));
    assert!(made.stderr.contains("2 errors are left"), "{}", made.stderr);
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        wrong.replace("sd # fsat", "sd] # fast").replace("beat gain", "beat # gain")
    );
}

#[cfg(unix)]
#[test]
fn fix_keeps_the_link_the_permissions_the_encoding_and_the_line_ends() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("song.strd"), folder.path().join("link.strd"));
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    fs::write(&path, utf16("// café\r\ns bd # fsat 2 # bpm 90\r\n")).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o766)).unwrap();
    symlink(&path, &link).unwrap();
    assert_eq!(fix(&link, &[]).status, Some(0));
    assert_eq!(fs::read(&path).unwrap(), utf16("// café\r\nsetbpm 90\r\ns bd # fast 2\r\n"));
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&path).unwrap().mode() & 0o777, 0o766);

    let inode = fs::metadata(&path).unwrap().ino();
    let again = fix(&link, &[]);
    assert_eq!((again.status, again.stdout.as_str(), fs::metadata(&path).unwrap().ino()), (Some(0), "", inode));
}

#[test]
fn fix_mends_more_mistakes_than_one_check_reports() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.strd");
    fs::write(&path, "s bd # fsat 2\n".repeat(150)).unwrap();
    assert_eq!(fix(&path, &[]).status, Some(0));
    assert_eq!(fs::read_to_string(&path).unwrap(), "s bd # fast 2\n".repeat(150));
}

#[test]
fn no_fix_brings_in_a_control_that_the_tracks_output_does_not_play() {
    let offers = |code: &str, name: &str| {
        let fixes = check(code).into_iter().flat_map(|each| each.fixes);
        fixes.map(|fix| fix.apply(code)).any(|fixed| fixed.contains(&format!("# {name} ")))
    };
    for (code, name, is_offered) in [
        ("s bd # binshiftt 2", "binshift", false),
        ("s bd # binshiftt 2 # osc superdirt", "binshift", true),
        ("s bd # binshiftt 2\n  # osc superdirt", "binshift", true),
        ("s bd # binshiftt 2\nall (osc superdirt)", "binshift", true),
        ("let dirt = osc superdirt\ns bd # binshiftt 2 # dirt", "binshift", true),
        ("a: s hh # osc superdirt\nb: s bd # binshiftt 2 // not osc", "binshift", false),
        ("note c3 # glide 0.1", "slide", false),
        ("note c3 # chorsu 0.5", "chorus", true),
        ("note c3 # lfp 500", "lpf", true),
        ("note c3 # lfp 500 # midi any", "lpf", false),
        ("note c3 # midichn 2", "midichan", false),
        ("note c3 # midichn 2 # midi any", "midichan", true),
    ] {
        assert_eq!(offers(code, name), is_offered, "{code}");
    }
    let found = check("s bd # binshiftt 2");
    assert_eq!(found[0].help.as_deref(), Some("The nearest name is `binshift`, but that is only for SuperDirt."));
    assert!(found[0].fixes.iter().all(|fix| !fix.is_sure));
}
