//! A loop from the microphone, on its way into the score's folder of samples.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError};

use strd_runtime::Take;
use strd_session::Update;

use crate::files;

pub struct Taking {
    pub take: Receiver<Take>,
    pub path: PathBuf,
    /// The code that plays it, which is held back until the file is there.
    pub code: Option<Update>,
    pub is_saved: bool,
}

impl Taking {
    /// What there is to tell, once it is over.
    pub fn poll(&mut self) -> Option<Update> {
        let failed = |text: String| Some(Update::Notice { text });
        match self.take.try_recv() {
            Ok(take) => match take.save(&self.path) {
                Ok(()) => self.is_saved = true,
                Err(error) => return failed(format!("{}.", files::unwritable(&self.path, &error))),
            },
            Err(TryRecvError::Disconnected) if !self.is_saved => {
                return failed("The microphone has gone, so nothing was kept.".to_owned());
            }
            Err(_) => {}
        }
        self.code.take_if(|_| self.is_saved)
    }
}
