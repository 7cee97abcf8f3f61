//! What a host can ask, and who answers it.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value as Json, json};
use strd_lang::assist::{self, Hue};

use crate::live::{self, Live};
use crate::workspace::{Listing, PortNames, Workspace};

pub type Reply = Result<Json, String>;

/// In JSON it is an object with one field, such as `{"colours": {"text": "s bd"}}`.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    Files {
        listing: Listing,
        changed: Vec<PathBuf>,
    },
    Ports(PortNames),
    /// The colours and the sliders of a text.
    Colours {
        text: String,
    },
    /// Begins a live session, in place of any other.
    Start(live::Start),
    Live(live::Request),
    #[cfg(feature = "full")]
    Assist(crate::assist::Request),
    #[cfg(feature = "full")]
    Course(crate::course::Request),
    #[cfg(feature = "full")]
    Export(crate::export::Request),
    #[cfg(feature = "full")]
    Library(crate::library::Request),
}

#[derive(Default)]
pub struct Server {
    workspace: Workspace,
    live: Option<Live>,
}

impl Server {
    pub fn answer(&mut self, request: &[u8]) -> Json {
        let request = serde_json::from_slice(request).map_err(|error| error.to_string());
        request
            .and_then(|request| self.reply(request))
            .map_or_else(|error| json!({"error": error}), |it| json!({"ok": it}))
    }

    fn reply(&mut self, request: Request) -> Reply {
        match request {
            Request::Files { listing, changed } => {
                self.workspace.set_files(listing, &changed);
                if let Some(live) = &mut self.live {
                    live.note_changed_sounds(changed);
                }
                Ok(Json::Null)
            }
            Request::Ports(names) => {
                self.workspace.set_ports(names);
                Ok(Json::Null)
            }
            Request::Colours { text } => Ok(colours(&text)),
            Request::Start(start) => {
                self.live = Some(Live::start(start, &self.workspace)?);
                Ok(Json::Null)
            }
            Request::Live(request) => {
                self.live.as_mut().ok_or("no session has started")?.answer(request, &self.workspace)
            }
            #[cfg(feature = "full")]
            Request::Assist(request) => crate::assist::answer(request, &self.workspace),
            #[cfg(feature = "full")]
            Request::Course(request) => crate::course::answer(request, &self.workspace.without_ports()),
            #[cfg(feature = "full")]
            Request::Export(request) => crate::export::answer(request, &self.workspace.without_ports()),
            #[cfg(feature = "full")]
            Request::Library(request) => crate::library::answer(request, &self.workspace.without_ports()),
        }
    }
}

/// Each token is three numbers in a row: its start, its end and its hue.
fn colours(text: &str) -> Json {
    let tokens = assist::colours(text, strd_stdlib::library()).into_iter();
    let tokens = Json::from_iter(tokens.flat_map(|(span, hue)| [span.start, span.end, hue_number(hue)]));
    let sliders = assist::sliders(text).into_iter().map(|slider| {
        json!({
            "start": slider.number.start, "end": slider.number.end, "value": slider.value,
            "least": slider.least, "most": slider.most, "step": slider.step(), "id": slider.id, "label": slider.label,
        })
    });
    json!({"tokens": tokens, "sliders": Json::from_iter(sliders)})
}

/// Its place in `HUES` in `strd.js`.
pub fn hue_number(hue: Hue) -> usize {
    match hue {
        Hue::Keyword => 0,
        Hue::Function => 1,
        Hue::Control => 2,
        Hue::Variable => 3,
        Hue::Label => 4,
        Hue::Number => 5,
        Hue::Word => 6,
        Hue::Rest => 7,
        Hue::Operator => 8,
        Hue::Bracket => 9,
        Hue::Comment => 10,
    }
}

pub fn to_json(value: impl serde::Serialize) -> Reply {
    serde_json::to_value(value).map_err(|error| error.to_string())
}
