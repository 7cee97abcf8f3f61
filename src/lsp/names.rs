//! Going to a name's definition, finding its uses, renaming it, and the outline.

use anyhow::{Context, Result, anyhow};
use lsp_types::{DocumentSymbol, Location, Range, SymbolKind, WorkspaceEdit};
use strd_lang::assist::{self, Hue, Name, Refusal, Role};
use strd_lang::{Frontend, Span};
use strd_stdlib::library;
use url::Url;

use super::document::Document;

fn name_at(document: &Document, at: usize) -> Result<Name> {
    let name = assist::name_at(&document.text, at, library(), &mut document.files());
    name.context("Only a name that this score defines can be renamed")
}

pub fn definition(document: &Document, at: usize) -> Option<Location> {
    let own = name_at(document, at).ok().map(|name| document.location(name.definition));
    own.or_else(|| in_a_used_file(document, at))
}

fn in_a_used_file(document: &Document, at: usize) -> Option<Location> {
    let (span, hue) =
        assist::colours(&document.text, library()).into_iter().rfind(|(span, _)| span.start <= at && at <= span.end)?;
    let (written, mut files) = (&document.text[span.range()], document.files());
    Frontend::new(library()).compile_with("", &document.text, &mut files);
    files.used().find_map(|file| {
        let used = Document::new(Url::from_file_path(file.path).ok()?.as_str(), file.text.to_owned());
        if file.written == Some(written.trim_matches('\'')) {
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

pub fn references(document: &Document, at: usize, with_definition: bool) -> Vec<Location> {
    let places = name_at(document, at).map(|name| Vec::from_iter(name.places().skip((!with_definition).into())));
    places.unwrap_or_default().into_iter().map(|span| document.location(span)).collect()
}

pub fn renameable(document: &Document, at: usize) -> Result<Option<Range>> {
    let name = name_at(document, at)?;
    Ok(name.places().find(|span| span.start <= at && at <= span.end).map(|span| document.range(span)))
}

pub fn rename(document: &Document, at: usize, new: &str) -> Result<WorkspaceEdit> {
    let edits = assist::rename(&document.text, &name_at(document, at)?, new).map_err(|refusal| match refusal {
        Refusal::NotAName => anyhow!("`{new}` can't be a name. Use letters, digits and `_`, and no keyword"),
        Refusal::Clash => anyhow!("`{new}` would change what the score means, since it stands for something else here"),
    })?;
    Ok(document.workspace_edit(&edits))
}

pub fn symbols(document: &Document) -> Vec<DocumentSymbol> {
    let symbol = |name: Name| {
        let (kind, detail) = match name.role {
            Role::Parameter => return None,
            Role::Value => (SymbolKind::VARIABLE, "let"),
            Role::Function => (SymbolKind::FUNCTION, "function"),
            Role::Track => (SymbolKind::CLASS, "track"),
        };
        #[expect(deprecated, reason = "the type has no way to leave its old field out")]
        Some(DocumentSymbol {
            name: document.text[name.definition.range()].to_owned(),
            detail: Some(detail.to_owned()),
            kind,
            range: document.range(name.statement),
            selection_range: document.range(name.definition),
            tags: None,
            deprecated: None,
            children: None,
        })
    };
    assist::names(&document.text)
        .into_iter()
        .filter(|name| !name.definition.range().is_empty())
        .filter_map(symbol)
        .collect()
}
