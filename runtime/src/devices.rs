//! Lists the system's sound outputs, and finds the one that is asked for.

use cpal::traits::{DeviceTrait, HostTrait};

/// A sound output, as the system names it.
#[derive(Clone, Debug)]
pub struct DeviceName {
    /// It stays the same while other devices come and go.
    pub id: String,
    pub description: String,
    pub is_default: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum DeviceError {
    #[error("no sound device is called `{0}`. `strd devices` lists them")]
    Unknown(String),
    #[error("`{wanted}` fits {fits}. Give more of the name, or its number from `strd devices`")]
    Ambiguous { wanted: String, fits: String },
}

/// Every output, without opening any. Their numbers count from 1.
pub fn devices() -> Vec<DeviceName> {
    outputs().into_iter().map(|(_, name)| name).collect()
}

/// The output with this number or name, or the only one that has it in its name.
pub fn find_device(wanted: &str) -> Result<DeviceName, DeviceError> {
    choose(devices(), wanted)
}

fn choose(all: Vec<DeviceName>, wanted: &str) -> Result<DeviceName, DeviceError> {
    let unknown = || DeviceError::Unknown(wanted.to_owned());
    if let Ok(number) = wanted.parse::<usize>() {
        return number.checked_sub(1).and_then(|index| all.into_iter().nth(index)).ok_or_else(unknown);
    }
    let lower = wanted.to_lowercase();
    let fitting = |fits: &dyn Fn(&str) -> bool| -> Vec<_> {
        all.iter().filter(|each| fits(&each.id.to_lowercase()) || fits(&each.description.to_lowercase())).collect()
    };
    let exact = fitting(&|name| name == lower);
    match &(if exact.is_empty() { fitting(&|name| name.contains(&lower)) } else { exact })[..] {
        [] => Err(unknown()),
        [only] => Ok((*only).clone()),
        several => {
            let ids: Vec<_> = several.iter().map(|each| format!("`{}`", each.id)).collect();
            Err(DeviceError::Ambiguous { wanted: wanted.to_owned(), fits: ids.join(", ") })
        }
    }
}

/// The output with this id, or the default one. Never another from the list, which holds plugins that swallow sound.
pub(crate) fn output(id: Option<&str>) -> Option<cpal::Device> {
    quieten_alsa();
    match id {
        Some(id) => outputs().into_iter().find(|(_, name)| name.id == id).map(|(device, _)| device),
        None => cpal::default_host().default_output_device(),
    }
}

fn outputs() -> Vec<(cpal::Device, DeviceName)> {
    quieten_alsa();
    let host = cpal::default_host();
    let default = host.default_output_device().and_then(|device| device.id().ok());
    let named = |device: cpal::Device| {
        let (id, description) = (device.id().ok()?, device.description().ok()?.name().to_owned());
        Some((device, DeviceName { id: id.id().to_owned(), description, is_default: Some(id) == default }))
    };
    host.output_devices().into_iter().flatten().filter_map(named).collect()
}

/// Sends this thread's ALSA messages to a buffer. They would fill the terminal with lines about its configuration.
pub(crate) fn quieten_alsa() {
    #[cfg(target_os = "linux")]
    drop(alsa::Output::local_error_handler());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_a_whole_name_or_a_telling_part_chooses() {
        let name = |(id, text): (&str, &str)| DeviceName { id: id.into(), description: text.into(), is_default: false };
        let all = [("hw:0", "USB Audio"), ("plughw:0", "USB Audio, converted"), ("hdmi", "Screen")].map(name);
        let chosen = |wanted| choose(all.to_vec(), wanted).ok().map(|device| device.id);
        assert_eq!(["2", "HW:0", "scr"].map(chosen), ["plughw:0", "hw:0", "hdmi"].map(|id| Some(id.to_owned())));
        assert_eq!(["0", "4", "usb", "horn"].map(chosen), [None, None, None, None]);
    }
}
