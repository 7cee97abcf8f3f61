//! The course: lessons as plain files, a judge that compares events, and a tutor that sits at the real prompt.

mod check;
mod course;
mod judge;
mod progress;
mod tutor;

pub use check::check;
pub use course::Course;
pub use tutor::Tutor;
