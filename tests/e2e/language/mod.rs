//! What scores mean: their events, statements and limits.

mod conformance;
mod departures;
mod exactness;
mod generators;
mod harmony;
mod isolation;
mod limits;
mod sections;
mod statements;
