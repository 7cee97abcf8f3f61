//! Names the cause of a near miss, by trying small changes to the attempt until one makes it right.

use strd_lang::Frontend;
use strd_vm::{Context, Score};

use crate::describe::sound::{Sound, sounds};

/// Only a text this short is a near miss, and each change to it costs a whole judging.
const LONGEST_TEXT: usize = 2_000;
const MOST_CHANGES: usize = 150;

const COMMA: &str = "A comma plays them together. For one after another, put only spaces between them.";
const NO_COMMA: &str = "Steps with only spaces between them play one after another. A comma plays them together.";
const POINTED: &str = "Pointed brackets play one step in each cycle. Square ones fit all their steps into one.";
const SQUARE: &str = "Square brackets fit all their steps into one. Pointed ones take turns, one in each cycle.";
const NO_REST: &str = "A rest is a step too, and one is missing. Write it as `~`.";
const SPARE_REST: &str = "You have one rest too many, and it takes a step's time.";
const NO_GROUP: &str = "Some of your steps should share one step. Put brackets round them.";
const SPARE_GROUP: &str = "Your inner brackets squeeze their steps into one, and the task's steps aren't squeezed.";
const BANG: &str = "`!` repeats a step as more steps. `*` repeats it within its own.";
const STAR: &str = "`*` repeats a sound within its step. For more steps, write it again.";
const SPEED: &str = "`fast` and `slow` are the wrong way round.";

/// `is_right` judges a score. `attempt` is that of `text`, and `cycle` the first in which it differs from `answer`.
pub(super) fn cause(
    text: &str,
    attempt: &Score,
    answer: &Score,
    cycle: i64,
    is_right: impl Fn(&Score) -> bool,
) -> Option<&'static str> {
    let mends =
        |(changed, _): &(String, &str)| is_right(&Frontend::new(strd_stdlib::library()).evaluate("try", changed).score);
    let by_change =
        (text.len() <= LONGEST_TEXT).then(|| changes(text).into_iter().take(MOST_CHANGES).find(mends)).flatten();
    let [have, want] = [attempt, answer].map(|score| sounds(score, cycle, &mut Context::for_score(score)));
    by_change.map(|(_, cause)| cause).or_else(|| by_ear(&have, &want))
}

/// Each text that one small change makes, with the cause if that is the change that was needed. The last lines come first.
fn changes(text: &str) -> Vec<(String, &'static str)> {
    let with = |at: usize, length: usize, new: &str| format!("{}{new}{}", &text[..at], &text[at + length..]);
    let mut all = Vec::new();
    let mut open = Vec::new();
    let mut pairs = Vec::new();
    for (at, sign) in text.char_indices() {
        match sign {
            '[' | '<' => open.push(at),
            ']' | '>' if let Some(start) = open.pop() => pairs.push((start, at, !open.is_empty())),
            _ => {}
        }
    }
    for (start, end, is_inner) in pairs.into_iter().rev() {
        let inside = &text[start + 1..end];
        let whole = |new: String| with(start, end + 1 - start, &new);
        let within = |new: String| with(start + 1, inside.len(), &new);
        all.push((within(inside.replace(',', " ")), COMMA));
        all.push(if text[start..].starts_with('<') {
            (whole(format!("[{inside}]")), POINTED)
        } else {
            (whole(format!("<{inside}>")), SQUARE)
        });
        all.extend(is_inner.then(|| (whole(inside.to_owned()), SPARE_GROUP)));
        all.extend([(within(inside.replace('!', "*")), BANG), (within(inside.replace('*', "!")), STAR)]);
        let steps = Vec::from_iter(inside.split_whitespace());
        for at in 0..=steps.len().min(16) {
            let (before, after) = (steps[..at].join(" "), steps[at..].join(" "));
            all.extend([
                (within(format!("{before}, {after}")), NO_COMMA),
                (within(format!("{before} ~ {after}")), NO_REST),
            ]);
            all.extend(after.strip_prefix(['~', '-']).map(|rest| (within(format!("{before} {rest}")), SPARE_REST)));
            for count in (2..=3).filter(|count| at + count <= steps.len()) {
                let (group, rest) = (steps[at..at + count].join(" "), steps[at + count..].join(" "));
                all.extend([
                    (within(format!("{before} [{group}] {rest}")), NO_GROUP),
                    (within(format!("{before} <{group}> {rest}")), SQUARE),
                ]);
            }
        }
    }
    all.extend([(text.replace("fast", "slow"), SPEED), (text.replace("slow", "fast"), SPEED)]);
    all.retain(|(changed, _)| changed != text);
    all
}

/// For two cycles with the same rhythm.
fn by_ear(have: &[Sound], want: &[Sound]) -> Option<&'static str> {
    let pairs = || have.iter().zip(want);
    if have.len() != want.len() || have.len() > 64 || pairs().any(|(ours, theirs)| ours.begin != theirs.begin) {
        return None;
    }
    let steps = pairs().map(|(ours, theirs)| Some(theirs.pitch()? - ours.pitch()?)).collect::<Option<Vec<_>>>();
    let names = |all: &[Sound]| {
        let mut names = Vec::from_iter(all.iter().map(Sound::name));
        names.sort();
        names
    };
    match steps
        .filter(|steps| steps.iter().all(|step| step % 12 == 0))
        .and_then(|steps| steps.into_iter().find(|step| *step != 0))
    {
        Some(1..) => Some("The right notes, but too low. The number after a note's letter says how high it is."),
        Some(_) => Some("The right notes, but too high. The number after a note's letter says how high it is."),
        None => (names(have) == names(want) && pairs().any(|(ours, theirs)| ours.name() != theirs.name()))
            .then_some("You have the right steps, in another order."),
    }
}
