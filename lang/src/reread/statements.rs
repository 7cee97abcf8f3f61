//! Statements that share a line, that are broken over two, or that lack a part.

use strd_grammar::{LINE_ENDS, Span};
use strd_import::words as names_in;

use super::page::{Page, first_name};
use crate::wording::reread as words;
use crate::{Diagnostic, Edit, codes};

/// How other languages ask for a library.
const IMPORTS: [&str; 6] = ["import", "from", "require", "include", "#include", "using"];
const TEMPOS: [&str; 3] = ["setbpm", "setcps", "setcpm"];

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let rules =
        [import, spaced_name, parts_in_words, equals_for_space, missing_equals, chained_tempo, second_statement];
    let lines = Vec::from_iter(page.lines());
    let broken = lines.iter().filter(|line| page.is_broken(line));
    let single = broken.flat_map(|line| rules.iter().filter_map(|rule| rule(page, line)));
    single
        .chain(lines.iter().filter_map(|line| tempo_as_track(page, line)))
        .chain(lines.windows(2).filter_map(|pair| wrapped_line(page, pair[0], pair[1])))
        .collect()
}

/// `import strd`
fn import(page: &Page, line: &str) -> Option<Diagnostic> {
    let keyword = line.split([' ', '(']).next().filter(|word| IMPORTS.contains(word) && !page.is_known(word))?;
    let span = page.span(line);
    let names_a_file = line.contains(".strd") || line.len() == keyword.len();
    (!names_a_file).then(|| words::IMPORT.at(&page.place(span)).fix("Take it out", [Edit::delete(span)]))
}

/// `let bass line = …`, which would make a function, and `bass line` further down.
fn spaced_name(page: &Page, line: &str) -> Option<Diagnostic> {
    let heads = page.lines().filter_map(|other| other.strip_prefix("let ")?.split_once('='));
    let is_unused =
        |(name, body): &(&str, &str)| names_in(name).skip(1).all(|part| names_in(body).all(|it| it != part));
    let mut spaced = heads.filter(is_unused).map(|(name, _)| name.trim()).filter(|name| name.contains(' '));
    let name = spaced.find(|name| line.contains(name))?;
    let joined = name.replace(' ', "_");
    let edits = page.text.matches(name).map(|found| Edit::replace(page.span(found), &joined));
    Some(words::SPACED_NAME.at(&page.place(page.span(name))).fix(format!("Call it `{joined}`"), edits))
}

/// `let riff [c e g]` and `let riff: [c e g]`
fn missing_equals(page: &Page, line: &str) -> Option<Diagnostic> {
    let rest = line.strip_prefix("let ")?.trim_start();
    let name = Some(first_name(rest)).filter(|name| !name.is_empty())?;
    let value = rest[name.len()..].trim_start_matches([' ', ':', '=']);
    let value = ["be ", "is "].iter().find_map(|verb| value.strip_prefix(verb)).unwrap_or(value);
    let gap = Span::new(page.span(name).end, page.span(value).start);
    let place = page.place(page.span(page.joined(&line[..1], name)));
    let is_wrong = page.read(gap).trim() != "=" && !value.contains('=');
    (is_wrong && !value.is_empty())
        .then(|| words::MISSING_EQUALS.at(&place).fix("Write one `=`", [Edit::replace(gap, " = ")]).sure())
}

/// `s bd # setbpm 100` and `setbpm 100 # s bd`
fn chained_tempo(page: &Page, line: &str) -> Option<Diagnostic> {
    let links = Vec::from_iter(line.split(" # "));
    let at = links.iter().position(|link| TEMPOS.contains(&first_name(link.trim_start_matches(['#', ' ']))))?;
    let tempo = links[at].trim_start_matches(['#', ' ']);
    let (own, statement) = (page.span(tempo), page.statements_over(page.span(line)));
    let edits = if own.start == statement.start {
        vec![Edit::replace(Span::new(own.end, page.span(links.get(1)?).start), "\n")]
    } else {
        let before = page.text[..own.start].trim_end().strip_suffix('#')?.trim_end();
        vec![Edit::insert(statement.start, format!("{tempo}\n")), Edit::delete(Span::new(before.len(), own.end))]
    };
    Some(words::CHAINED_TEMPO.at(&page.place(own)).fix("Give it a line of its own", edits).sure())
}

/// `drums: s bd low: note c2` and `setbpm 90 s bd`
fn second_statement(page: &Page, line: &str) -> Option<Diagnostic> {
    let starts_another = |at: &usize| {
        let (before, after) = (line[..*at].trim_end_matches([' ', ',']), &line[at + 1..]);
        let is_closed = before.matches(['[', '(', '<']).count() == before.matches([']', ')', '>']).count();
        let name = first_name(after);
        let is_labelled = !name.is_empty() && after[name.len()..].starts_with(": ");
        let follows_tempo = TEMPOS.contains(&first_name(before)) && before.ends_with(|it: char| it.is_ascii_digit());
        let is_new =
            is_labelled || name == "let" || follows_tempo || (TEMPOS.contains(&name) && !before.ends_with('#'));
        is_closed && is_new && page.starts_statement(before) && page.starts_statement(after)
    };
    let starts = Vec::from_iter(line.match_indices(' ').map(|(at, _)| at).filter(starts_another).take(32));
    let gap = |at: &usize| page.span(&line[line[..*at].trim_end_matches([' ', ',', '#']).len()..=*at]);
    let place = page.place(page.span(first_name(&line[starts.first()? + 1..])));
    let edits = starts.iter().map(|at| Edit::replace(gap(at), "\n"));
    Some(words::SHARED_LINE.at(&place).fix("Start a new line", edits).sure())
}

/// A line that a narrow page has broken between a function and its value.
fn wrapped_line(page: &Page, first: &str, second: &str) -> Option<Diagnostic> {
    let (above, below) = (page.span(first), page.span(second));
    let gap = Span::new(above.end, below.start);
    let lacks_value = page.drawn().any(|each| each.code == codes::MISSING_ARGUMENT && each.place.span.end == above.end);
    let is_next_line = page.read(gap).trim().is_empty() && page.read(gap).ends_with(LINE_ENDS);
    let place = page.place(page.span(second.split(' ').next()?));
    (lacks_value && is_next_line && !page.starts_statement(second))
        .then(|| words::WRAPPED_LINE.at(&place).fix("Join the lines", [Edit::replace(gap, " ")]))
}

/// `setbpm: 110`, which is a track that plays a number.
fn tempo_as_track(page: &Page, line: &str) -> Option<Diagnostic> {
    let (name, tempo) = line.split_once(':').filter(|(_, tempo)| tempo.trim().parse::<f64>().is_ok())?;
    let keyword = TEMPOS.into_iter().find(|it| *it == name).or(["bpm", "tempo"].contains(&name).then_some("setbpm"))?;
    Some(words::TEMPO_AS_TRACK.at(&page.place(page.span(line))).rewrite(format!("{keyword} {}", tempo.trim())))
}

/// `# fast=2`
fn equals_for_space(page: &Page, line: &str) -> Option<Diagnostic> {
    let sign = |link: &str| {
        let link = link.trim();
        let name = Some(first_name(link)).filter(|name| page.function(name).is_some())?;
        let value = link[name.len()..].trim_start().strip_prefix('=')?.trim_start();
        Some(Edit::replace(Span::new(page.span(name).end, page.span(value).start), " "))
    };
    let edits = Vec::from_iter(line.split('#').skip(1).filter_map(sign));
    let is_known = page.drawn().any(|each| each.code == codes::NEEDLESS_EQUALS);
    let place = page.place(edits.first().filter(|_| !is_known)?.span);
    Some(words::EQUALS_FOR_SPACE.at(&place).fix("Use a space", edits).sure())
}

/// `verse then chorus` and `drums and bass`, where each is the user's own pattern.
fn parts_in_words(page: &Page, line: &str) -> Option<Diagnostic> {
    let body = line.split_once(": ").map_or(line, |(_, body)| body.trim_start());
    let all = body.split([' ', ',']).filter(|word| !word.is_empty());
    let (parts, links): (Vec<_>, Vec<_>) = all.partition(|word| page.lets.contains_key(*word));
    let is_list = links.iter().all(|link| ["and", "with", "then", "&"].contains(link)) && !links.is_empty();
    let function = if links.contains(&"then") { "cat" } else { "stack" };
    let place = page.place(page.span(body));
    (is_list && parts.len() > 1)
        .then(|| words::PARTS_IN_WORDS.at(&place).rewrite(format!("{function} ({})", parts.join(", "))))
}
