//! `props`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use fairline_model::{Document, Meta, Result, Units};
use serde_json::{Value, json};

use super::{Reading, number};
use crate::Selection;
use crate::cli::args::Common;
use crate::cli::session::Session;
use crate::cli::wording::table;
use crate::surfaces::{self, Measures, Moments, Properties};

const EXAMPLES: &str = "Examples:
  fairline props blade.igs --density 4.43g/cm3
  fairline props sections.xsec --json";

/// Measure lengths, areas, volumes and moments
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct PropsArgs {
    /// A file of sections or surfaces; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Mass per volume: 7850kg/m3, 2.7g/cm3, 0.098lb/in3, or a bare number per cubic unit of the file [default: 1]
    #[arg(long, value_name = "DENSITY", value_parser = Density::parse)]
    density: Option<Density>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone)]
struct Density {
    value: f64,
    /// The name of the unit of mass, and the unit of length that it is given per cube of.
    per: Option<(String, Units)>,
}

impl Density {
    fn parse(text: &str) -> Result<Self, String> {
        let advice = || "give a positive density, such as 7850kg/m3, 2.7g/cm3 or 1.5".to_owned();
        let (amount, per) = match text.split_once('/') {
            None => (text, None),
            Some((mass, volume)) => {
                let amount = mass.trim_end_matches(char::is_alphabetic);
                let length = ["^3", "3", "³"].iter().find_map(|cube| volume.strip_suffix(cube)?.parse().ok());
                let length = length.filter(|_| amount.len() < mass.len()).ok_or_else(advice)?;
                (amount, Some((mass[amount.len()..].to_owned(), length)))
            }
        };
        Ok(Self { value: number(amount).ok().filter(|value| *value > 0.0).ok_or_else(advice)?, per })
    }

    fn per_cubic(&self, units: Option<Units>) -> f64 {
        let own = units.unwrap_or(Units::MM).millimetres();
        self.value * self.per.as_ref().map_or(1.0, |(_, per)| (own / per.millimetres()).powi(3))
    }
}

/// A node of the tree of groups.
struct Part {
    name: String,
    kind: &'static str,
    measures: Measures,
    parts: Vec<Part>,
}

pub fn props(args: &PropsArgs, session: Session) -> Result<ExitCode> {
    session.once(&[&args.input], None, |session, record| {
        let mut reading = Reading::default();
        let document = reading.open(session, &args.input, &session.settings.selection, record)?;
        reading.finish(session, None, record);
        let properties =
            surfaces::props(&document, session.settings.tolerance_for(&document), &mut record.log);
        let density = args.density.as_ref().map_or(1.0, |density| density.per_cubic(document.units));
        let mass_units =
            args.density.as_ref().and_then(|density| density.per.as_ref()).map(|(mass, _)| mass.as_str());
        let whole = tree(&document, &properties);
        record.lines.extend(tables(&whole, density));
        let lengths = document.units.map_or("the file's units".into(), |units| units.to_string());
        let masses = mass_units.map_or(String::new(), |name| format!(", masses in {name}"));
        record.lines.push(format!("lengths in {lengths}{masses}; moments are about each centroid"));
        if record.wants_data {
            let units = document.units.map(|units| units.to_string());
            record.add_data(&json!({ "units": units, "density": density, "mass_units": mass_units }));
            record.add_data(&data(&whole, density));
        }
        record.draw(None, document, &session.settings);
        if let Some(subject) = &mut record.subject {
            subject.selection = Selection::default();
            subject.density =
                args.density.as_ref().map(|_| (density, mass_units.unwrap_or_default().to_owned()));
        }
        Ok(())
    })
}

fn tree(document: &Document, properties: &Properties) -> Part {
    let top = document.groups.len();
    let mut held: Vec<Vec<Part>> = (0..=top).map(|_| Vec::new()).collect();
    let mut add = |group: Option<usize>, name: Option<&String>, kind, index: usize, measures| {
        let name = name.cloned().unwrap_or_else(|| format!("{kind} {}", index + 1));
        held[group.map_or(top, |group| group.min(top))].push(Part {
            name,
            kind,
            measures,
            parts: Vec::new(),
        });
    };
    let chains = document.chains.iter().map(|chain| &chain.meta).zip(&properties.chains);
    let sets = document.point_sets.iter().map(|set| &set.meta).zip(&properties.point_sets);
    let curves: [(_, Vec<(&Meta, &Measures)>); 2] =
        [("chain", chains.collect()), ("section", sets.collect())];
    for (kind, curves) in curves {
        for (index, (meta, measures)) in curves.into_iter().enumerate() {
            add(meta.group, meta.name.as_ref(), kind, index, *measures);
        }
    }
    for (index, body) in properties.bodies.iter().enumerate() {
        let name =
            document.surfaces[body.surfaces[0]].meta.name.as_ref().filter(|_| body.surfaces.len() == 1);
        add(
            body.group,
            name,
            if body.measures.open_surfaces == 0 { "solid" } else { "surface" },
            index,
            body.measures,
        );
    }
    let mut inner: Vec<Vec<Part>> = (0..=top).map(|_| Vec::new()).collect();
    let mut parts_of = |group: usize, inner: &mut [Vec<Part>]| -> Vec<Part> {
        held[group].drain(..).chain(inner[group].drain(..).rev()).collect()
    };
    for (index, group) in document.groups.iter().enumerate().rev() {
        let parts = parts_of(index, &mut inner);
        let name = if group.name.is_empty() { format!("group {}", index + 1) } else { group.name.clone() };
        let part = (!parts.is_empty()).then_some(Part {
            name,
            kind: "group",
            measures: properties.groups[index],
            parts,
        });
        inner[group.parent.filter(|parent| *parent < index).unwrap_or(top)].extend(part);
    }
    Part { name: "total".into(), kind: "total", measures: properties.total, parts: parts_of(top, &mut inner) }
}

/// A table of the curves and one of the surfaces, as far as there are any.
fn tables(whole: &Part, density: f64) -> Vec<String> {
    let curve = |m: &Measures| {
        let (length, area) = (m.length.amount(), m.section.amount());
        let rest =
            if area == 0.0 { vec!["open".into(), centroid(&m.length)] } else { spread(&[area], &m.section) };
        (length != 0.0).then(|| [vec![figure(length)], rest].concat())
    };
    let surface = |m: &Measures| {
        let (area, volume) = (m.surface.amount(), m.volume.amount());
        let rest = match volume {
            0.0 => vec!["none: open".into(), "-".into(), centroid(&m.surface)],
            _ => spread(&[volume, volume * density], &(m.volume * density)),
        };
        (area != 0.0).then(|| [vec![figure(area)], rest].concat())
    };
    let mut lines = tabulated(whole, &["curves", "length", "area"], &curve);
    lines.extend(tabulated(whole, &["surfaces", "area", "volume", "mass"], &surface));
    if lines.is_empty() { vec!["there is nothing to measure".into()] } else { lines }
}

fn tabulated(
    whole: &Part,
    headings: &[&str],
    cells: &dyn Fn(&Measures) -> Option<Vec<String>>,
) -> Vec<String> {
    let headings = headings.iter().chain(&["centroid", "Ixx", "Iyy", "Izz"]);
    let mut rows: Vec<Vec<String>> = vec![headings.map(|heading| heading.to_string()).collect()];
    let shown = whole.parts.iter().filter(|part| cells(&part.measures).is_some()).count();
    let mut pending: Vec<_> = whole.parts.iter().rev().map(|part| (part, 0)).collect();
    while let Some((part, depth)) = pending.pop() {
        let name: String = part.name.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        rows.extend(cells(&part.measures).map(|cells| [vec!["  ".repeat(depth) + &name], cells].concat()));
        pending.extend(part.parts.iter().rev().map(|part| (part, depth + 1)));
    }
    rows.extend(
        cells(&whole.measures).filter(|_| shown > 1).map(|cells| [vec![whole.name.clone()], cells].concat()),
    );
    if shown == 0 { Vec::new() } else { [table(&rows), vec![String::new()]].concat() }
}

/// `amounts`, then the centroid and the second moments.
fn spread(amounts: &[f64], moments: &Moments) -> Vec<String> {
    let inertia = moments.inertia().diagonal().to_array().map(figure);
    amounts.iter().copied().map(figure).chain([centroid(moments)]).chain(inertia).collect()
}

/// Rounded to a few millionths of the part's size, so that a centroid at the origin reads as zero.
fn centroid(moments: &Moments) -> String {
    let size = (moments.inertia().diagonal().element_sum() / moments.amount()).abs().sqrt();
    let step = 10.0_f64.powf((1e-6 * size).log10().ceil());
    let rounded =
        |value: f64| figure(if step.is_normal() { (value / step).round() * step } else { value } + 0.0);
    moments.centroid().map_or("-".into(), |point| format!("({})", point.to_array().map(rounded).join(", ")))
}

/// To seven digits.
fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

fn data(part: &Part, density: f64) -> Value {
    let Measures { length, section, surface, volume, .. } = part.measures;
    let placed = |moments: Moments| {
        let principal = moments.principal();
        moments.centroid().map(|centroid| {
            json!({
                "centroid": centroid.to_array(),
                "inertia": moments.inertia().to_cols_array_2d(),
                "principal_moments": principal.map(|(moment, _)| moment),
                "principal_axes": principal.map(|(_, axis)| axis.to_array()),
            })
        })
    };
    let with = |fields: Value, moments: Moments| {
        let mut value = placed(moments)?;
        value.as_object_mut()?.extend(fields.as_object()?.clone());
        Some(value)
    };
    json!({
        "name": part.name,
        "kind": part.kind,
        "curves": with(json!({ "length": length.amount(), "open": part.measures.open_curves }), length),
        "section": with(json!({ "area": section.amount() }), section),
        "surface": with(json!({ "area": surface.amount(), "open": part.measures.open_surfaces }), surface),
        "solid": with(json!({ "volume": volume.amount(), "mass": volume.amount() * density }), volume * density),
        "parts": part.parts.iter().map(|part| data(part, density)).collect::<Vec<_>>(),
    })
}
