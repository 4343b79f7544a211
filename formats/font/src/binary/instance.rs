//! Choosing an instance of a variable font.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Result};
use skrifa::Font;
use skrifa::font::variation::{Axis, NamedInstance, Variation};

use super::info::name;
use crate::some_of;

pub(super) struct Instance {
    pub font: Font,
    /// Its style name and axis values, unless it is the font's default.
    pub chosen: Option<(String, Vec<Variation>)>,
}

/// The instance of `font` that the user `wanted`: a name, or values for some axes.
pub(super) fn choose(font: &Font, wanted: Option<&str>, log: &mut Log) -> Result<Instance> {
    let Some(wanted) = wanted else {
        if !font.axes().is_empty() {
            let note =
                Diagnostic::note(DiagnosticKind::Assumed, "read the default instance of a variable font");
            log.push(note.remedy(choices(font)));
        }
        return Ok(Instance { font: font.clone(), chosen: None });
    };
    if font.axes().is_empty() {
        return Err(Diagnostic::error("the font is not variable, so it has no instances")
            .remedy("leave out `--instance`"));
    }
    let plain = |name: &str| name.to_lowercase().replace([' ', '-'], "");
    let (style, variations) = match named(font).find(|(name, _)| plain(name) == plain(wanted)) {
        Some((name, instance)) => (name, instance.variations().collect()),
        None => {
            let variations = wanted.split(',').map(|setting| variation(font, setting));
            let variations: Vec<_> = variations
                .collect::<Result<_, _>>()
                .map_err(|cause| Diagnostic::error(cause).remedy(choices(font)))?;
            let words: Vec<_> = variations.iter().map(|v| format!("{}{}", v.tag, v.value)).collect();
            (words.join(" "), variations)
        }
    };
    let font = font.instance_builder().variations(&variations).build();
    Ok(Instance { font, chosen: Some((style, variations)) })
}

fn named(font: &Font) -> impl Iterator<Item = (String, NamedInstance<'_>)> {
    font.named_instances()
        .iter()
        .filter_map(|instance| Some((name(font, instance.subfamily_name())?, instance)))
}

fn variation(font: &Font, setting: &str) -> Result<Variation, String> {
    let (tag, value) = setting.split_once('=').ok_or_else(|| format!("there is no instance `{setting}`"))?;
    let axis = font.axes().iter().find(|axis| axis.tag().to_string().trim() == tag.trim());
    let axis = axis.ok_or_else(|| format!("there is no axis `{}`", tag.trim()))?;
    let number =
        value.trim().parse().ok().filter(|value| (axis.min_value()..=axis.max_value()).contains(value));
    number
        .map(|value| Variation::new(axis.tag(), value))
        .ok_or_else(|| format!("`{}` cannot be `{value}`", axis.tag()))
}

fn choices(font: &Font) -> String {
    let range = |axis: Axis| format!("{}={}..{}", axis.tag(), axis.min_value(), axis.max_value());
    let axes: Vec<_> = font.axes().iter().map(range).collect();
    let names: Vec<_> = named(font).map(|(name, _)| name).collect();
    let names = if names.is_empty() { String::new() } else { format!(", or one of {}", some_of(&names)) };
    format!("`--instance` takes values within {}{names}", axes.join(","))
}
