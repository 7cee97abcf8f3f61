//! Edits to how values stand together: a lost `#`, lost or wrong brackets, arguments out of order, and stray spaces.

use strd_grammar::Span;

use super::phrases::{Phrase, first_word};
use super::{Candidate, Scene};
use crate::Edit;

/// How many phrases near the mistake are edited, and the most items that one may have.
const MOST_PHRASES: usize = 4;
const MOST_ITEMS: usize = 64;
/// In a longer phrase, items are not paired up in every way.
const MOST_PAIRED: usize = 8;

const STEPS_GO_IN_BRACKETS: &str = "Steps go in square brackets, as in `s [bd sd]`.";

pub(super) fn suggest(scene: &Scene, all: &mut Vec<Candidate>) {
    let gap = |phrase: &&Phrase| {
        phrase.span.start.saturating_sub(scene.span.end) + scene.span.start.saturating_sub(phrase.span.end)
    };
    let mut near: Vec<_> = scene.phrases.iter().filter(|phrase| phrase.items.len() <= MOST_ITEMS).collect();
    near.sort_by_key(|phrase| (gap(phrase), phrase.span.range().len()));
    for phrase in near.into_iter().take(MOST_PHRASES) {
        let first = all.len();
        hashes(scene, &phrase.items, all);
        if gap(&phrase) == 0 {
            bare_steps(scene, &phrase.items, all);
            other_brackets(scene, &phrase.items, all);
            if phrase.items.len() <= MOST_PAIRED {
                arguments(scene, &phrase.items, all);
            }
        } else {
            all[first..].iter_mut().for_each(|candidate| candidate.cost += 2);
        }
    }
    all.extend(indent(scene));
    all.extend(root_and_scale(scene));
}

fn is_number(text: &str) -> bool {
    text.trim_start_matches(['-', '.']).starts_with(|each: char| each.is_ascii_digit())
}

fn is_note(word: &str) -> bool {
    let rest = word.strip_prefix(|letter: char| matches!(letter.to_ascii_lowercase(), 'a'..='g'));
    rest.is_some_and(|rest| rest.trim_start_matches(['#', 'b', 's']).bytes().all(|digit| digit.is_ascii_digit()))
}

fn hashes(scene: &Scene, items: &[Span], all: &mut Vec<Candidate>) {
    for (index, item) in items.iter().enumerate() {
        let text = scene.read(*item);
        let may_follow = index > 0 || (item.start == scene.statement.start && scene.follows_a_pattern);
        let is_named = scene.is_defined(first_word(text));
        if may_follow && (is_named || text.starts_with('(') || text.starts_with("<(")) {
            // Where a `#` was rubbed out, both of its spaces may be left.
            let has_hole = index > 0 && scene.read(Span::new(items[index - 1].end, item.start)) == "  ";
            let edit = if has_hole { Edit::insert(item.start - 1, "#") } else { Edit::insert(item.start, "# ") };
            let cost = if is_named { 8 } else { 12 } - if has_hole { 4 } else { 0 };
            all.push(Candidate::new(cost, [edit]).help("`#` means \"then\": `s [bd sd] # fast 2`."));
        }
    }
}

fn wrapped(cost: i32, span: Span, open: &str, close: &str) -> Candidate {
    Candidate::new(cost, [Edit::insert(span.start, open), Edit::insert(span.end, close)])
}

/// `s bd sd`, `struct x*4`, `s [bd] sd`, and `bd sd` alone.
fn bare_steps(scene: &Scene, items: &[Span], all: &mut Vec<Candidate>) {
    let word = |item: &Span| first_word(scene.read(*item));
    let is_rest = |item: &Span| scene.read(*item) == "~";
    let is_step = |item: &Span| {
        let is_plain = !word(item).is_empty() && (!scene.is_defined(word(item)) || scene.is_sound(word(item)));
        is_plain || is_rest(item) || is_number(scene.read(*item))
    };
    let is_sure_step =
        |item: &Span| scene.is_sound(word(item)) || is_note(word(item)) || is_rest(item) || word(item) == "x";
    let head = items[0];
    for (first, start) in items.iter().enumerate().skip(1).take(MOST_PAIRED).filter(|_| scene.is_defined(word(&head))) {
        let steps = &items[first..first + items[first..].iter().take_while(|item| is_step(item)).count()];
        let Some(last) = steps.last() else { continue };
        // A word and then numbers is more like a misspelt function with its arguments.
        let is_mixed =
            steps.iter().any(|step| is_number(scene.read(*step)) != is_number(scene.read(*last)) && !is_rest(step));
        let cost = match () {
            () if steps.iter().all(is_sure_step) => 6,
            () if is_mixed => continue,
            () => 13,
        };
        if steps.len() > 1 || is_sure_step(last) {
            all.push(wrapped(cost, start.to(*last), "[", "]").help(STEPS_GO_IN_BRACKETS));
        }
        let before = items[first - 1];
        if first > 1 && scene.read(before).ends_with(']') {
            let edits = [Edit::delete(Span::new(before.end - 1, before.end)), Edit::insert(last.end, "]")];
            all.push(Candidate::new(cost + 7, edits).help("All the steps go inside the brackets."));
        }
    }
    for (control, fits) in [("s", &(|word: &str| scene.is_sound(word)) as &dyn Fn(&str) -> bool), ("note", &is_note)] {
        if !scene.is_defined(word(&head)) && items.iter().all(|item| fits(word(item)) || is_rest(item)) {
            let help = format!("Say what these are with `{control}`, and put them in square brackets.");
            all.push(wrapped(10, head.to(items[items.len() - 1]), &format!("{control} ["), "]").help(help));
        }
    }
}

/// `s (bd sd)`, `s 'bd sd'`, `every 2 [fast 2]` and `s [bd] [sd]`.
fn other_brackets(scene: &Scene, items: &[Span], all: &mut Vec<Candidate>) {
    for (index, item) in items.iter().enumerate() {
        let name = first_word(scene.read(*item));
        let text = &scene.read(*item)[name.len()..];
        let (Some(open @ ('(' | '\'' | '[' | '{')), true) = (text.chars().next(), text.len() > 2) else { continue };
        let Some(close) = text.rfind([')', '\'', ']', '}']).filter(|close| *close > 0) else { continue };
        let (start, head) = (item.start + name.len(), first_word(text[1..].trim_start()));
        let swap = |cost, open: &str, shut: &str| {
            let ends = [Span::new(start, start + 1), Span::new(start + close, start + close + 1)];
            Candidate::new(cost, [Edit::replace(ends[0], open), Edit::replace(ends[1], shut)])
        };
        let is_code = scene.is_defined(head) && !scene.is_sound(head);
        match open {
            '(' | '\'' if !is_code && (index > 0 || !name.is_empty()) => {
                let is_plain = scene.is_sound(head) || is_note(head) || is_number(head) || head.is_empty();
                let bracket = if name.is_empty() { "[" } else { " [" };
                all.push(swap(if is_plain { 6 } else { 17 }, bracket, "]").help(STEPS_GO_IN_BRACKETS));
            }
            '[' | '{' | '\'' if scene.is_defined(head) => {
                all.push(swap(8, "(", ")").help("Code goes in parentheses. Square brackets hold only steps."));
            }
            _ => {}
        }
        if let Some(next) =
            items.get(index + 1).filter(|next| text.ends_with(']') && scene.read(**next).starts_with('['))
        {
            all.push(Candidate::new(19, [Edit::replace(Span::new(item.end - 1, next.start + 1), " ")]));
        }
    }
}

/// `every 3 fast 2`, `every rev 3`, `rev 2` and `bd (3,8)`.
fn arguments(scene: &Scene, items: &[Span], all: &mut Vec<Candidate>) {
    for (index, item) in items.iter().enumerate() {
        let text = scene.read(*item);
        for (other, later) in items.iter().enumerate().skip(index + 1) {
            if index > 0 && scene.is_defined(text) {
                let help = "A function and what it needs go in parentheses, as in `every 3 (fast 2)`.";
                all.push(wrapped(9, item.to(*later), "(", ")").help(help));
            }
            if text != scene.read(*later) && (index > 0 || (other == 1 && is_number(text))) {
                let edits = [Edit::replace(*item, scene.read(*later)), Edit::replace(*later, text)];
                all.push(Candidate::new(11 + (other - index) as i32, edits));
            }
        }
        let Some(before) = index.checked_sub(1).map(|index| items[index]) else { continue };
        let gap = Span::new(before.end, item.start);
        if text == scene.read(before) && !is_number(text) && scene.is_defined(text) {
            all.push(Candidate::new(8, [Edit::delete(gap.to(*item))]));
        } else if is_number(text) {
            all.push(Candidate::new(if index + 1 == items.len() { 16 } else { 18 }, [Edit::delete(gap.to(*item))]));
        }
        let is_euclid = text.strip_prefix('(').is_some_and(is_number) && text.contains(',');
        let is_split_number =
            is_number(scene.read(before)) && (text.starts_with('.') || scene.read(before).ends_with('.'));
        if is_euclid || is_split_number {
            all.push(Candidate::new(5, [Edit::delete(gap)]));
        }
    }
}

/// A line that was meant to stand alone, but carries on the one above because it is indented.
fn indent(scene: &Scene) -> Option<Candidate> {
    let above = &scene.text[scene.statement.start..scene.span.start];
    let start = scene.statement.start + above.rfind(['\n', '\r'])? + 1;
    let line = scene.text[start..scene.statement.end].trim_start();
    let indent = Span::new(start, scene.statement.end - line.len());
    let first_word_here = first_word(line);
    let is_like_the_first =
        scene.phrases.iter().any(|phrase| phrase.span.start < start && scene.read(phrase.items[0]) == first_word_here);
    let cost = match () {
        () if indent.range().is_empty() || first_word_here.is_empty() || indent.end > scene.span.start => return None,
        () if scene.is_unreadable || is_like_the_first || scene.library.get(first_word_here).is_none() => 3,
        () => 14,
    };
    let title = Some(format!("Remove the indent before {}", crate::wording::quoted(line)));
    let help = "An indented line carries on the line above. Start a new one at the left edge.";
    Some(Candidate { title, ..Candidate::new(cost, [Edit::delete(indent)]) }.help(help))
}

/// `scale C minor`, whose two parts a colon should join.
fn root_and_scale(scene: &Scene) -> Option<Candidate> {
    let phrase = scene.phrase().filter(|phrase| phrase.items.len() > 1 && scene.read(phrase.items[0]) == "scale")?;
    let span = phrase.items[1].to(phrase.span);
    let words: Vec<_> = scene.read(span).trim_matches(['[', ']', '(', ')', '"']).split_whitespace().take(5).collect();
    let is_a_name = (2..5).contains(&words.len())
        && is_note(words[0])
        && words[1..].iter().all(|word| word.chars().all(char::is_alphabetic));
    is_a_name.then(|| {
        Candidate::new(4, [Edit::replace(span, words.join(":"))])
            .help("A colon joins the root to its scale, as in `C:minor`.")
    })
}
