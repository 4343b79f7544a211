//! What every target asks of its format. A panic is a finding.

use fairline_model::{
    Arguments, Chain, DiagnosticKind, Document, Format, Input, Log, Output, Result, Segment, Vector,
    WriteOptions,
};

/// Reads `bytes` as a file called `name`. Any input may be refused; one that is read must come back unchanged,
/// and must still be readable after a change to one curve, both patched and as a new file.
pub fn exercise(format: &dyn Format, name: &str, bytes: &[u8]) {
    let input = Input::new(name, bytes.to_vec());
    format.recognise(&input);
    let Ok(mut document) = read(format, &input) else { return };
    let controls = document.chains.iter().flat_map(|chain| &chain.segments).flat_map(Segment::points);
    let measured = document.point_sets.iter().flat_map(|set| &set.points);
    assert!(controls.chain(measured).all(|point| point.is_finite()), "a coordinate is not finite");

    let unchanged = write(format, name, &document).expect("what was read must be writable");
    assert!(unchanged.content == input.content, "an unchanged document gave other bytes");

    if change_one_curve(&mut document, bytes.len()) {
        write_and_read(format, name, &document, "patched");
    }
    document.source = None;
    write_and_read(format, name, &document, "new");
}

fn write_and_read(format: &dyn Format, name: &str, document: &Document, kind: &str) {
    if let Ok(written) = write(format, name, document)
        && let Err(error) = read(format, &Input::new(name, written.content))
    {
        // Section text has no grammar to break: a changed table may rightly be refused for its new shape.
        let may_refuse = format.info().name == "sections" || error.kind == DiagnosticKind::Limit;
        assert!(may_refuse, "the {kind} file cannot be read: {error}");
    }
}

fn read(format: &dyn Format, input: &Input) -> Result<Document> {
    format.read(input, &Arguments::parse(format.info().read_parameters, [])?, &mut Log::new())
}

fn write(format: &dyn Format, name: &str, document: &Document) -> Result<Output> {
    let mut options = WriteOptions::new(name, format.info().tolerance);
    options.arguments = Arguments::parse(format.info().write_parameters, [])?;
    format.write(document, &options, &mut Log::new())
}

/// Turns a point set into a chain, or takes a chain that a stage might change, and bends one of its segments.
fn change_one_curve(document: &mut Document, choice: usize) -> bool {
    if !document.point_sets.is_empty() {
        let set = document.point_sets.remove(choice % document.point_sets.len());
        let mut chain = Chain::polyline(&set.points, set.closed);
        chain.meta = set.meta;
        document.chains.insert(0, chain);
    }
    let is_free = |chain: &&mut Chain| chain.locked.is_none() && !chain.segments.is_empty();
    let mut chains: Vec<_> = document.chains.iter_mut().filter(is_free).collect();
    let Some(chain) = choice.checked_rem(chains.len()).map(|index| &mut chains[index]) else { return false };
    let index = choice / 2 % chain.segments.len();
    let (start, end) = (chain.segments[index].start(), chain.segments[index].end());
    let aside = (end - start).cross(Vector::Z) / 8.0;
    chain.segments[index] =
        Segment::cubic([start, start.lerp(end, 0.25) + aside, start.lerp(end, 0.75), end]);
    chain.spans = None;
    true
}
