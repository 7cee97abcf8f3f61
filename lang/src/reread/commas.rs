//! What joins the parts of a line: commas or other signs where strd has a space, a `#` or brackets.

use strd_grammar::{Span, TokenKind};
use strd_vm::Kind;

use super::page::{Page, Value, first_name};
use crate::wording::reread as words;
use crate::{Diagnostic, Edit};

/// What people write for "then", or hit when they reach for `#`.
const NOT_HASHES: &str = "then and with on using ' £ § @ & + - > -> => | ♯ ＃ № : \\ * dann und puis et avec luego con";

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let broken = Vec::from_iter(page.values.iter().filter(|value| page.is_broken(value.name)));
    let lists = broken.iter().flat_map(|value| {
        swapped_pairs(page, value).or_else(|| arrangement(page, value)).or_else(|| loose_list(page, value))
    });
    let commas =
        broken.iter().filter_map(|value| Some((value, comma_after(page, value.text)?))).flat_map(|(value, comma)| {
            let rules = [between_brackets, for_then, between_arguments];
            rules.into_iter().filter_map(move |rule| rule(page, value, comma))
        });
    let signs = page.lines().filter(|line| page.is_broken(line)).flat_map(|line| sign_for_then(page, line));
    lists.chain(commas).chain(signs).collect()
}

/// The comma that follows a part of the text, with the spaces round it.
fn comma_after<'a>(page: &Page<'a>, part: &str) -> Option<&'a str> {
    let rest = &page.text[page.span(part).end..];
    let after = rest.trim_start_matches(' ').strip_prefix(',')?.trim_start_matches(' ');
    Some(&rest[..rest.len() - after.len()])
}

fn text_after<'a>(page: &Page<'a>, part: &str) -> &'a str {
    &page.text[page.span(part).end..]
}

fn blame(page: &Page, words: &words::Words, comma: &str) -> Diagnostic {
    words.at(&page.place(page.span(comma.trim())))
}

/// `s [bd sd], [hh*8]`
fn between_brackets(page: &Page, value: &Value, comma: &str) -> Option<Diagnostic> {
    let mut joints = Vec::new();
    let mut next = Some(comma).filter(|_| value.text.ends_with(']') && value.function.control.is_some());
    while let Some(joint) = next.filter(|joint| text_after(page, joint).starts_with('[')) {
        let span = page.span(joint);
        joints.push(Span::new(span.start - 1, span.end + 1));
        let rest = text_after(page, joint);
        next = rest.find(']').and_then(|end| comma_after(page, &rest[..=end]));
    }
    let all = |gap: &'static str| joints.iter().map(move |span| Edit::replace(*span, gap));
    let found = blame(page, &words::COMMA_BETWEEN_BRACKETS, comma);
    (!joints.is_empty()).then(|| found.fix("Play them together", all(", ")).fix("Play them in turn", all(" ")))
}

/// Whether the text from a name on changes the pattern before it, and is no second pattern.
fn is_change(page: &Page, name: &str) -> bool {
    let Some(function) = page.function(name) else { return false };
    let is_voice = ["s", "note", "n", "chord"].contains(&function.name());
    let is_instrument = function.name() == "s" && !page.statement_sets("s", name);
    let stage = text_after(page, name).split(['#', '\n']).next().unwrap_or_default();
    if is_voice { is_instrument && !stage.contains(['[', '*', '<']) } else { !function.parameters.is_empty() }
}

/// `note [c e], s piano`
fn for_then(page: &Page, value: &Value, comma: &str) -> Option<Diagnostic> {
    let next = first_name(text_after(page, comma).trim_start_matches(['#', ' ']));
    let edit = Edit::replace(Span::new(page.span(comma).start, page.span(next).start), " # ");
    // `every 3, rev`: the last parameter is the pattern, and the one before it is still to come.
    let lacks_a_value = value.function.parameters.len() > 2 && value.text.parse::<f64>().is_ok();
    (is_change(page, next) && !lacks_a_value)
        .then(|| blame(page, &words::COMMA_FOR_THEN, comma).fix("Use `#`", [edit]).sure())
}

/// `note [c e] then s flute`
fn sign_for_then(page: &Page, line: &str) -> Option<Diagnostic> {
    let all = Vec::from_iter(line.split_whitespace());
    let is_sign = |three: &&[&str]| {
        let ends_value =
            three[0] != "#" && page.function(three[0]).is_none_or(|function| function.parameters.len() < 2);
        ends_value && NOT_HASHES.split(' ').any(|sign| sign == three[1]) && is_change(page, first_name(three[2]))
    };
    let signs = Vec::from_iter(all.windows(3).filter(is_sign).map(|three| page.span(three[1])));
    let first = signs.first().filter(|_| !all.contains(&"if") && page.starts_statement(line))?;
    Some(
        words::SIGN_FOR_THEN.at(&page.place(*first)).fix("Use `#`", signs.iter().map(|sign| Edit::replace(*sign, "#"))),
    )
}

/// `every 4, rev`
fn between_arguments(page: &Page, value: &Value, comma: &str) -> Option<Diagnostic> {
    let rest = text_after(page, comma);
    let rest = rest[..rest.find(['#', '\n', '\r', ';', ')', '[', '<']).unwrap_or(rest.len())].trim_end();
    let later = rest.matches(',').filter_map(|sign| comma_after(page, &sign[..0]));
    let edits = [comma].into_iter().chain(later).map(|each| Edit::replace(page.span(each), " "));
    // `0,5` is a half.
    let is_decimal =
        comma == "," && value.text.ends_with(|it: char| it.is_ascii_digit()) && value.function.parameters.len() < 3;
    let takes_more = value.function.control.is_none() || value.text.is_empty();
    (takes_more && !is_decimal)
        .then(|| blame(page, &words::COMMA_BETWEEN_ARGUMENTS, comma).fix("Use a space", edits).sure())
}

/// All that follows a function's name up to the end of its statement, or to a `#` outside all round brackets.
fn rest_of_call<'a>(page: &Page<'a>, value: &Value) -> &'a str {
    let name = page.span(value.name);
    page.text[name.end..page.statements_over(name).end].trim()
}

/// `stack s bd, s hh`
fn loose_list(page: &Page, value: &Value) -> Option<Diagnostic> {
    let takes_list = value.function.parameters.first().is_some_and(|parameter| parameter.kind == Kind::Patterns);
    let comma = comma_after(page, value.text).filter(|_| takes_list)?;
    let items = page.span(rest_of_call(page, value));
    let edits = [Edit::insert(items.start, "("), Edit::insert(items.end, ")")];
    Some(blame(page, &words::LOOSE_LIST, comma).fix("Put the list in round brackets", edits))
}

/// `arrange (4, a), (4, b)`, `arrange (4 a, 4 b)` and any other way to write the pairs.
fn arrangement(page: &Page, value: &Value) -> Option<Diagnostic> {
    let whole = page.span(rest_of_call(page, value));
    let tokens = page.tokens.iter().filter(|token| whole.start <= token.span.start && token.span.end <= whole.end);
    let (mut counts, mut end, mut depth) = (Vec::new(), whole.start, 0);
    let mut may_start_pair = value.is_for(&["arrange"]).then_some(true)?;
    for token in tokens {
        match token.kind {
            TokenKind::Pipe(_) if depth == 0 => break,
            TokenKind::Number if may_start_pair && depth <= 2 => counts.push(token.span),
            _ => {}
        }
        let is_open = matches!(token.kind, TokenKind::OpenParen | TokenKind::OpenArguments);
        may_start_pair = is_open || matches!(token.kind, TokenKind::Comma | TokenKind::CloseParen);
        depth += i32::from(token.kind.opens()) - i32::from(token.kind.closes());
        end = token.span.end;
    }
    let ends = counts.iter().skip(1).map(|count| count.start).chain([end]);
    let pair = |(count, end): (&Span, usize)| {
        let mut part =
            page.text[count.end..end].trim_start_matches([' ', ',', ':']).trim_end_matches([' ', ',', '(', '\n']);
        while part.matches(')').count() > part.matches('(').count() {
            part = part.strip_suffix(')')?.trim_end();
        }
        Some(format!("({}, {part})", page.read(*count)))
    };
    let pairs = counts.iter().zip(ends).map(pair).collect::<Option<Vec<_>>>().filter(|pairs| pairs.len() > 1)?;
    let (written, new) = (Span::new(whole.start, end), format!("({})", pairs.join(", ")));
    let bare = |text: &str| text.replace(char::is_whitespace, "");
    let space = if page.text[..whole.start].ends_with(' ') { "" } else { " " };
    let found = words::ARRANGEMENT.at(&page.place(written)).rewrite(format!("{space}{new}")).sure();
    (bare(page.read(written)) != bare(&new)).then_some(found)
}

/// `arrange ((intro, 2), (main, 4))`
fn swapped_pairs(page: &Page, value: &Value) -> Option<Diagnostic> {
    let swapped = |pair: &str| {
        let (part, count) = pair.split_once(')')?.0.split_once(',')?;
        let (part, count) = (part.trim(), count.trim());
        let edit = Edit::replace(page.span(page.joined(part, count)), format!("{count}, {part}"));
        (count.parse::<f64>().is_ok() && part.starts_with(char::is_alphabetic)).then_some(edit)
    };
    let edits = Vec::from_iter(value.text.split('(').filter_map(swapped).filter(|_| value.is_for(&["arrange"])));
    let place = page.place(edits.first()?.span);
    Some(words::SWAPPED_PAIRS.at(&place).fix("Put the numbers first", edits).sure())
}
