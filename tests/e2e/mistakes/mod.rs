//! How mistakes are found, worded and repaired.

mod beginners;
mod drawing;
mod known;
mod lessons;
mod repairs;
mod slips;
mod warnings;
