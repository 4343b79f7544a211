use fairline_model::DiagnosticKind;
use fairline_model::limits::MAX_NESTING;

use crate::{TOLERANCE, page, read, try_read, write_as};

fn assert_refused(text: &(impl AsRef<[u8]> + ?Sized), cause: &str) {
    let error = try_read(text).unwrap_err();
    assert!(error.kind == DiagnosticKind::Limit && error.cause.contains(cause), "{error}");
}

fn nested(depth: usize, content: &str) -> String {
    format!("{}{content}{}", "<g>".repeat(depth), "</g>".repeat(depth))
}

/// `count` levels, each of which `level` makes from its own number and that of the level below.
fn levels(count: usize, level: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|i| level(i, i - 1)).collect()
}

#[test]
fn nesting_is_read_up_to_the_limit() {
    assert_eq!(read(page(&nested(MAX_NESTING - 1, "<line x2='1'/>"))).chains.len(), 1);
    assert_refused(&page(&nested(100_000, "")), "nested");
    let links = levels(1000, |i, below| format!("<use id='u{i}' href='#u{below}'/>"));
    assert_refused(&page(&format!("<line id='u0'/>{links}")), "nested");
}

#[test]
fn use_that_multiplies_is_refused_even_if_it_draws_nothing() {
    let groups =
        levels(60, |i, below| format!("<g id='g{i}'>{}</g>", format!("<use href='#g{below}'/>").repeat(2)));
    assert_refused(&page(&format!("<defs><g id='g0'/>{groups}</defs><use href='#g60'/>")), "<use>");
    let long = format!("<path id='p' d='M0 0{}'/>", "h1".repeat(10_000));
    assert_refused(&page(&(long + &"<use href='#p'/>".repeat(1000))), "<use>");
}

#[test]
fn cycles_of_use_draw_nothing_and_the_rest_is_read() {
    let all = levels(40, |i, _| format!("<use href='#g{i}'/>"));
    let knot = levels(40, |i, _| format!("<g id='g{i}'><line x2='1'/>{all}</g>"));
    let (document, log) = try_read(page(&format!("{knot}<use id='u' href='#u'/><use href='#g1'/>"))).unwrap();
    assert_eq!((document.chains.len(), log.len()), (41, 1));
}

#[test]
fn entities_that_multiply_or_recur_are_refused() {
    let file = |entities: &str, content: &str| format!("<!DOCTYPE svg [{entities}]>{}", page(content));
    let tenfold = levels(9, |i, below| format!("<!ENTITY e{i} '{}'>", format!("&e{below};").repeat(10)));
    assert_refused(&file(&format!("<!ENTITY e0 'x'>{tenfold}"), "&e9;"), "entities");
    assert_refused(
        &file(&format!("<!ENTITY e '{}'>", "x".repeat(50_000)), &"&e;".repeat(50_000)),
        "entities",
    );
    assert_refused(&file("<!ENTITY a '&b;'><!ENTITY b '&a;'>", "&a;"), "entities");
}

#[test]
fn work_that_grows_faster_than_the_file_is_refused() {
    let sheet = format!("<style>a {} line{{display:none}}</style>", "g ".repeat(30));
    assert_refused(&page(&(sheet + &nested(100, "<line/>"))), "style sheet");
    let sheet = format!("<style>g{{{}}}</style>", "scale:1;".repeat(20_000));
    assert_refused(&page(&(sheet + &"<g/>".repeat(20_000))), "style sheet");
    assert_refused(&page(&format!("<g {}/>", levels(5000, |i, _| format!("a{i}='>' ")))), "attributes");
}

#[test]
fn a_small_file_that_unpacks_to_a_huge_one_is_refused() {
    let member = write_as(&read(page(&" ".repeat(1 << 20))), "out.svgz", TOLERANCE).0;
    assert_refused(&member.repeat(20), "unpacks");
}
