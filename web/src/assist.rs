//! What the editor and its panels ask about a text, the help and the sounds.

use serde::Deserialize;
use serde_json::{Value as Json, json};
use strd_lang::{BadLink, Diagnostic, Language, Lesson, Purpose, Setting, assist, codes};
use strd_session::{Document, Mistake, catalogue, describe, help};
use strd_sound::{Home, KnownPack};
use strd_stdlib::library;
use strd_vm::Builtin;

use crate::request::{Reply, hue_number, to_json};
use crate::workspace::Workspace;

/// A place `at` is a byte of the text.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// Its mistakes, the packs that it lacks, and the files that it uses.
    Check(Document),
    Format(Document),
    Describe(Document),
    Complete {
        document: Document,
        at: usize,
    },
    Hover {
        document: Document,
        at: usize,
    },
    /// The call that is being written at the end of a text.
    Signature {
        text: String,
    },
    /// The score for Strudel or Tidal that has been pasted, or for a link to Strudel.
    Translate {
        text: String,
    },
    Lesson {
        code: String,
    },
    Entry {
        name: String,
    },
    Find {
        question: String,
    },
    Contents,
    /// The sounds that some words are about, or all of them.
    Sounds {
        question: String,
    },
}

pub fn answer(request: Request, workspace: &Workspace) -> Reply {
    match request {
        Request::Check(document) => check(&document, workspace),
        Request::Format(document) => {
            let has_errors = workspace.load(&document).has_errors();
            to_json(strd_lang::format(&document.text).filter(|_| !has_errors))
        }
        Request::Describe(document) => {
            to_json(describe::describe(&workspace.load(&document), None, 0, None).map_err(|error| error.to_string())?)
        }
        Request::Complete { document, at } => Ok(completions(&document, at, workspace)),
        Request::Hover { document: Document { text, path, .. }, at } => {
            let hover =
                help::hover(&text, text.floor_char_boundary(at), &mut workspace.environment.files(path.as_deref()));
            to_json(hover.map(|help::Hover { span, name, definition, timeline }| {
                let entry = name.and_then(help::entry);
                json!({"start": span.start, "end": span.end, "entry": entry, "definition": definition, "timeline": timeline})
            }))
        }
        Request::Signature { text } => to_json(signature(&text)),
        Request::Translate { text } => translate(text, workspace),
        Request::Lesson { code } => {
            to_json(Lesson::find(&code).map(|Lesson { code, text, wrong, right, setting, files }| {
                let is_playable = *setting == Setting::Score && files.is_empty();
                json!({"code": code, "text": text, "wrong": wrong, "right": right, "is_playable": is_playable})
            }))
        }
        Request::Entry { name } => to_json(help::entry(&name)),
        Request::Find { question } => to_json(help::find(&question)),
        Request::Contents => to_json(help::contents()),
        Request::Sounds { question } => Ok(sounds(&question, workspace)),
    }
}

fn check(document: &Document, workspace: &Workspace) -> Reply {
    let mut loaded = workspace.load(document);
    loaded.rehearse(Purpose::Play);
    let lacking = loaded.diagnostics.iter().filter(|each| each.code == codes::MISSING_PACK);
    let packs = Json::from_iter(lacking.map(|each| each.place.text().trim_matches(|sign| "'‘’\"“”".contains(sign))));
    let used = serde_json::Map::from_iter(
        loaded.files().used().map(|file| (file.path.display().to_string(), file.text.into())),
    );
    let offer = |pack: KnownPack| {
        // Someone who writes `clap` for `cp` needs the fix, and not a download.
        let is_wanted = loaded.diagnostics.iter().any(|each| each.fixes.is_empty() && pack_of(each) == Some(pack));
        json!({"pack": pack, "terms": pack.terms(), "is_wanted": is_wanted})
    };
    let mistakes = Vec::from_iter(loaded.diagnostics.iter().map(for_the_page));
    Ok(json!({"mistakes": mistakes, "packs": packs, "known": KnownPack::ALL.map(offer), "used": used}))
}

/// The well-known pack that a warning about a sound or a bank says how to fetch.
fn pack_of(diagnostic: &Diagnostic) -> Option<KnownPack> {
    let help = diagnostic.help.as_ref().filter(|_| diagnostic.code == codes::UNKNOWN_SOUND)?;
    KnownPack::ALL.into_iter().find(|pack| help.ends_with(&Home::Pack(*pack).advice()))
}

/// Where the usual help names a command, this names the part of the page that does the same.
fn for_the_page(diagnostic: &Diagnostic) -> Mistake {
    let mut mistake = Mistake::from(diagnostic);
    if let Some((pack, help)) = pack_of(diagnostic).zip(mistake.help.as_mut()) {
        let instead = if diagnostic.fixes.is_empty() { "Choose Fetch, above the score, for the pack." } else { "" };
        *help = help.replace(&Home::Pack(pack).advice(), instead).trim_end().to_owned();
        return mistake;
    }
    let help = match diagnostic.code {
        _ if !mistake.help.as_ref().is_some_and(|help| help.contains("`strd ")) => return mistake,
        codes::MISSING_PACK => "Choose Fetch, above the score. The pack is then kept in this browser.",
        codes::OUTPUT_NOT_AVAILABLE => "Connect ports in the Devices panel.",
        codes::UNKNOWN_SOUND => "The Sounds panel lists every sound. To add your own, drop its file on the page.",
        _ => return mistake,
    };
    mistake.help = Some(help.to_owned());
    mistake
}

fn completions(document: &Document, at: usize, workspace: &Workspace) -> Json {
    let text = &document.text;
    let words_for = |function: &Builtin, typed: &str| {
        let files = workspace.environment.files(document.path.as_deref());
        workspace.environment.sounds_of(text, files).words_for(function, typed)
    };
    let (start, found) = assist::complete(&text[..text.floor_char_boundary(at)], text, library(), &words_for);
    let option = |completion: assist::Completion| json!({"about": help::about(&completion), "hue": hue_number(completion.hue), "text": completion.text});
    json!({"start": start, "options": Json::from_iter(found.into_iter().map(option))})
}

fn signature(text: &str) -> Option<Json> {
    let call = assist::call_at(text, library())?;
    Some(json!({
        "hint": help::parameter_hint(call.function, call.parameter()?),
        "name": help::usual_name(call.function),
        "parameters": Json::from_iter(call.parameters().iter().map(|parameter| parameter.name)),
        "active": call.argument,
    }))
}

fn translate(text: String, workspace: &Workspace) -> Reply {
    let mut files = workspace.environment.files(None);
    let found = match strd_lang::shared_code(&text) {
        Some(Ok(code)) => {
            Some((Language::Strudel, strd_lang::import("link", &code, Language::Strudel, library(), &mut files)))
        }
        Some(Err(_)) if !text.contains("strudel") => None,
        Some(Err(BadLink::HoldsNoCode)) => {
            return Err("This link holds no code. Open it, and copy the code itself".into());
        }
        Some(Err(BadLink::Damaged)) => return Err("I can't read the code in this link. Copy all of it again".into()),
        None => {
            let mistakes = workspace.load(&Document::new("pasted", text.as_str())).diagnostics;
            strd_lang::pasted_code(&text, &mistakes, library(), &mut files)
        }
    };
    to_json(found.filter(|(_, song)| song.has_code).map(|(language, song)| {
        let language = if language == Language::Strudel { "Strudel" } else { "Tidal" };
        let remarks = Json::from_iter(song.diagnostics.iter().map(|remark| remark.message.as_str()));
        json!({"language": language, "score": song.score, "remarks": remarks})
    }))
}

fn sounds(question: &str, workspace: &Workspace) -> Json {
    let sounds = workspace.environment.sounds();
    let question = &question[..question.floor_char_boundary(200)];
    let entries = catalogue::entries(sounds.library(), question);
    let found =
        if question.trim().is_empty() { entries.iter().collect() } else { catalogue::search(&entries, question) };
    Json::from_iter(found.into_iter().map(|entry| {
        let (code, cycles) = catalogue::demonstration(entry, None, sounds.library());
        json!({
            "listed": catalogue::listed(entry, sounds.library()),
            "code": catalogue::code_for(&entry.name),
            "demonstration": format!("setcps {}\n{code}", catalogue::DEMONSTRATION_CPS),
            "cycles": cycles,
        })
    }))
}
