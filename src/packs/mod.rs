//! Fetches packs of sounds, and SoundFonts, into the data folder.
//!
//! # Invariants
//! - Only `strd sounds add` comes here, so a score never causes a request.
//! - No name from a server becomes a path as it stands. Files arrive under numbers, and get safe names at the end.
//! - A pack appears whole or not at all, and an older one stays until then.
//! - Whatever form it came in, a pack is stored as a `strudel.json` that names only the files beside it.

mod address;
mod archive;
mod fetch;
mod index;
mod kind;
mod known;
mod names;
mod partial;
mod resume;
mod retry;
mod stage;
mod store;

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use url::Url;

pub use self::address::Address;
use self::fetch::{Client, Download, NotFound};
use self::index::Sound;
use self::kind::Kind;
pub use self::known::{Wanted, known_packs};
pub use self::names::pack_name;
use self::partial::Partial;
use self::stage::Inbox;
pub use self::store::{Added, Store};

/// How many files of a pack are fetched at once.
const CONNECTIONS: usize = 4;
/// How often to look for Ctrl-C while a server keeps us waiting.
const POLL: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub struct Order {
    pub address: Address,
    /// What to call the pack, if not after its address.
    pub name: Option<String>,
    /// Whether to go without the files that cannot be had, rather than fail.
    pub skips_broken: bool,
    /// How long a server may stay silent.
    pub patience: Duration,
}

/// A file in the inbox.
#[derive(Clone)]
struct Piece {
    path: PathBuf,
    /// Its name where it came from, without any folder.
    name: String,
    kind: Kind,
}

/// All that an address turned out to hold.
#[derive(Default)]
struct Contents {
    sounds: Vec<Sound<Piece>>,
    /// By sound, the notes that its files are named after.
    notes: serde_json::Map<String, serde_json::Value>,
    font: Option<Piece>,
    /// Licences and readme files.
    papers: Vec<Piece>,
    /// A line for each thing that was not kept.
    left_out: Vec<String>,
}

/// Fetches and stores a pack. It gives `None`, and changes nothing, if `interrupt` is set before the pack is whole.
pub fn add(store: &Store, order: &Order, interrupt: &'static AtomicBool) -> Result<Option<Added>> {
    let stage = store.stage()?;
    let name = store.name_for(order)?;
    let bar = ProgressBar::new_spinner();
    let client = Client::new(&order.address, order.patience, Inbox::new(&stage, interrupt), bar.clone());
    // A read from a silent server cannot be interrupted, so it is left behind on a thread of its own.
    let worker = thread::spawn({
        let (order, name, bar) = (order.clone(), name.clone(), bar.clone());
        move || gather(&client, &order, &name, &bar)
    });
    while !worker.is_finished() && !interrupt.load(Ordering::Relaxed) {
        thread::sleep(POLL);
    }
    bar.finish_and_clear();
    if interrupt.load(Ordering::Relaxed) {
        return Ok(None);
    }
    let contents = worker.join().map_err(|_| anyhow!("it is in a form that I can't read"))??;
    if contents.sounds.is_empty() && contents.font.is_none() {
        let why = contents.left_out.first().map(|first| format!(" ({first})")).unwrap_or_default();
        bail!("there are no sounds in it that I can play{why}");
    }
    store.keep(&stage, &name, &order.address.to_string(), contents).map(Some)
}

fn gather(client: &Client, order: &Order, name: &str, bar: &ProgressBar) -> Result<Contents> {
    let Download { piece, url } = first_found(client, &order.address, bar)?;
    match piece.kind {
        Kind::Index => fetch_named(client, order, &piece, &url, bar),
        Kind::Zip | Kind::Gzip | Kind::Tar => {
            restyle(bar, "{spinner} unpacking", None);
            archive::unpack(&piece, &client.inbox, order.address.is_repository())
        }
        Kind::Font => Ok(Contents { font: Some(piece), ..Contents::default() }),
        Kind::Sound(_) => {
            let sound = Sound { name: names::sound_name(name), files: vec![(None, piece)] };
            Ok(Contents { sounds: vec![sound], ..Contents::default() })
        }
        Kind::Page => bail!("that is a web page; give the address that its download link leads to"),
        Kind::Other => bail!("that is no strudel.json, .zip, .tar.gz, sound file or SoundFont"),
    }
}

fn first_found(client: &Client, address: &Address, bar: &ProgressBar) -> Result<Download> {
    restyle(bar, "{spinner} asking the server", None);
    let mut missing = anyhow!("there is nowhere to look for it");
    for url in address.places()? {
        let started = |length: Option<u64>| match length {
            Some(_) => restyle(bar, "fetching {wide_bar} {decimal_bytes}/{decimal_total_bytes}, {eta} left", length),
            None => restyle(bar, "{spinner} fetching {decimal_bytes}", None),
        };
        match client.download(&url, started, |bytes| bar.inc(bytes)) {
            Err(error) if error.is::<NotFound>() => missing = error,
            outcome => return outcome,
        }
    }
    ensure!(!address.is_repository(), "GitHub has no such public repository or branch");
    Err(missing)
}

/// Fetches every file that an index names.
fn fetch_named(client: &Client, order: &Order, index: &Piece, url: &Url, bar: &ProgressBar) -> Result<Contents> {
    let mut contents = Contents::default();
    let text = fs::read(&index.path)?;
    let listed = index::read(&text, &mut contents.left_out)?;
    let partial = Partial::beside(&client.inbox.folder, &text);
    let locate = |sound: Sound<index::Link>| sound.try_map(|link| link.places(url).map(Some));
    let sounds = listed.into_iter().map(locate).collect::<Result<Vec<_>>>()?;
    let mut urls: Vec<_> = sounds.iter().flat_map(|sound| &sound.files).map(|(_, url)| url.clone()).collect();
    urls.sort();
    urls.dedup();

    restyle(bar, "fetching {wide_bar} {pos}/{len} files, {eta} left", Some(urls.len() as u64));
    let (next, outcomes) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some(places) = urls.get(next.fetch_add(1, Ordering::Relaxed)) {
            let url = &places[0];
            let fetch = || client.sound(places).inspect(|piece| partial.keep(url, piece));
            let outcome =
                partial.recall(url, &client.inbox).map_or_else(fetch, Ok).with_context(|| address::shown(url));
            let is_fatal = outcome.as_ref().is_err_and(|error| !order.skips_broken || !error.is::<fetch::Broken>());
            if is_fatal {
                next.store(urls.len(), Ordering::Relaxed);
            }
            outcomes.lock().expect("no worker panics").push((places, outcome));
            bar.inc(1);
        }
    };
    thread::scope(|scope| (0..CONNECTIONS).for_each(|_| _ = scope.spawn(work)));

    let mut outcomes = outcomes.into_inner().expect("no worker panics");
    outcomes.sort_by_key(|(url, _)| *url);
    // What has arrived is kept only if another try could bring the rest.
    let may_mend = |error: &anyhow::Error| error.is::<fetch::Passing>();
    let mut errors = outcomes.iter().filter_map(|(_, outcome)| outcome.as_ref().err());
    if let Some(error) = errors.find(|error| may_mend(error) || client.inbox.is_interrupted()) {
        bail!("{error:#}. The same command will go on from where this one stopped");
    }
    partial.discard();
    let mut pieces = HashMap::new();
    for (url, outcome) in outcomes {
        match outcome {
            Ok(piece) => _ = pieces.insert(url, piece),
            Err(error) if !error.is::<fetch::Broken>() => return Err(error),
            Err(error) if order.skips_broken => contents.left_out.push(format!("{error:#}")),
            Err(error) => bail!("{error:#} (`--skip-broken` adds the rest without it)"),
        }
    }
    for sound in sounds {
        contents.sounds.push(sound.try_map(|url| Ok(pieces.get(&url).cloned()))?);
    }
    contents.sounds.retain(|sound| !sound.files.is_empty());
    Ok(contents)
}

fn restyle(bar: &ProgressBar, template: &str, length: Option<u64>) {
    bar.set_style(ProgressStyle::with_template(template).expect("the template is well formed"));
    bar.reset();
    length.map_or_else(|| bar.unset_length(), |length| bar.set_length(length));
    bar.enable_steady_tick(Duration::from_millis(100));
}
