//! The packs that can be fetched by a short name.

use serde::Serialize;

/// A well-known pack of samples. Nothing of it comes with strd.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct KnownPack {
    /// As `strd sounds add` takes it.
    pub name: &'static str,
    /// A few words on what it holds.
    pub about: &'static str,
    /// Where it is fetched from.
    pub address: &'static str,
    /// The size of its sound files. There is none for a pack that runs to gigabytes.
    pub megabytes: Option<u32>,
    /// As its makers give it, if they give one.
    pub licence: Option<&'static str>,
}

pub(super) const DIRT: KnownPack = KnownPack {
    name: "dirt-samples",
    about: "the samples that Tidal plays by default",
    address: "github:tidalcycles/Dirt-Samples",
    megabytes: Some(222),
    licence: None,
};

pub(super) const UZU: KnownPack = KnownPack {
    name: "uzu-drumkit",
    about: "the drums that Strudel plays by default",
    address: "github:tidalcycles/uzu-drumkit",
    megabytes: Some(3),
    licence: Some("Unlicense, though `brk` is someone else's recording"),
};

pub(super) const MACHINES: KnownPack = KnownPack {
    name: "drum-machines",
    about: "the 71 banks of tidal-drum-machines",
    address: "https://raw.githubusercontent.com/felixroos/dough-samples/main/tidal-drum-machines.json",
    megabytes: Some(187),
    licence: None,
};

const PIANO: KnownPack = KnownPack {
    name: "piano",
    about: "Strudel's piano, the Salamander grand",
    address: "https://raw.githubusercontent.com/felixroos/dough-samples/main/piano.json",
    megabytes: Some(6),
    licence: Some("CC BY 3.0, by Alexander Holm"),
};

pub(super) const VCSL: KnownPack = KnownPack {
    name: "vcsl",
    about: "Versilian's acoustic instruments and percussion",
    address: "https://raw.githubusercontent.com/felixroos/dough-samples/main/vcsl.json",
    megabytes: None,
    licence: Some("CC0"),
};

pub(super) const MRIDANGAM: KnownPack = KnownPack {
    name: "mridangam",
    about: "the strokes of a South Indian drum",
    address: "github:yaxu/mrid",
    megabytes: Some(40),
    licence: Some("CC BY-SA, by Arthur Carabott"),
};

const FISCHER: KnownPack = KnownPack {
    name: "fischer-808",
    about: "Michael Fischer's recordings of a TR-808",
    address: "github:tidalcycles/sounds-tr808-fischer",
    megabytes: Some(13),
    licence: Some("CC0"),
};

impl KnownPack {
    /// Every one, the most used first.
    pub const ALL: [Self; 7] = [DIRT, UZU, MACHINES, PIANO, VCSL, MRIDANGAM, FISCHER];

    /// The pack with this name, in any case. The start of a name will do, if it is a whole word: `dirt`, `uzu`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let name = name.strip_prefix("tidal-").unwrap_or(&name);
        Self::ALL.into_iter().find(|pack| pack.name == name || pack.name.split('-').next() == Some(name))
    }

    /// What someone should know before fetching it: `3 MB; licence: CC0`.
    pub fn terms(&self) -> String {
        let size = self.megabytes.map_or("gigabytes".to_owned(), |size| format!("{size} MB"));
        match self.licence {
            Some(licence) => format!("{size}; licence: {licence}"),
            None => format!("{size}; no licence is known"),
        }
    }
}
