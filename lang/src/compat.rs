//! Public names of earlier releases.

#[deprecated(note = "renamed to `TypedScore`")]
pub type Session = crate::TypedScore;
