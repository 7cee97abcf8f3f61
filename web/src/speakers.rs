//! The sound of a live session. These are called on the audio thread, so they use no JSON but for a rare report.

use std::cell::RefCell;

use strd_sound::Frame;
use strd_sound::remote::Receiver;

use crate::{MESSAGE, reply_with};

/// The most frames that are made at once.
const MOST_FRAMES: usize = 1024;

struct Speakers {
    receiver: Receiver,
    frames: Vec<Frame>,
    /// What the microphone has heard during the next frames.
    input: Vec<f32>,
    levels: Vec<f32>,
}

thread_local! {
    static SPEAKERS: RefCell<Option<Speakers>> = const { RefCell::new(None) };
}

/// Before [`strd_sound_start`], nothing is done.
fn with<T: Default>(work: impl FnOnce(&mut Speakers) -> T) -> T {
    SPEAKERS.with_borrow_mut(|speakers| speakers.as_mut().map(work).unwrap_or_default())
}

#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_start(rate: u32) {
    let receiver = Receiver::new(rate.clamp(*strd_scheduler::RATES.start(), *strd_scheduler::RATES.end()));
    SPEAKERS.set(Some(Speakers {
        receiver,
        frames: vec![[0.0; 2]; MOST_FRAMES],
        input: Vec::with_capacity(MOST_FRAMES),
        levels: Vec::new(),
    }));
}

/// Takes in the packet that the host has written as a message.
#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_receive() {
    if let Ok(packet) = MESSAGE.with_borrow(|message| postcard::from_bytes(message)) {
        with(|speakers| speakers.receiver.receive(packet));
    }
}

/// Gives where the host is to write the microphone's samples for the next frames.
#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_input(count: usize) -> *mut f32 {
    with(|Speakers { input, .. }| {
        input.resize(count.min(MOST_FRAMES), 0.0);
        input.as_mut_ptr()
    })
}

/// Makes the next frames, and gives where they lie: left and right samples in turn.
#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_render(count: usize) -> *const f32 {
    with(|Speakers { receiver, frames, input, .. }| {
        receiver.render_hearing(&mut frames[..count.min(MOST_FRAMES)], input);
        input.clear();
        frames.as_flattened().as_ptr()
    })
}

/// As [`Receiver::took`].
#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_took(seconds: f64) {
    with(|speakers| speakers.receiver.took(seconds));
}

#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_hush() {
    with(|speakers| speakers.receiver.hush());
}

/// Gives where [`Receiver::take_levels`] lie.
#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_levels() -> *const f32 {
    with(|Speakers { receiver, levels, .. }| {
        levels.clear();
        levels.extend(receiver.take_levels());
        levels.as_ptr()
    })
}

/// Makes any report the message, as JSON, and gives its length.
#[unsafe(no_mangle)]
pub extern "C" fn strd_sound_report() -> usize {
    with(|speakers| speakers.receiver.report())
        .and_then(|report| serde_json::to_vec(&report).ok())
        .map_or(0, reply_with)
}
