use fairline_model::{Chain, Place, Point, Segment, Source};

use crate::*;

const ARCH: &str = "<?xml version='1.0' encoding='UTF-8'?>
<glyph name='arch' format='2'>
\t<anchor x='1' y='2' name='top'/>
\t<outline>
\t\t<contour identifier='c'>
\t\t\t<point x='80.0' y='40' identifier='h'/>
\t\t\t<point x='40' y='80'/>
\t\t\t<point y='80.00' x='0' type='curve' name='top &amp; tail'/> <!-- extreme -->
\t\t\t<point x='0' y='0' type='line' smooth='yes'/>
\t\t\t<point x='80' y='0' type='line' identifier='n'></point>
\t\t</contour>
\t\t<component base='dot' xOffset='5'/>
\t\t<contour><point x='7' y='7' type='move' name='old anchor'/></contour>
\t</outline>
</glyph>
";

fn font() -> Files {
    ufo(&[("arch", ARCH), ("dot", &glif("0,0 9,0 9,9 0,9"))])
}

fn open(files: Files) -> Result<Document> {
    read("ufo", &Input::new("a.ufo/", files), &[], &mut Log::new())
}

fn save(document: &Document, log: &mut Log) -> Content {
    write("ufo", "b.ufo", document, log).unwrap().content
}

#[test]
fn an_unchanged_font_gives_the_same_bytes() {
    assert_eq!(files(&save(&open(font()).unwrap(), &mut Log::new())), &font());
}

#[test]
fn a_change_touches_only_its_own_points_and_the_smooth_flags() {
    let expected = ARCH
        .replace("x='80.0' y='40'", "x='80.0' y='20'")
        .replace(
            "<point x='40' y='80'/>",
            "<point x=\"70\" y=\"40\"/>\n\t\t\t<point x=\"55\" y=\"55\" type=\"curve\" smooth=\"yes\"/>\n\t\t\t\
             <point x=\"40\" y=\"70\"/>\n\t\t\t<point x='20' y='80'/>",
        )
        .replace(" smooth='yes'", "");
    // The list still starts with the two handles before its first node.
    let mut lines: Vec<_> = expected.lines().collect();
    lines[5..13].rotate_left(3);
    let expected = lines.join("\n") + "\n";
    for newline in ["\n", "\r\n"] {
        let mut source = font();
        source.insert("glyphs/arch.glif".into(), ARCH.replace('\n', newline).into());
        let mut document = open(source.clone()).unwrap();
        split_segment(&mut document, 0, 2);
        let saved = save(&document, &mut Log::new());
        assert_eq!(text(&saved, "glyphs/arch.glif"), expected.replace('\n', newline));
        assert_eq!(files(&saved).iter().filter(|(path, bytes)| source[*path] != **bytes).count(), 1);
        assert_eq!(open(files(&saved).clone()).unwrap().chains, document.chains);
    }
}

#[test]
fn contours_and_glyphs_come_and_go() {
    let mut document = open(font()).unwrap();
    let mut triangle = Chain::polyline(&[Point::ZERO, Point::X, Point::Y], true);
    triangle.meta.group = Some(1);
    document.chains[0] = triangle.clone();
    triangle.meta.group = Some(document.add_group("<new>", None));
    document.chains.push(triangle.clone());
    let mut log = Log::new();
    let saved = save(&document, &mut log);
    assert!(says(&log, "identifier are gone from `arch`"));
    assert!(
        text(&saved, "glyphs/arch.glif")
            .contains("<outline>\n\t\t<component base='dot' xOffset='5'/>\n\t\t<contour><")
    );
    let again = open(files(&saved).clone()).unwrap();
    let names = again.chains.iter().map(|chain| again.groups[chain.meta.group.unwrap()].name.as_str());
    assert_eq!(names.collect::<Vec<_>>(), ["dot", "dot", "<new>"]);
    assert!(again.chains[1..].iter().all(|chain| chain.segments == triangle.segments));
}

#[test]
fn stale_hints_are_reported() {
    let hinted = ARCH.replace(
        "</glyph>",
        "<lib><dict><key>public.truetype.instructions</key><dict/></dict></lib></glyph>",
    );
    let (mut document, mut log) = (open(ufo(&[("arch", &hinted)])).unwrap(), Log::new());
    split_segment(&mut document, 0, 2);
    save(&document, &mut log);
    assert!(says(&log, "the hints of `arch`"));
}

#[test]
fn another_layer_is_read_and_patched_on_request() {
    let mut source = font();
    let pair =
        |name, directory| format!("<array><string>{name}</string><string>{directory}</string></array>");
    let layers = format!("<array>{}{}</array>", pair("front", "glyphs"), pair("sketch", "glyphs.sketch"));
    source.insert("layercontents.plist".into(), plist(&layers));
    let sketch = ufo(&[("arch", ARCH)]).into_iter();
    source.extend(sketch.filter_map(|(path, bytes)| {
        Some((format!("glyphs.sketch/{}", path.strip_prefix("glyphs/")?), bytes))
    }));
    let (input, mut log) = (Input::new("a.ufo", source), Log::new());
    let mut document = read("ufo", &input, &[("layer", "sketch")], &mut log).unwrap();
    assert!(says(&log, "not read: `front`") && says(&log, "not there: `dot`"));
    split_segment(&mut document, 0, 2);
    let saved = save(&document, &mut log);
    assert!(text(&saved, "glyphs/arch.glif") == ARCH && text(&saved, "glyphs.sketch/arch.glif") != ARCH);
    let error = read("ufo", &input, &[("layer", "back")], &mut log).unwrap_err();
    assert_eq!(error.remedy.as_deref(), Some("the layers are `front`, `sketch`"));
}

#[test]
fn the_tolerance_is_a_thousandth_of_the_em() {
    let mut source = font();
    source
        .insert("fontinfo.plist".into(), plist("<dict><key>unitsPerEm</key><integer>2000</integer></dict>"));
    assert_eq!(open(source).unwrap().default_tolerance, Some(Tolerance::Absolute(2.0)));
}

#[test]
fn a_fault_is_named_with_its_file_and_line() {
    for (from, to, line, cause) in [
        ("x='40'", "x='4o'", 7, "`x` is `4o`"),
        ("x='40'", "x='NaN'", 7, "not a number"),
        ("x='40'", "", 7, "`point` has no `x`"),
        ("type='curve'", "type='line'", 8, "follows an off-curve point"),
        ("type='curve'", "type='spiro'", 8, "not a type of point"),
        ("</outline>", "</outlin>", 14, "XML is damaged"),
        ("<glyph ", "<!DOCTYPE g [<!ENTITY a 'b'>]><glyph ", 2, "entity declarations"),
    ] {
        let error = open(ufo(&[("arch", &ARCH.replace(from, to))])).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
        assert_eq!(
            (error.file.as_deref(), error.place.map(|Place { line, .. }| line)),
            (Some("a.ufo/glyphs/arch.glif"), Some(line))
        );
    }
}

#[test]
fn a_missing_or_truncated_file_is_an_error() {
    for (path, bytes) in font().into_iter().filter(|(path, _)| !path.starts_with("data")) {
        let mut source = font();
        source.remove(&path);
        assert!(open(source.clone()).unwrap_err().to_string().contains(&path));
        for length in 0..bytes.trim_ascii_end().len() {
            source.insert(path.clone(), bytes[..length].into());
            assert_eq!(open(source.clone()).unwrap_err().file, Some(format!("a.ufo/{path}")));
        }
    }
}

#[test]
fn a_drawing_gives_a_glyph_for_each_named_group_within_its_layer() {
    let mut document = Document::default();
    let layer = document.add_group("Layer 1", None);
    for (name, x) in [("eacute", 10.0), ("logo \"&\"", 40.0)] {
        let points = [(x, 5.0), (x + 10.0, 5.0), (x + 10.0, 15.0)].map(|(x, y)| Point::new(x, y, 0.0));
        let arc = Segment::new(&points, Some(&[1.0, 0.5_f64.sqrt(), 1.0])).unwrap();
        let mut chain = Chain::new(vec![arc, Segment::line(points[2], points[0])], true);
        chain.meta.group = Some(document.add_group(name, Some(layer)));
        document.chains.push(chain);
    }
    document.source = Some(Source::new("another format's"));
    let mut options = WriteOptions::new("icons.ufo", Tolerance::Absolute(1e-4));
    let made = |options: &WriteOptions| {
        open(files(&format("ufo").write(&document, options, &mut Log::new()).unwrap().content).clone())
            .unwrap()
    };
    let font = made(&options);
    assert_eq!(
        font.groups.iter().map(|group| group.name.as_str()).collect::<Vec<_>>(),
        ["eacute", "logo \"&\""]
    );
    assert_eq!(font.groups[0].labels["text"], "é");
    assert!(
        fairline_model::measure::deviation(&font.chains[1].segments, &document.chains[1].segments, 1e-6)
            < 1e-4
    );

    options.arguments =
        Arguments::parse(format("ufo").info().write_parameters, [("glyph-height", "700")]).unwrap();
    let bounds = made(&options).chains[1].bounds();
    assert_eq!((bounds.min, bounds.max), (Point::new(50., 0., 0.), Point::new(750., 700., 0.)));
}
