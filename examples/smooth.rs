//! Smooths one file with the library: `cargo run --example smooth -- samples/swan.svg smooth.svg`.

use fairline::model::{Diagnostic, Log, Result};
use fairline::{Pipeline, Registry, Settings};

fn main() -> Result<()> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, output] = &paths[..] else { return Err(Diagnostic::error("give an input and an output")) };

    let (registry, settings, mut log) = (Registry::builtin(), Settings::default(), Log::new());
    let mut document = registry.read(input, &mut log)?;
    let summary = Pipeline::parse(&registry, ["smooth"])?.run(&mut document, &settings, &mut log)?;
    registry.write(output, &document, &settings, &mut log)?;

    log.iter().for_each(|message| eprintln!("{message}"));
    println!("{} segments, at most {:.3} from the input", summary.segments, summary.deviation);
    Ok(())
}
