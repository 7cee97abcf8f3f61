//! What comes along when a score is copied from slides, Markdown or a chatbot, and prose that was meant as a comment.

use strd_grammar::{LINE_ENDS, Span};

use super::notes::is_note;
use super::page::{Page, first_name, overlap};
use crate::suggest::nearest;
use crate::wording::reread as words;
use crate::{Diagnostic, Edit, codes};

const FENCES: [&str; 2] = ["```", "~~~"];
/// What the button of a block of code leaves behind.
const CAPTIONS: [&str; 6] = ["strd", "code", "copy", "copy code", "text", "copied!"];
const WRAPPERS: [(&str, &str); 12] = [
    ("```", "```"),
    ("`", "`"),
    ("**", "**"),
    ("*", "*"),
    ("_", "_"),
    ("\"", "\""),
    ("'", "'"),
    ("“", "”"),
    ("‘", "’"),
    ("„", "“"),
    ("«", "»"),
    ("<code>", "</code>"),
];
const BULLETS: &str = "-*+•◦▪▫‣·●○■□–—→➢➤►▶✓>$%";
const ESCAPES: [(&str, &str); 15] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&amp;", "&"),
    ("&quot;", "\""),
    ("&nbsp;", " "),
    ("&#39;", "'"),
    ("&#35;", "#"),
    ("<br>", "\n"),
    ("\\[", "["),
    ("\\]", "]"),
    ("\\*", "*"),
    ("\\#", "#"),
    ("\\~", "~"),
    ("\\<", "<"),
    ("\\>", ">"),
];
const STARTING_CALLS: [&str; 7] = [".play()", ".start()", ".loop()", ".out()", ".play", "# play", "# loop"];
const OTHER_COMMENTS: [(&str, &str); 4] = [("<!--", "-->"), ("\\\\", ""), ("(*", "*)"), ("{-", "-}")];
/// What people put between code and a remark on it.
const REMARK_MARKS: [&str; 12] =
    [" <- ", " <-- ", " ← ", " -> ", " → ", " - ", " – ", " % ", " / ", " \\\\ ", " (", " # "];

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let lines = Vec::from_iter(page.lines());
    let mut found = Vec::from_iter(fences(page, &lines).into_iter().chain(bullets(page, &lines)));
    for (index, line) in lines.iter().enumerate() {
        found.extend(wrapped(page, line));
        if page.has_error_at(line) {
            found.extend(other_comment(page, line));
            found.extend(escapes(page, line));
            found.extend(starting_call(page, line));
            found.extend(heading(page, line, lines.get(index + 1).copied()));
            found.extend(prose(page, line, lines.iter().any(|other| page.starts_statement(other))));
        }
        if page.is_broken(line) {
            found.extend(remark(page, line));
            found.extend(full_stop(page, line));
        }
    }
    found
}

/// A line with its line end.
fn whole_line(page: &Page, line: &str) -> Span {
    let span = page.span(line);
    let rest = &page.text[span.end..];
    let ending = if rest.starts_with("\r\n") { 2 } else { usize::from(rest.starts_with(['\n', '\r'])) };
    Span::new(span.start, span.end + ending)
}

fn fences(page: &Page, lines: &[&str]) -> Option<Diagnostic> {
    let is_fence = |line: &&&str| {
        let language = FENCES.iter().find_map(|fence| line.strip_prefix(fence));
        let is_caption = CAPTIONS.iter().any(|caption| line.eq_ignore_ascii_case(caption)) && lines.len() > 1;
        (is_caption && page.has_error_at(line)) || language.is_some_and(|name| first_name(name) == name)
    };
    let all = Vec::from_iter(lines.iter().filter(is_fence));
    let edits = all.iter().map(|line| Edit::delete(whole_line(page, line)));
    let first = all.first().filter(|_| all.iter().any(|line| page.has_error_at(line)))?;
    Some(words::FENCE.at(&page.place(page.span(first))).fix("Take these lines out", edits).sure())
}

/// The bullet, number or prompt before a line of code, with the space after it.
fn bullet<'a>(page: &Page, line: &'a str) -> Option<&'a str> {
    let counted = line.trim_start_matches(|each: char| each.is_ascii_digit());
    let after_count =
        (counted.len() < line.len()).then(|| counted.trim_start().trim_start_matches(['.', ')', ':', '|', '│']));
    let after_letter =
        line.strip_prefix(|first: char| first.is_ascii_lowercase()).and_then(|rest| rest.strip_prefix(") "));
    let rest = after_count.or(after_letter).or(line.strip_prefix("strd>"));
    let code = rest.unwrap_or_else(|| line.trim_start_matches(|each| BULLETS.contains(each))).trim_start();
    let is_code = page.starts_statement(code.trim_start_matches(['`', '*']));
    (code.len() < line.len() && is_code && !line.starts_with("**")).then(|| &line[..line.len() - code.len()])
}

fn bullets(page: &Page, lines: &[&str]) -> Option<Diagnostic> {
    let all = Vec::from_iter(lines.iter().filter_map(|line| Some((*line, bullet(page, line)?))));
    // `+ n 7` may carry on a sum, but no one takes sounds away.
    let is_litter = |(line, bullet): &&(&str, &str)| {
        page.has_error_at(line) || (first_name(&line[bullet.len()..]) == "s" && bullet.starts_with(['-', '*']))
    };
    let (_, first) = all.iter().find(is_litter)?;
    let edits = all.iter().map(|(_, bullet)| Edit::delete(page.span(bullet)));
    Some(words::BULLET.at(&page.place(page.span(first))).fix("Keep just the code", edits).sure())
}

fn wrapped(page: &Page, line: &str) -> Option<Diagnostic> {
    let ended = line.trim_end_matches(['.', ',', '!']);
    let inside = |(open, close): &(&str, &str)| ended.strip_prefix(open)?.strip_suffix(close).map(str::trim);
    let whole = WRAPPERS.iter().filter_map(inside).find(|code| page.starts_statement(code.trim_start_matches('`')));
    let code = whole.filter(|code| page.has_error_at(line) || code.contains(['[', '#']));
    // A sentence with one piece of code in it.
    let quoted = || match Vec::from_iter(line.split('`'))[..] {
        [before, code, _] if page.has_error_at(line) && is_prose(before) && page.starts_statement(code) => Some(code),
        _ => None,
    };
    let (own, inner) = (page.span(line), page.span(code.or_else(quoted)?));
    let edits = [Edit::delete(Span::new(own.start, inner.start)), Edit::delete(Span::new(inner.end, own.end))];
    let blamed = if code.is_some() { edits[0].span } else { own };
    Some(words::WRAPPED.at(&page.place(blamed)).fix("Keep just the code", edits).sure())
}

fn escapes(page: &Page, line: &str) -> Option<Diagnostic> {
    let places = |(escape, sign): &(&str, &'static str)| {
        Vec::from_iter(line.matches(escape).map(|found| Edit::replace(page.span(found), *sign)))
    };
    let edits = Vec::from_iter(ESCAPES.iter().flat_map(places));
    let first = edits.iter().map(|edit| edit.span).min()?;
    Some(words::ESCAPED.at(&page.place(first)).fix("Write the plain signs", edits).sure())
}

fn starting_call(page: &Page, line: &str) -> Option<Diagnostic> {
    let line = line.trim_end_matches(';');
    let code = STARTING_CALLS.iter().find_map(|call| line.strip_suffix(call))?;
    let call = page.span(&line[code.len()..]);
    let is_the_mistake = |each: &Diagnostic| each.code == codes::UNKNOWN_NAME && each.place.span.end == call.end;
    let is_litter = line[code.len()..].starts_with('.') || page.drawn().any(is_the_mistake);
    let edit = Edit::delete(page.span(&line[code.trim_end().len()..]));
    is_litter.then(|| words::STARTING_CALL.at(&page.place(call)).fix("Take it out", [edit]).sure())
}

/// `<!-- drums -->` and `\\ by Sam`
fn other_comment(page: &Page, line: &str) -> Option<Diagnostic> {
    let inside = |(open, close): &(&str, &str)| line.strip_prefix(open)?.strip_suffix(close).map(str::trim);
    let remark =
        OTHER_COMMENTS.iter().find_map(inside).filter(|text| is_prose(text) && !page.starts_statement(text))?;
    Some(words::OTHER_COMMENT.at(&page.place(page.span(line))).rewrite(format!("// {remark}")).sure())
}

fn is_prose(text: &str) -> bool {
    let is_plain = |each: char| each.is_alphanumeric() || !each.is_ascii() || " ,.:;!?'-()&/".contains(each);
    text.chars().all(is_plain) && text.contains(char::is_alphabetic)
}

/// `# bass` or `## Verse 1`, on a line of its own.
fn heading(page: &Page, line: &str, next: Option<&str>) -> Option<Diagnostic> {
    let title = line.trim_start_matches('#');
    let marks = &line[..line.len() - title.len()];
    let (title, span) = (title.trim(), page.span(line));
    let first = first_name(title);
    let is_flush = span.start == 0 || page.text[..span.start].ends_with(LINE_ENDS);
    let has_amount = title[first.len()..].trim_start().starts_with(|each: char| each.is_ascii_digit() || each == '.');
    let is_slip = nearest(first, page.library.iter().flat_map(|function| function.names.iter().copied())).is_some();
    let opens_track = next.is_some_and(|next| page.starts_statement(next));
    let is_change = page.is_known(first) || (has_amount && (is_slip || !opens_track));
    let is_heading = marks.len() > 1 || (!is_change && (page.is_sound(title) || !is_slip || (is_flush && opens_track)));
    if marks.is_empty() || !is_prose(title) || !is_heading || (title == first && !opens_track && marks.len() == 1) {
        return None;
    }
    let comment = [Edit::replace(page.span(marks), "//")];
    let found = words::HEADING.at(&page.place(span));
    let could_be_sound = page.is_sound(title) && marks.len() == 1 && page.statements_over(span).start < span.start;
    Some(if could_be_sound && !page.statement_sets("s", line) {
        let sound = [Edit::insert(page.span(title).start, "s ")];
        match is_flush {
            true => found.fix("Make it a comment", comment).fix("Play this sound", sound),
            false => found.fix("Play this sound", sound).fix("Make it a comment", comment),
        }
    } else {
        let found = found.fix("Make it a comment", comment);
        if is_slip && marks.len() == 1 && !page.is_sound(title) { found } else { found.sure() }
    })
}

/// Whether it is several words, hardly any of them strd's.
fn is_sentence(page: &Page, text: &str, fewest: usize) -> bool {
    let all = Vec::from_iter(text.split(|each: char| !each.is_alphabetic()).filter(|word| !word.is_empty()));
    let is_strd = |word: &&str| page.is_known(word) || page.is_sound(word) || (word.len() > 1 && is_note(word));
    let is_foreign = 2 * all.iter().filter(|word| is_strd(word)).count() <= all.len();
    is_prose(text) && all.len() >= fewest && is_foreign && !page.is_known(all[0])
}

fn prose(page: &Page, line: &str, has_code: bool) -> Option<Diagnostic> {
    let bare = line.trim_matches(['*', '=', '-', '_', ' ']);
    let is_decorated = bare.len() < line.len() || line.starts_with(char::is_uppercase) || line.ends_with(':');
    let fewest = if !has_code {
        4
    } else if is_decorated {
        1
    } else {
        3
    };
    let has_pattern =
        bare.split(' ').any(|word| page.starts_statement(&page.text[page.span(word).start..]) && word.len() == 1);
    let is_miscased = page.is_known(&first_name(line).to_lowercase()) && !line.ends_with([':', '.', '!']);
    let is_rule = has_code && bare.is_empty() && line.len() > 2;
    let is_loop = page.drawn().any(|each| each.code == codes::NO_LOOPS && overlap(each.place.span, page.span(line)));
    if !is_rule && (is_loop || !is_sentence(page, bare, fewest) || has_pattern || is_miscased) {
        return None;
    }
    let span = page.span(line);
    let found = words::PROSE.at(&page.place(span)).fix("Make it a comment", [Edit::insert(span.start, "// ")]);
    Some(if has_code && is_decorated && bare.matches(' ').count() > 1 { found.sure() } else { found })
}

/// `s bd*4 <- the kick`
fn remark(page: &Page, line: &str) -> Option<Diagnostic> {
    let (mark, rest) = REMARK_MARKS.iter().find_map(|mark| {
        let at = line.rfind(mark)?;
        let (code, rest) = (&line[..at], &line[at + mark.len()..]);
        let is_closed = code.matches(['[', '(']).count() == code.matches([']', ')']).count();
        let fewest = if mark.contains(['<', '←', '\\']) { 1 } else { 2 };
        // A misspelt change has a value after it, and a remark only words.
        let is_change =
            *mark == " # " && (rest.contains(|it: char| it.is_ascii_digit()) || rest.split(' ').count() < 3);
        (is_closed && !is_change && page.starts_statement(code) && is_sentence(page, rest, fewest))
            .then(|| (&line[at..at + mark.len()], rest))
    })?;
    if page.is_blamed(mark.trim()) && mark == " # " {
        return None;
    }
    let edit = Edit::replace(page.span(mark), if mark == " (" { " // (" } else { " // " });
    Some(words::PROSE.at(&page.place(page.span(page.joined(mark.trim_start(), rest)))).fix("Make it a comment", [edit]))
}

fn full_stop(page: &Page, line: &str) -> Option<Diagnostic> {
    let code = line.trim_end_matches(['.', ',', '!', '…', '。', '\\']);
    let (stop, edit) = (page.span(&line[code.len()..]), Edit::delete(page.span(&line[code.trim_end().len()..])));
    let is_last = page.has_error_at(page.read(stop)) && !code.is_empty() && code.len() < line.len();
    let is_closed = code.matches(['[', '(']).count() == code.matches([']', ')']).count();
    (is_last && is_closed).then(|| words::FULL_STOP.at(&page.place(stop)).fix("Take it out", [edit]).sure())
}
