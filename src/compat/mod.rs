//! The public paths of earlier releases. What they name is now in `strd_session`, which new programs should use.

pub mod load;
pub mod report;

pub use strd_session::events;

/// See [`strd_session::help`].
pub mod help {
    pub use strd_session::help::*;

    use super::picture::screen::Screen;

    pub fn answer(question: &str, screen: Screen) -> anyhow::Result<String> {
        strd_session::help::answer(question, screen.into())
    }
}

/// See [`strd_session::picture`].
pub mod picture {
    use strd_session::picture as moved;
    pub use strd_session::picture::{Glimpse, Height, Roll, brief, svg};
    use strd_vm::{Key, Score};

    use self::screen::Screen;

    pub fn text(roll: &Roll, screen: Screen) -> String {
        moved::text(roll, screen.into())
    }

    pub fn timeline(score: &Score, code: &str, focus: &[Key], screen: Screen) -> Vec<String> {
        moved::timeline(score, code, focus, screen.into())
    }

    pub fn small_timeline(score: &Score, code: &str, screen: Screen) -> Vec<String> {
        moved::small_timeline(score, code, screen.into())
    }

    pub fn comparison(scores: &[(&'static str, &Score)], last: i64, screen: Screen) -> Option<Vec<String>> {
        moved::comparison(scores, last, screen.into())
    }

    pub mod screen {
        use strd_session::picture::screen as moved;
        pub use strd_session::picture::screen::{Ink, fit, pad};

        /// A type of its own, since the portable one cannot ask about standard output.
        #[derive(Clone, Copy)]
        pub struct Screen {
            pub width: usize,
            pub has_colour: bool,
        }

        impl From<Screen> for moved::Screen {
            fn from(Screen { width, has_colour }: Screen) -> Self {
                Self { width, has_colour }
            }
        }

        impl Screen {
            pub fn output() -> Self {
                let moved::Screen { width, has_colour } = crate::messages::Reporter::default().screen();
                Self { width, has_colour }
            }

            pub fn paint(self, ink: Ink, text: &str) -> String {
                moved::Screen::from(self).paint(ink, text)
            }

            pub fn paint_code(self, code: &str, picked: Option<strd_lang::Span>) -> String {
                moved::Screen::from(self).paint_code(code, picked)
            }

            pub fn wrap(self, lead: &str, text: &str) -> String {
                moved::Screen::from(self).wrap(lead, text)
            }
        }
    }
}
