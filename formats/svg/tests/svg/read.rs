use std::f64::consts::PI;

use fairline_model::{Arguments, DiagnosticKind, Input, Log, Units};

use crate::{at, chains, extent, page, plugin, read, try_read};

fn extents(content: &str) -> Vec<[f64; 4]> {
    chains(content).iter().map(extent).collect()
}

#[test]
fn basic_shapes_have_their_lengths_and_start_where_dashes_do() {
    let cases = [
        (r#"<circle cx="5" cy="6" r="2"/>"#, 4.0 * PI, at(7.0, 6.0)),
        (r#"<ellipse rx="-1" ry="3"/>"#, 6.0 * PI, at(3.0, 0.0)),
        (r#"<rect x="1" y="2" width="50%" height="1in"/>"#, 392.0, at(1.0, 2.0)),
        (r#"<rect width="10" height="8" rx="2"/>"#, 20.0 + 4.0 * PI, at(2.0, 0.0)),
        (r#"<rect x=".1" width=".6" height=".6" rx="9"/>"#, 0.6 * PI, at(0.4, 0.0)),
        (r#"<line x2="3" y2="4"/>"#, 5.0, at(0.0, 0.0)),
        (r#"<polygon points="0,0 3,0 3,4 7"/>"#, 12.0, at(0.0, 0.0)),
        (r#"<polyline points="0,0 3,0 3,4"/>"#, 7.0, at(0.0, 0.0)),
    ];
    for (shape, length, start) in cases {
        let chain = &chains(shape)[0];
        assert!((chain.length() - length).abs() < 1e-7, "{shape}");
        assert_eq!(chain.segments[0].start(), start, "{shape}");
        assert!(chain.segments.iter().all(|segment| segment.reach() > 0.1), "{shape}");
    }
    assert!(chains(r#"<circle/><rect width="-1" height="1"/><path/><path d="M1 1h0M2 2z"/>"#).is_empty());
}

#[test]
fn arcs_follow_their_flags_and_the_rules_for_bad_radii() {
    let arc = |parameters: &str| chains(&format!(r#"<path d="M0 0A{parameters}"/>"#)).remove(0);
    assert_eq!(extent(&arc("5 5 0 0 1 6 0")), [0.0, -1.0, 6.0, 0.0]);
    assert_eq!(extent(&arc("-5 5 0 0 0 6 0")), [0.0, 0.0, 6.0, 1.0]);
    assert_eq!(extent(&arc("5 5 0 1 1 6 0")), [-2.0, -9.0, 8.0, 0.0]);
    assert_eq!(extent(&arc("5 5 0 1 0 6 0")), [-2.0, 0.0, 8.0, 9.0]);
    assert_eq!(extent(&arc("2 1 90 0 1 100 0")), [0.0, -100.0, 100.0, 0.0]);
    assert_eq!(arc("0 5 0 0 1 6 0").segments[0].degree(), 1);
    assert_eq!(arc("5 5 0 1 1 0 0H1").segments.len(), 1);
    let flat = arc("1e7 1e7 0 0 1 1 0").segments[0].frame(0.0);
    assert!((flat.bend.z * 1e7 + 1.0).abs() < 1e-9);
}

#[test]
fn only_a_close_command_closes_a_chain() {
    let found = chains(r#"<path d="M0 0H4V3L0 0M0 0H4V3L0 0ZM0 0H4V3L0 .001Zm.1.1.2.2.1 0-.3-.2z"/>"#);
    let shapes: Vec<_> = found.iter().map(|chain| (chain.closed, chain.segments.len())).collect();
    assert_eq!(shapes, [(false, 3), (true, 3), (true, 4), (true, 3)]);
}

#[test]
fn transforms_come_from_attributes_and_css() {
    let cases = [
        ("", r#"transform="translate(10) scale(2 3)""#, [10.0, 0.0, 18.0, 6.0]),
        ("", r#"transform="rotate(180)" transform-origin="top""#, [196.0, -2.0, 200.0, 0.0]),
        ("", r#"transform="nonsense""#, [0.0, 0.0, 4.0, 2.0]),
        ("", r#"transform="scale(9)" style="transform:rotate(.25turn)""#, [-2.0, 0.0, 0.0, 4.0]),
        (
            "g>.a{transform:translate(10%,1in)} rect{transform:none}",
            r#"class="b a""#,
            [20.0, 96.0, 24.0, 98.0],
        ),
        ("rect{transform:scaleX(2)!important}", r#"style="transform:none""#, [0.0, 0.0, 8.0, 2.0]),
        ("#r{scale:2;translate:1px}", r#"id="r""#, [1.0, 0.0, 9.0, 4.0]),
    ];
    for (sheet, attributes, expected) in cases {
        let content = format!(r#"<g><rect width="4" height="2" {attributes}/></g><style>{sheet}</style>"#);
        assert_eq!(extents(&content), [expected], "{content}");
    }
}

#[test]
fn symbols_and_nested_viewports_fit_their_content() {
    let content = r##"<symbol id="s" viewBox="0 0 10 10"><rect width="10" height="10"/></symbol>
        <use xlink:href="#s" x="5" width="40" height="20"/>
        <svg y="50%" width="40" height="20" viewBox="1 1 2 2" preserveAspectRatio="xMinYMax slice">
        <rect x="1" y="1" width="100%" height="100%"/></svg>"##;
    assert_eq!(extents(content), [[15.0, 0.0, 35.0, 20.0], [0.0, 30.0, 40.0, 70.0]]);
}

#[test]
fn placements_share_a_key_with_their_original() {
    let found = chains(r##"<path id="p" d="M0 0H1M0 1H1"/><use href="#p" x="3"/><path d="M0 0H1"/>"##);
    let keys: Vec<_> = found.iter().map(|chain| chain.instance.map(|instance| instance.key)).collect();
    assert_eq!(keys, [Some(0), Some(1), Some(0), Some(1), None]);
    let placement = found[3].instance.unwrap().placement;
    assert_eq!(placement.transform_point3((1.0, 1.0, 0.0).into()), at(4.0, 1.0));
}

#[test]
fn what_is_not_drawn_is_not_read_but_is_named() {
    let text = page(
        r#"<style>.off{display:none}</style><g class="off"><line x2="1"/></g>
        <g visibility="hidden"><line x2="2"/><line x2="3" visibility="visible"/></g>
        <defs><line x2="4"/></defs><clipPath><line x2="5"/></clipPath><text>a</text>
        <switch><line x2="6" requiredExtensions="x"/><line x2="7"/><line x2="8"/></switch>
        <line xmlns="urn:other" x2="9"/><line x2="10" transform="scale(0)"/>"#,
    );
    let lengths = |chains: &[fairline_model::Chain]| chains.iter().map(|c| c.length()).collect::<Vec<_>>();
    let (document, log) = try_read(&text).unwrap();
    assert_eq!(lengths(&document.chains), [3.0, 7.0]);
    assert_eq!(log.iter().filter(|entry| entry.kind == DiagnosticKind::Skipped).count(), 4);

    let hidden = Arguments::parse(plugin().info().read_parameters, [("hidden", "true")]).unwrap();
    let all = plugin().read(&Input::new("in.svg", text.into_bytes()), &hidden, &mut Log::new()).unwrap();
    assert_eq!(lengths(&all.chains), [1.0, 2.0, 3.0, 7.0]);
}

#[test]
fn units_come_from_the_page_and_its_view_box() {
    let units = |root: &str| read(format!("<svg {root}/>")).units.unwrap();
    assert_eq!(units(r#"width="210mm" height="297mm" viewBox="0 0 210 297""#), Units::MM);
    assert_eq!(units(r#"width="21cm" height="99cm" viewBox="0 0 21000 29700""#).millimetres(), 0.01);
    assert_eq!(units(r#"height="2in" viewBox="0 0 1 144""#).name(), Some("pt"));
    assert_eq!(units(r#"width="50mm" height="50mm""#).name(), Some("px"));
    assert_eq!(units(r#"width="100%" viewBox="0 0 5 5""#).name(), Some("px"));
}

#[test]
fn layers_and_ids_name_the_chains() {
    let document = read(page(
        r#"<g xmlns:i="http://www.inkscape.org/namespaces/inkscape" id="l1" i:label="Cut" i:groupmode="layer">
        <g><g id="empty"/><g id="part"><line id="edge" x2="1"/></g></g></g>"#,
    ));
    let meta = &document.chains[0].meta;
    let names: Vec<_> = document.lineage(meta.group).map(|group| group.name.as_str()).collect();
    assert_eq!((meta.name.as_deref(), names, document.groups.len()), (Some("edge"), vec!["part", "Cut"], 2));
    assert_eq!(document.groups[0].labels["layer"], "Cut");
}

#[test]
fn curves_that_draw_alike_have_one_style() {
    let found = chains(
        r#"<g fill="none" stroke="red"><line x2="1"/><path d="M0 0H2"/><line x2="1" style="stroke:blue"/>
        <line x2="1" opacity=".5"/><path fill="red" d="M0 0H1V1ZM0 0H1V1Z"/></g>"#,
    );
    let mut styles: Vec<_> = found.iter().map(|chain| &chain.meta.labels).collect();
    assert_eq!(styles[0], styles[1]);
    styles.sort();
    styles.dedup();
    assert_eq!(styles.len(), 5);
}

#[test]
fn a_change_that_would_be_unsafe_is_locked_out() {
    let cases = [
        (r#"<path d="M0 0H1 x"/>"#, "error"),
        (r#"<path d="M0 0H1"><animate attributeName="d"/></path>"#, "animated"),
        (r##"<circle id="c" r="1"/><set href="#c" attributeName="r"/>"##, "animated"),
        (r#"<path style='d:path("M0 0H1")'/>"#, "CSS sets"),
        (r#"<style>g circle{fill:red}</style><g><circle r="1"/></g>"#, "CSS rules"),
        (r#"<style>path{fill:red}</style><circle r="1"/>"#, "CSS rules"),
        (r#"<style>[r]{fill:red}</style><circle r="1"/>"#, "CSS rules"),
        (r#"<style>@media print{circle.a{fill:red}}</style><circle r="1"/>"#, "CSS rules"),
        (r#"<style>circle:nth-of-type(1){fill:red}</style><circle r="1"/>"#, "CSS rules"),
        (r#"<g marker-end="url(#m)"><circle r="1"/></g>"#, "gain markers"),
        (r#"<path style="marker:url(#m)" d="M0 0A1 1 0 0 0 2 0"/>"#, "add markers"),
        (r#"<circle r="2ex"/>"#, "viewer"),
        (r#"<circle r="2" style="transform:scale(var(--s))"/>"#, "viewer"),
        (r#"<style>@keyframes grow{to{r:5px}}</style><circle r="1"/>"#, "animated"),
        (r#"<style>.a:hover{d:path("M0 0V1")}</style><path class="a" d="M0 0H1"/>"#, "animated"),
        (r#"<circle id="c" r="1"/><script>c.r.baseVal.value = 2</script>"#, "script"),
        (r##"<circle id="c" r="1"/><filter><feImage href="#c"/></filter>"##, "magnified"),
        (r##"<circle id="c" r="9%"/><svg width="5"><use href="#c"/></svg>"##, "where it is used"),
        (r##"<circle id="c" r="1"/><pattern><use href="#c"/></pattern>"##, "magnified"),
        (
            r##"<circle id="c" r="1"/><mask id="m"><use href="#c"/></mask><g mask="url(#m)" transform="scale(9)"/>"##,
            "magnified",
        ),
        (
            r#"<path xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:original-d="" d="M0 0H1"/>"#,
            "effect",
        ),
    ];
    for (content, reason) in cases {
        assert!(chains(content).iter().all(|c| c.locked.as_ref().is_some_and(|why| why.contains(reason))));
        assert!(!chains(content).is_empty(), "{content}");
    }
    for content in [
        r#"<style>circle,path{fill:red} .circle:hover,a circle,rect{fill:blue}</style><circle r="1"/>"#,
        r#"<style>@keyframes fade{to{opacity:0}}</style><script/><circle r="1"/>"#,
        r#"<circle r="1em" font-size="3"><animate attributeName="opacity"/></circle>"#,
        r##"<circle id="c" r="1"/><clipPath id="m"><use href="#c"/></clipPath><g clip-path="url(#m)"/>"##,
    ] {
        assert_eq!(chains(content)[0].locked, None, "{content}");
    }
}

#[test]
fn a_marker_at_each_node_keeps_the_nodes() {
    let found = chains(
        r##"<path id="p" d="M0 0H1H1H2"/><use href="#p" marker-mid="url(#m)"/>
        <path marker-end="url(#m)" d="M0 0H1H1H2"/>"##,
    );
    let kept: Vec<_> = found.iter().map(|chain| (chain.keep_node_count, chain.segments.len())).collect();
    assert_eq!(kept, [(true, 3), (true, 3), (false, 2)]);
}

#[test]
fn a_sprite_sheet_gives_its_symbols_side_by_side() {
    let symbol = r#"<symbol viewBox="0 0 10 10"><rect width="100%" height="4"/></symbol>"#;
    assert_eq!(extents(&symbol.repeat(2)), [[0.0, 0.0, 10.0, 4.0], [15.0, 0.0, 25.0, 4.0]]);
    assert_eq!(extents(&format!("{symbol}<line x2='1'/>")), [[0.0, 0.0, 1.0, 0.0]]);
}

#[test]
fn a_font_gives_its_glyphs_upright() {
    let document = read(page(r#"<font><glyph unicode=" "/><glyph unicode="L" d="M0 0V7"/></font>"#));
    assert_eq!(document.chains[0].segments[0].end().y, 7.0);
    assert_eq!(document.groups[0].labels["text"], "L");
}
