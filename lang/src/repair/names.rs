//! Edits to a name: a near one, one that means the same, or a space put in or taken out.

use strd_grammar::Span;
use strd_vm::Builtin;

use super::{Candidate, Scene, Trust};
use crate::suggest::STATEMENTS;
use crate::suggest::{WAVES, is_worth_offering};
use crate::synonyms::{EVERYDAY, EVERYDAY_SOUNDS, meant_by, wish};
use crate::wording::{did_you_mean, quoted};
use crate::{Edit, codes};

const LONGEST_NAME: usize = 64;
const MOST_TRIED: usize = 24;
/// How many are also tried after a `#`, in case that was lost too.
const MOST_WITH_A_HASH: usize = 2;

/// The names that a first course teaches, which win among names that are equally near.
const COMMON: &str = "s sound n note gain pan speed room delay lpf hpf crush vowel fast slow rev every jux off ply iter \
    sometimes often rarely degrade degradeBy struct mask euclid stack cat seq scale chord voicing add sub mul range \
    segment sine saw rand irand early late chop swing attack release transpose";

/// Groups whose members few scores use.
const RARE_GROUPS: [&str; 3] = ["superdirt", "wavetable", "midi"];

const KEYBOARD: [&str; 4] = ["1234567890", "qwertyuiop", "asdfghjkl", "zxcvbnm"];

/// The head start of a name that the user has made.
const OWN_NAME: i32 = -5;

const SWAPPED: i32 = 6;
const DOUBLED: i32 = 6;
const LOST: i32 = 7;
const NEIGHBOUR: i32 = 10;
const STRANGER: i32 = 12;

fn are_neighbours(a: char, b: char) -> bool {
    let place = |key| KEYBOARD.iter().enumerate().find_map(|(row, keys)| Some((row, keys.find(key)?)));
    let are_vowels = "aeiouy".contains(a) && "aeiouy".contains(b);
    // Young writers mirror these.
    let are_mirrored = matches!((a.min(b), a.max(b)), ('b', 'd') | ('p', 'q'));
    are_vowels
        || are_mirrored
        || place(a).zip(place(b)).is_some_and(|(a, b)| a.0.abs_diff(b.0) <= 1 && a.1.abs_diff(b.1) <= 1)
}

/// How unlikely it is that `typed` was a try at `meant`, if it is likely at all. This is an edit distance in which each
/// kind of slip has a cost of its own, which `strsim` does not offer.
pub(super) fn slip_cost(typed: &str, meant: &str) -> Option<i32> {
    if typed == meant || typed.len() > LONGEST_NAME || typed.len().abs_diff(meant.len()) > 4 {
        return None;
    }
    let letters = |name: &str| name.chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    let (a, b) = (letters(typed), letters(meant));
    let mut costs = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in usize::from(i == 0)..=b.len() {
            let lost = (j > 0).then(|| costs[i][j - 1] + LOST);
            let spare =
                (i > 0).then(|| costs[i - 1][j] + if i > 1 && a[i - 1] == a[i - 2] { DOUBLED } else { NEIGHBOUR });
            let wrong = (i > 0 && j > 0).then(|| match (a[i - 1], b[j - 1]) {
                (x, y) if x == y => costs[i - 1][j - 1],
                (x, y) => costs[i - 1][j - 1] + if are_neighbours(x, y) { NEIGHBOUR } else { STRANGER },
            });
            let is_swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            let swapped = is_swap.then(|| costs[i - 2][j - 2] + SWAPPED);
            costs[i][j] = [lost, spare, wrong, swapped].into_iter().flatten().min().unwrap_or(0);
        }
    }
    let most = match a.len() {
        2 if b.len() == 2 && a[0] == b[0] => NEIGHBOUR,
        0..=2 => LOST,
        3..=4 => STRANGER,
        5..=7 => LOST + NEIGHBOUR,
        _ => 2 * STRANGER,
    };
    Some(costs[a.len()][b.len()]).filter(|cost| *cost <= most).map(|cost| cost.max(2))
}

pub(super) fn is_one_slip(typed: &str, meant: &str) -> bool {
    slip_cost(typed, meant).is_some_and(|cost| cost <= STRANGER)
}

fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|each| each == name)
}

fn rarity(name: &str, builtin: &Builtin) -> i32 {
    match () {
        () if is_among(COMMON, name) => 0,
        () if RARE_GROUPS.contains(&builtin.group) => 7,
        () => (if builtin.control.is_some() { 4 } else { 3 }) + i32::from(name != builtin.name()),
    }
}

fn renamed(scene: &Scene, name: &str, cost: i32) -> Candidate {
    let builtin = scene.library.get(name).filter(|_| !scene.own_names.contains(&name));
    let next = scene.text[scene.span.end..scene.statement.end].split([' ', ')', '\n']).nth(1);
    let usual = builtin.and_then(|builtin| builtin.control.as_ref()?.usual);
    let given = next.and_then(|next| next.parse::<f64>().ok());
    let is_unusual = usual.zip(given).is_some_and(|((least, most), given)| given < least || given > most);
    Candidate::new(cost + if is_unusual { 3 } else { 0 }, [Edit::replace(scene.span, name)])
        .help(did_you_mean(name, builtin))
}

pub(super) fn suggest(scene: &Scene, all: &mut Vec<Candidate>) {
    joins(scene, all);
    if let Some([keyword, _, ..]) = scene.phrase().map(|phrase| &phrase.items[..])
        && scene.code == codes::MISSING_LET
        && slip_cost(scene.read(*keyword), "let").is_some_and(|cost| cost <= LOST)
    {
        all.push(Candidate::new(-3, [Edit::replace(*keyword, "let")]));
    }
    if scene.code == codes::MISSING_ARGUMENT {
        all.extend(namesakes(scene));
    }
    let typed = scene.read(scene.span);
    if typed.len() > LONGEST_NAME || !typed.starts_with(char::is_alphabetic) || typed.contains(' ') {
        return;
    }
    if let Some(call) = whole_call(scene, typed) {
        return all.push(call);
    }
    if scene.is_defined(typed)
        || matches!(scene.code, codes::UNKNOWN_WORD | codes::UNKNOWN_TRACK)
        || track_in_words(scene, typed, all)
    {
        return;
    }
    // A step in brackets is only a word, so no function's name would mend it.
    let is_code = scene.phrase().is_none_or(|phrase| phrase.items.iter().any(|item| item.start == scene.span.start));
    if !is_code && scene.code != codes::UNKNOWN_NAME && !scene.is_unreadable {
        return;
    }
    let mut synonyms: Vec<_> = meant_by(EVERYDAY, typed).zip((0..).map(|rank| 5 + 5 * rank)).collect();
    if synonyms.first().is_some_and(|(name, _)| *name == "setbpm") {
        // The others count in cycles, so the number that was typed would be far too fast for them.
        synonyms.truncate(1);
        all.extend(tempo_on_its_own_line(scene));
    }
    // A real word is seldom a slip for another.
    let handicap = if !synonyms.is_empty() || scene.is_sound(typed) { 8 } else { 0 };
    let own = scene.own_names.iter().map(|name| (*name, OWN_NAME - handicap));
    let standard =
        scene.library.iter().flat_map(|builtin| builtin.names.iter().map(move |name| (*name, rarity(name, builtin))));
    let statements = STATEMENTS.split(' ').map(|name| (name, 1)).filter(|_| scene.span.start == scene.statement.start);
    let guesses = EVERYDAY.iter().filter(|_| typed.len() > 4).flat_map(|(said, names)| {
        said.split(' ').filter_map(|said| Some((names.split(' ').next()?, slip_cost(typed, said)? + 7)))
    });
    let spelt = own
        .chain(standard)
        .chain(statements)
        .filter_map(|(name, rarity)| Some((name, slip_cost(typed, name)? + rarity)));
    let mut near: Vec<_> = spelt.chain(guesses).map(|(name, cost)| (name, cost + handicap)).chain(synonyms).collect();
    near.sort_by_key(|(_, cost)| *cost);
    let is_an_argument = scene.phrase().is_some_and(|phrase| phrase.span.start < scene.span.start);
    let items = scene.phrase().map_or(&[][..], |phrase| &phrase.items);
    let is_last = items.last().is_none_or(|last| last.start <= scene.span.start);
    let is_first_argument =
        matches!(items, [function, own, ..] if own.start == scene.span.start && takes_a_value(scene, *function));
    // A name that mends nothing is worth offering only where a function could stand, and a synonym only after `#`.
    let is_synonym = meant_by(EVERYDAY, typed).next().is_some();
    let may_be_unfinished =
        scene.code == codes::UNKNOWN_NAME && if is_synonym { follows_hash(scene) } else { !is_an_argument || !is_last };
    if let Some(&(name, cost)) = near.first().filter(|_| !is_an_argument)
        && let Some(inner) = items.iter().skip(1).find(|item| scene.is_defined(scene.read(**item)))
        && let Some(last) = items.last().filter(|last| *last != inner)
    {
        let mut enclosed = renamed(scene, name, cost + 9);
        enclosed.edits.extend([Edit::insert(inner.start, "("), Edit::insert(last.end, ")")]);
        all.extend(Some(enclosed).filter(|_| is_synonym));
    }
    for (rank, (name, cost)) in near.into_iter().take(MOST_TRIED).enumerate() {
        if is_an_argument && rank < MOST_WITH_A_HASH && !is_first_argument {
            let edits = vec![Edit::replace(scene.span, format!("# {name}"))];
            all.push(Candidate { edits, ..renamed(scene, name, cost + 8) });
        }
        let is_plain = may_be_unfinished
            && rank == 0
            && (typed.len() > 3 || typed.eq_ignore_ascii_case(name))
            && cost <= STRANGER
            && !is_among(STATEMENTS, name);
        all.push(Candidate {
            trust: if is_plain { Trust::Always } else { Trust::Elsewhere },
            ..renamed(scene, name, cost)
        });
    }
    spaces(scene, typed, all);
}

/// `echo 0.5` and `voice`: a real name that lacks its values, where another was meant or an amount would do.
fn namesakes(scene: &Scene) -> Vec<Candidate> {
    const LEAST_STEM: usize = 4;
    let call = scene.read(scene.span);
    let typed = super::phrases::first_word(call);
    let Some(builtin) = scene.library.get(typed) else { return Vec::new() };
    let own = Span::new(scene.span.start, scene.span.start + typed.len());
    if let Some(name) = scene.own_names.iter().find(|name| **name != typed && name.eq_ignore_ascii_case(typed)) {
        let help = format!("Did you mean your {}? Capital letters count in a name.", quoted(name));
        return vec![Candidate::new(2, [Edit::replace(own, *name)]).help(help)];
    }
    let stem = typed.get(..LEAST_STEM).filter(|_| !is_among(COMMON, typed));
    let alike = COMMON.split_whitespace().filter(|name| stem.is_some_and(|stem| name.starts_with(stem)));
    let others = meant_by(EVERYDAY, typed).take(1).chain(alike).filter(|name| *name != typed);
    let renamed = others.map(|name| {
        let help = did_you_mean(name, scene.library.get(name));
        Candidate::new(super::DEAREST_SURE + 1, [Edit::replace(own, name)]).help(help)
    });
    let is_share = builtin.control.as_ref().is_some_and(|control| control.usual == Some((0.0, 1.0))) && typed != "loop";
    let usual = wish(typed).filter(|wish| wish.starts_with(typed)).map(str::to_owned);
    let whole = usual.or(is_share.then(|| format!("{typed} 0.5"))).filter(|_| call == typed);
    renamed.chain(whole.map(|call| Candidate::new(super::DEAREST_SURE + 2, [Edit::replace(own, call)]))).collect()
}

fn takes_a_value(scene: &Scene, name: Span) -> bool {
    scene.library.get(scene.read(name)).is_some_and(|builtin| builtin.control.is_some() || builtin.parameters.len() > 1)
}

fn follows_hash(scene: &Scene) -> bool {
    scene.text[..scene.span.start].trim_end().ends_with('#')
}

/// `# louder` and `s bd fast`. The amount is a guess, so the fix is never a sure one.
fn whole_call(scene: &Scene, typed: &str) -> Option<Candidate> {
    let (call, phrase) = (wish(typed)?, scene.phrase().filter(|phrase| phrase.span.end == scene.span.end)?);
    let (text, help) = match scene.code {
        codes::UNKNOWN_NAME if phrase.items.len() == 1 && follows_hash(scene) => {
            (call.to_owned(), format!("Name what to change, and say how much: `# {call}`."))
        }
        codes::MISSING_HASH if phrase.items.len() > 1 => {
            (format!("# {call}"), format!("It needs an amount too: `# {call}`."))
        }
        _ => return None,
    };
    let title = Some(format!("Write {}", quoted(&text)));
    Some(Candidate { title, ..Candidate::new(super::DEAREST_SURE + 1, [Edit::replace(scene.span, text)]) }.help(help))
}

/// `drum` and `play drums`: a track that is asked for in everyday words. Tells whether it is one.
fn track_in_words(scene: &Scene, typed: &str, all: &mut Vec<Candidate>) -> bool {
    let Some(phrase) = scene.phrase().filter(|_| scene.span.start == scene.statement.start) else { return false };
    let help = "A pattern plays as soon as it is on a line of its own, as in `s [bd sd]`.";
    let asked = match phrase.items[..] {
        [_, asked, ..] if typed.eq_ignore_ascii_case("play") => {
            let play = Span::new(scene.span.start, asked.start);
            all.push(Candidate::new(5, [Edit::delete(play)]).help(help));
            all.extend(["s ", "note "].map(|control| Candidate::new(19, [Edit::replace(play, control)]).help(help)));
            asked
        }
        [_] if typed.eq_ignore_ascii_case("play") => {
            all.push(Candidate::new(19, [Edit::replace(scene.span, "s [bd sd]")]).help(help));
            return true;
        }
        [asked] => asked,
        _ => return false,
    };
    let sound = meant_by(EVERYDAY_SOUNDS, scene.read(asked)).next();
    let played = |sound| Candidate::new(12, [Edit::replace(scene.span.to(asked), format!("s {sound}"))]);
    all.extend(sound.map(|sound| played(sound).help(format!("To play a sound, write `s` and its name: `s {sound}`."))));
    phrase.items.len() > 1
}

/// `[bd x4]` and `[bd x 4]`.
fn spoken_repeat(scene: &Scene) -> Option<Candidate> {
    let count = scene.text[scene.span.start..scene.statement.end].strip_prefix('x')?.trim_start_matches(' ');
    let step = scene.text[..scene.span.start].trim_end_matches(' ');
    let sign = Span::new(step.len(), scene.statement.end - count.len());
    let is_repeat = count.starts_with(|each: char| each.is_ascii_digit()) && !step.ends_with(['[', '<', '{', ',']);
    is_repeat.then(|| Candidate::new(1, [Edit::replace(sign, "*")]).help("To repeat a step, use `*`, as in `bd*4`."))
}

/// `s bd # bpm 90`: the tempo belongs to the whole score.
fn tempo_on_its_own_line(scene: &Scene) -> Option<Candidate> {
    let phrase = scene.phrase()?;
    let before = scene.text[scene.statement.start..phrase.span.start].trim_end().strip_suffix('#')?.trim_end();
    let line = format!("setbpm{}", scene.read(Span::new(scene.span.end.min(phrase.span.end), phrase.span.end)));
    let link = Span::new(scene.statement.start + before.len(), phrase.span.end);
    let edits = [Edit::insert(scene.statement.start, format!("{line}\n")), Edit::delete(link)];
    let title = Some(format!("Write {} on a line of its own", quoted(&line)));
    let candidate =
        Candidate { title, ..Candidate::new(6, edits) }.help("The tempo is set for all tracks at once, with `setbpm`.");
    (!before.is_empty()).then_some(candidate)
}

/// `fast2` and `sbd`.
fn spaces(scene: &Scene, typed: &str, all: &mut Vec<Candidate>) {
    for (at, _) in typed.char_indices().skip(1) {
        let (head, rest) = typed.split_at(at);
        let is_number = rest.starts_with(|each: char| each.is_ascii_digit());
        let is_known = scene.is_defined(head) || is_among(STATEMENTS, head);
        if is_known && (is_number || scene.is_sound(rest) || (rest.len() > 2 && scene.is_defined(rest))) {
            let help = format!("{} needs a space after it.", quoted(head));
            all.push(
                Candidate::new(if is_number { 5 } else { 11 }, [Edit::insert(scene.span.start + at, " ")]).help(help),
            );
        }
    }
}

/// `degrade By`.
fn joins(scene: &Scene, all: &mut Vec<Candidate>) {
    let pairs = scene.phrase().into_iter().flat_map(|phrase| phrase.items.windows(2));
    for pair in pairs.filter(|pair| pair.iter().any(|item| item.start == scene.span.start)) {
        let joined = format!("{}{}", scene.read(pair[0]), scene.read(pair[1]));
        let offered = scene.library.iter().filter(|it| it.group != WAVES || is_worth_offering(it, scene.text));
        let standard = offered.flat_map(|builtin| builtin.names.iter().copied());
        let mut names = scene.own_names.iter().copied().chain(standard).chain(STATEMENTS.split(' '));
        if let Some(name) = names.find(|name| name.eq_ignore_ascii_case(&joined)) {
            let help = format!("{} is one word, with no space in it.", quoted(name));
            all.push(Candidate::new(3, [Edit::replace(pair[0].to(pair[1]), name)]).help(help));
        } else if let Some(name) = meant_by(EVERYDAY, &joined).next() {
            let help = did_you_mean(name, scene.library.get(name));
            all.push(Candidate::new(5, [Edit::replace(pair[0].to(pair[1]), name)]).help(help));
        }
    }
}

/// For a sound that is not to hand: one that it is a slip for, or that it is the everyday name of.
pub(super) fn sounds(scene: &Scene, all: &mut Vec<Candidate>) {
    let typed = scene.read(scene.span);
    all.extend(spoken_repeat(scene));
    let own = scene.own_names.iter().filter_map(|name| Some((name, slip_cost(typed, name)? + OWN_NAME)));
    let is_step = scene.phrase().is_none_or(|phrase| phrase.items.iter().all(|item| item.start != scene.span.start));
    all.extend(own.take(super::MOST_FIXES).map(|(name, cost)| {
        let written = if is_step { format!("({name})") } else { (*name).to_owned() };
        Candidate::new(cost, [Edit::replace(scene.span, written)]).help(format!("Did you mean your {}?", quoted(name)))
    }));
    let exact = meant_by(EVERYDAY_SOUNDS, typed).map(|name| (name, 0));
    let guessed = EVERYDAY_SOUNDS
        .iter()
        .filter(|_| typed.len() > 3)
        .flat_map(|(said, name)| said.split(' ').filter_map(|said| Some((*name, slip_cost(typed, said)? + 2))));
    // This synth is one slip from both of the commonest drums, and is seldom what was meant.
    let likely = scene.sounds.iter().filter(|name| *name != "sbd");
    let spelt = likely.filter_map(|name| Some((name.as_str(), slip_cost(typed, name)?)));
    let mut near: Vec<_> = exact.chain(guessed).filter(|(name, _)| scene.is_sound(name)).chain(spelt).collect();
    near.sort_by_key(|(_, cost)| *cost);
    for (name, cost) in near.into_iter().take(super::MOST_FIXES) {
        // The word is reported once, however often it stands.
        let places = strd_import::words(scene.read(scene.statement)).filter(|word| *word == typed);
        let others =
            places.map(|word| strd_import::span_in(scene.text, word)).filter(|span| span.start > scene.span.start);
        let edits = [scene.span].into_iter().chain(others).map(|span| Edit::replace(span, name));
        all.push(Candidate::new(cost, edits).help(format!("Did you mean {}?", quoted(name))));
    }
}
