//! Going to a name's definition, finding its uses, renaming it, and the outline.

use anyhow::{Context, Result, anyhow};
use serde_json::{Value, json};
use strd_lang::assist::{self, Hue, Name, Refusal, Role};
use strd_lang::{Frontend, Span};
use strd_stdlib::library;
use url::Url;

use super::document::Document;

fn name_at(document: &Document, at: usize) -> Result<Name> {
    let name = assist::name_at(&document.text, at, library(), &mut document.files());
    name.context("Only a name that this score defines can be renamed")
}

pub fn definition(document: &Document, at: usize) -> Value {
    let own = name_at(document, at).ok().map(|name| document.location(name.definition));
    own.or_else(|| in_a_used_file(document, at)).into()
}

fn in_a_used_file(document: &Document, at: usize) -> Option<Value> {
    let (span, hue) =
        assist::colours(&document.text, library()).into_iter().rfind(|(span, _)| span.start <= at && at <= span.end)?;
    let (written, mut files) = (&document.text[span.range()], document.files());
    Frontend::new(library()).compile_with("", &document.text, &mut files);
    files.found.iter().find_map(|((from, path), file)| {
        let used = Document::new(
            Url::from_file_path(&file.identity).ok()?.as_str(),
            files.texts.get(&file.identity)?.to_string(),
        );
        if from.is_none() && written.trim_matches('\'') == path {
            return Some(used.location(Span::at(0)));
        }
        let is_it = |name: &Name| {
            matches!(name.role, Role::Value | Role::Function) && used.text[name.definition.range()] == *written
        };
        assist::names(&used.text)
            .into_iter()
            .rfind(is_it)
            .filter(|_| hue != Hue::Comment)
            .map(|name| used.location(name.definition))
    })
}

pub fn references(document: &Document, at: usize, with_definition: bool) -> Value {
    let places = name_at(document, at).map(|name| Vec::from_iter(name.places().skip((!with_definition).into())));
    places.unwrap_or_default().into_iter().map(|span| document.location(span)).collect()
}

pub fn renameable(document: &Document, at: usize) -> Result<Value> {
    let name = name_at(document, at)?;
    Ok(name.places().find(|span| span.start <= at && at <= span.end).map(|span| document.range(span)).into())
}

pub fn rename(document: &Document, at: usize, new: &str) -> Result<Value> {
    let edits = assist::rename(&document.text, &name_at(document, at)?, new).map_err(|refusal| match refusal {
        Refusal::NotAName => anyhow!("`{new}` can't be a name. Use letters, digits and `_`, and no keyword"),
        Refusal::Clash => anyhow!("`{new}` would change what the score means, since it stands for something else here"),
    })?;
    Ok(document.workspace_edit(&edits))
}

pub fn symbols(document: &Document) -> Value {
    let symbol = |name: Name| {
        let (kind, detail) = match name.role {
            Role::Parameter => return None,
            Role::Value => (13, "let"),
            Role::Function => (12, "function"),
            Role::Track => (5, "track"),
        };
        let (range, selection) = (document.range(name.statement), document.range(name.definition));
        Some(
            json!({"name": document.text[name.definition.range()], "detail": detail, "kind": kind, "range": range, "selectionRange": selection}),
        )
    };
    assist::names(&document.text)
        .into_iter()
        .filter(|name| !name.definition.range().is_empty())
        .filter_map(symbol)
        .collect()
}
