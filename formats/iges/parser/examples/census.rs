//! Parses every entity of an IGES file and prints how many there are of each type.

use std::collections::BTreeMap;
use std::error::Error;

use iges_parser::File;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: census FILE.igs")?;
    let file = File::parse(std::fs::read(path)?)?;
    let mut counts = BTreeMap::<u32, usize>::new();
    for id in file.ids() {
        file.record(id)?;
        *counts.entry(file.entry(id).kind).or_default() += 1;
    }
    for (kind, count) in counts {
        println!("{kind:5} {count}");
    }
    Ok(())
}
