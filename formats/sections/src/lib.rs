//! The section text plugin of fairline: airfoils, blade stacks and tables of points.
//!
//! The reader finds the layout from the content and gives ordered point sets. Where a file could be read in
//! more than one way, it logs the reading that it took and the option that takes another. The writer samples
//! curves; given a document that came from section text, it rewrites only the rows of the sections that changed.

mod read;
mod scan;
mod section;
mod settings;
mod shape;
mod write;

use fairline_model::{
    Arguments, Diagnostic, DiagnosticKind, Document, Format, FormatInfo, Input, Log, Output, Recognition,
    Result, Source, Tolerance, WriteOptions, text,
};
use scan::Sheet;
use settings::{Layout, READ_PARAMETERS, Settings, WRITE_PARAMETERS};
use write::Target;

/// How much of a file is searched for rows: more than any instrument's preamble.
const SNIFFED_BYTES: usize = 32 << 10;
const EXTENSIONS: &[&str] = &[
    "xsec", "dat", "txt", "csv", "tsv", "xyz", "pts", "crv", "curve", "ibl", "sldcrv", "af", "wgs", "geo",
    "gf", "prr", "prw", "ban", "whl",
];

/// The formats of this crate, for a registry: `sections`, which stands for every layout, and then one for each
/// layout that can be asked for by name.
pub fn formats() -> Vec<Box<dyn Format>> {
    let format = |name, summary, extensions, target| -> Box<dyn Format> {
        let mut info = FormatInfo::new(name, summary, extensions, Tolerance::Percent(0.01));
        (info.read_parameters, info.write_parameters) = (READ_PARAMETERS, WRITE_PARAMETERS);
        Box::new(Sections { info, target })
    };
    vec![
        format(
            "sections",
            "Points as text: airfoils, blade and hull stacks, tables, instrument files",
            EXTENSIONS,
            None,
        ),
        format("xsec", "Sections with names, stations and breaks", &["xsec"], Some(Target::Xsec)),
        format(
            "selig",
            "An airfoil from the trailing edge, over the top and back",
            &["dat"],
            Some(Target::Selig),
        ),
        format("lednicer", "An airfoil as two sides from the nose", &["dat"], Some(Target::Lednicer)),
        format("csv", "Points with commas between named columns", &["csv"], Some(Target::Csv(','))),
        format(
            "table",
            "Points as bare rows, with a blank line between sections",
            &["txt"],
            Some(Target::Table),
        ),
        format("turbogrid", "Blade profiles for TurboGrid", &["crv", "curve"], Some(Target::TurboGrid)),
        format("ibl", "Datum curves for Creo", &["ibl"], Some(Target::Ibl)),
        format("sldcrv", "A curve through points for SolidWorks", &["sldcrv"], Some(Target::Sldcrv)),
    ]
}

struct Sections {
    info: FormatInfo,
    /// The layout that this format stands for, if it is only one.
    target: Option<Target>,
}

/// The file that a document was read from. The writer reads it again rather than keep a second copy of the points.
struct Original {
    input: Input,
    settings: Settings,
}

/// Text may hold a stray control character, and padding at its end; one in twenty is something else.
fn is_binary(head: &str) -> bool {
    let head = head.trim_end_matches(['\0', '\u{1A}']);
    let controls = head.bytes().filter(|byte| *byte < b' ' && !byte.is_ascii_whitespace()).count();
    controls > 1 && 20 * controls > head.len()
}

impl Format for Sections {
    fn info(&self) -> FormatInfo {
        self.info.clone()
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let (Ok(bytes), None) = (input.content.bytes(), self.target) else { return Recognition::No };
        let head = text::head(bytes, SNIFFED_BYTES);

        let is_text = !is_binary(&head) && !head.trim_start().starts_with('<');
        if EXTENSIONS.contains(&&*settings::extension(&input.name))
            || is_text && Sheet::new(&head, None).is_ok_and(|sheet| read::has_rows(&sheet))
        {
            Recognition::Possible
        } else {
            Recognition::No
        }
    }

    fn read(&self, input: &Input, arguments: &Arguments, log: &mut Log) -> Result<Document> {
        let mut settings = Settings::new(&input.name, arguments);
        match self.target {
            Some(Target::Xsec) => settings.extension = "xsec".into(),
            Some(Target::Sldcrv) => settings.extension = "sldcrv".into(),
            Some(Target::Lednicer) => settings.layout = settings.layout.or(Some(Layout::Lednicer)),
            Some(Target::Ibl) => settings.layout = settings.layout.or(Some(Layout::Ibl)),
            _ => {}
        }
        let decoded = text::decode(input.content.bytes()?, settings.encoding.as_deref())?;
        if is_binary(&text::head(input.content.bytes()?, SNIFFED_BYTES)) && settings.encoding.is_none() {
            return Err(Diagnostic::error("this is binary data, not text")
                .remedy("export the points as text or CSV; --encoding names an unusual encoding"));
        }
        let reading = read::read(&Sheet::new(&decoded.text, settings.decimal_comma)?, &settings, log)?;

        let mut document = Document::default();
        document.units = reading.units;
        for name in reading.groups {
            document.add_group(name, None);
        }
        for (origin, mut section) in reading.sections.into_iter().enumerate() {
            section.set.meta.origins.push(origin);
            document.point_sets.push(section.set);
        }
        let mut names = document.point_sets.iter().filter_map(|set| set.meta.name.as_deref());
        if decoded.guessed && names.any(|name| !name.is_ascii()) {
            let cause = format!("the text is not UTF-8, and names were read as {}", decoded.encoding());
            log.push(
                Diagnostic::note(DiagnosticKind::Assumed, cause).remedy("--encoding names another code page"),
            );
        }
        document.source = Some(Source::new(Original { input: input.clone(), settings }));
        Ok(document)
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        write::write(document, self.target, options, log)
    }
}
