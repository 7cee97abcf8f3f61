//! A pane's text, as a Yjs document. All merging is that library's.

use std::sync::Arc;

use anyhow::{Result, ensure};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use yrs::updates::decoder::Decode;
use yrs::{Doc, GetString, ReadTxn, StateVector, Text, Transact};

/// The most bytes in a pane, and in the record of its edits.
pub const MOST_TEXT_BYTES: usize = 32 << 10;
pub const MOST_STATE_BYTES: usize = 256 << 10;
/// What the document calls its text.
const NAME: &str = "text";

/// Some edits, or all of them, in Yjs's first encoding.
#[derive(Clone, PartialEq, Eq)]
pub struct Update(Arc<[u8]>);

impl Update {
    /// A new document.
    pub fn of(text: &str) -> Self {
        let document = Doc::new();
        document.get_or_insert_text(NAME).insert(&mut document.transact_mut(), 0, text);
        Self::all_of(&document)
    }

    /// This whole document with more edits. It is worked out on a copy, so a bad edit can spoil nothing.
    pub fn with(&self, edits: &Self) -> Result<Self> {
        let document = self.opened()?;
        document.transact_mut().apply_update(yrs::Update::decode_v1(&edits.0)?)?;
        let length = document.get_or_insert_text(NAME).len(&document.transact()) as usize;
        ensure!(length <= MOST_TEXT_BYTES, "a pane holds at most {} KB", MOST_TEXT_BYTES >> 10);
        let whole = Self::all_of(&document);
        ensure!(whole.0.len() <= MOST_STATE_BYTES, "this pane has had as many edits as it can keep");
        Ok(whole)
    }

    /// The edits that give this whole document another text.
    pub fn change_to(&self, new: &str) -> Result<Self> {
        let document = self.opened()?;
        let text = document.get_or_insert_text(NAME);
        let mut edits = document.transact_mut();
        let old = text.get_string(&edits);
        let kept: usize = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
        text.remove_range(&mut edits, kept as u32, (old.len() - kept) as u32);
        text.insert(&mut edits, kept as u32, &new[kept..]);
        Ok(Self(edits.encode_update_v1().into()))
    }

    fn opened(&self) -> Result<Doc> {
        let document = Doc::new();
        document.transact_mut().apply_update(yrs::Update::decode_v1(&self.0)?)?;
        Ok(document)
    }

    fn all_of(document: &Doc) -> Self {
        Self(document.transact().encode_state_as_update_v1(&StateVector::default()).into())
    }
}

impl Serialize for Update {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Update {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(serde::de::Error::custom)?;
        Ok(Self(bytes.into()))
    }
}
