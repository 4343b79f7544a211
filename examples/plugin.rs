//! A format and a stage from outside fairline's crates: `cargo run --example plugin`.
//!
//! The format is a turtle's walk, one `TURN DISTANCE` pair on each line. The stage cuts corners off polylines.

use fairline::model::{
    Arguments, Chain, Diagnostic, Document, Format, FormatInfo, Input, Log, Output, Parameter, ParameterKind,
    Place, Point, Recognition, Result, Tolerance, WriteOptions,
};
use fairline::{Context, Pipeline, Registry, Settings, Stage, StageInfo, files};

struct Turtle;

impl Format for Turtle {
    fn info(&self) -> FormatInfo {
        let mut info = FormatInfo::new("turtle", "Turns and distances", &["turtle"], Tolerance::Percent(0.5));
        info.writes = false;
        info
    }

    fn recognise(&self, input: &Input) -> Recognition {
        match input.content.bytes() {
            Ok(bytes) if bytes.starts_with(b"turtle\n") => Recognition::Certain,
            _ => Recognition::No,
        }
    }

    fn read(&self, input: &Input, _: &Arguments, _: &mut Log) -> Result<Document> {
        let (mut points, mut heading) = (vec![Point::ZERO], 0.0_f64);
        for (line, text) in (1..).zip(String::from_utf8_lossy(input.content.bytes()?).lines()).skip(1) {
            let numbers: Option<Vec<f64>> = text.split_whitespace().map(|word| word.parse().ok()).collect();
            let Some(&[turn, distance]) = numbers.as_deref() else {
                return Err(Diagnostic::error("expected a turn and a distance").at(Place { line, column: 1 }));
            };
            heading += turn.to_radians();
            points.push(points[points.len() - 1] + distance * Point::new(heading.cos(), heading.sin(), 0.0));
        }
        let mut document = Document::default();
        document.chains.push(Chain::polyline(&points, false));
        Ok(document)
    }

    fn write(&self, _: &Document, _: &WriteOptions, _: &mut Log) -> Result<Output> {
        Err(Diagnostic::error("a turtle's walk can only be read"))
    }
}

/// Chaikin's corner cutting.
struct Cut;

const ROUNDS: Parameter = Parameter::new("rounds", ParameterKind::Count, "How often to cut").or("1");

impl Stage for Cut {
    fn info(&self) -> StageInfo {
        StageInfo::new("cut", "Cuts the corners off polylines", &[ROUNDS])
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let rounds: usize = context.arguments().get(ROUNDS.name).unwrap_or_default();
        context.each_chain(document, |chain, job| {
            let mut points = chain.flatten(job.tolerance);
            for _ in 0..rounds {
                let cuts = points.windows(2).flat_map(|leg| [0.25, 0.75].map(|t| leg[0].lerp(leg[1], t)));
                points =
                    points.first().copied().into_iter().chain(cuts).chain(points.last().copied()).collect();
            }
            Ok(Some(Chain::polyline(&points, chain.closed).into()))
        });
        Ok(())
    }
}

/// A walk, rounded by the new stage, fitted by a built-in one, and written by a built-in format.
fn walk_as_svg() -> Result<String> {
    let mut registry = Registry::builtin();
    registry.add_format(Turtle);
    registry.add_stage(Cut);

    let (settings, mut log) = (Settings::default(), Log::new());
    let input = Input::new("walk", b"turtle\n0 100\n90 80\n90 60\n-90 50\n".to_vec());
    let mut document = files::decode(registry.recognise(&input)?, input, &Arguments::default(), &mut log)?;
    Pipeline::parse(&registry, ["cut:rounds=5", "fit"])?.run(&mut document, &settings, &mut log)?;

    let options = WriteOptions::new("walk.svg", settings.tolerance_for(&document));
    let output = files::encode(registry.format("svg")?, &document, &options, &mut log)?;
    Ok(String::from_utf8_lossy(output.content.bytes()?).into_owned())
}

fn main() -> Result<()> {
    walk_as_svg().map(|svg| print!("{svg}"))
}

#[test]
fn the_walk_comes_out_as_a_few_cubics() {
    let svg = walk_as_svg().unwrap();
    let path = svg.split(" d=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap();
    assert!((1..16).contains(&path.matches('C').count()), "{svg}");
}
