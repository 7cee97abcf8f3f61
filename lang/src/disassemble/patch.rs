//! A compiled synth or effect as text.

use strd_controls::patch::{Pace, Part, Patch};

/// A line for each step but the numbers, which stand where they are used.
pub fn listing(patch: &Patch) -> String {
    let mut lines = Vec::with_capacity(patch.steps.len());
    let mut names = Vec::<String>::with_capacity(patch.steps.len());
    for (place, (step, pace)) in patch.steps.iter().zip(patch.paces()).enumerate() {
        if let Part::Number(bits) = step.part {
            names.push(f32::from_bits(bits).to_string());
            continue;
        }
        names.push(format!("%{}", lines.len()));
        let inputs = Vec::from_iter(step.inputs.iter().map(|input| names[usize::from(*input)].as_str())).join(" ");
        let pace = match pace {
            _ if patch.looped.contains(&place) => "frame by frame",
            Pace::Once => "once a note",
            Pace::Slow => "slowly",
            Pace::Audio => "in blocks",
        };
        lines.push(format!("{:>5}  {:<17} {inputs:<22} {pace}\n", names[place], name(step.part, patch)));
    }
    let outputs = Vec::from_iter(patch.outputs.iter().map(|output| names[usize::from(*output)].as_str())).join(" ");
    format!("{}{:>5}  {:<17} {outputs}\n", lines.concat(), "", "out")
}

fn name(part: Part, patch: &Patch) -> String {
    let name = match part {
        Part::Setting(place) => return format!("setting {}", patch.settings[usize::from(place)]),
        Part::Recording(place) => return format!("recording {}", patch.recordings[usize::from(place)].0),
        Part::Calculate(calculation) => format!("{calculation:?}"),
        Part::Oscillator(form) => format!("wave {form:?}"),
        Part::Filter(pass) => format!("{pass:?}pass"),
        Part::Noise(colour, _) => format!("{colour:?} noise"),
        Part::Previous(_) => "previous".to_owned(),
        Part::Chance(_) => "chance".to_owned(),
        other => format!("{other:?}").replace('(', " ").replace(')', ""),
    };
    name.to_lowercase()
}
