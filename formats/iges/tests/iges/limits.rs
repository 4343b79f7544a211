//! Small files that would take all time or memory.

use crate::support::*;

/// A line, and `levels` entities that `wrap` makes from the pointer to the one before.
fn tower(levels: usize, wrap: impl Fn(usize) -> Vec<Item>) -> Vec<Item> {
    let mut items = vec![line(0., 0., 1., 1.)];
    for _ in 0..levels {
        items.extend(wrap(2 * items.len() - 1));
    }
    items
}

#[test]
fn cycles_are_refused() {
    assert!(refusal(&file(&[item("102,1,3;"), item("102,1,1;")])).contains("cycle"));
    assert!(refusal(&file(&[item("308,0,1Ha,1,3;"), item("408,1;")])).contains("cycle"));
    assert!(refusal(&file(&[Item { form: 7, ..item("402,1,1;") }])).contains("cycle"));
    let turn = |transform| Item { transform, ..item("124,1,0,0,0,0,1,0,0,0,0,1,0;") };
    assert!(
        refusal(&file(&[turn(3), turn(1), Item { transform: 1, ..line(0., 0., 1., 1.) }])).contains("cycle")
    );
}

#[test]
fn nesting_is_limited() {
    let nested = |levels| file(&tower(levels, |below| vec![item(format!("102,1,{below};"))]));
    assert_eq!(read(&nested(256)).chains.len(), 1);
    assert!(refusal(&nested(257)).contains("nest more than 256 deep"));
}

#[test]
fn doubling_is_refused() {
    let composites = tower(60, |below| vec![item(format!("102,2,{below},{below};"))]);
    assert!(refusal(&file(&composites)).contains("listed several times"));
    let instances = tower(60, |below| {
        vec![item(format!("308,0,1Ha,2,{below},{below};")), item(format!("408,{};", below + 2))]
    });
    assert!(refusal(&file(&instances)).contains("instances would add more than"));
    let array = [item("308,0,1Ha,0;"), item("412,1,1,0,0,0,2000000000,2000000000,1,1,0,0,0;")];
    assert!(refusal(&file(&array)).contains("instances would add more than"));
}

#[test]
fn declared_counts_must_fit_their_record() {
    for text in
        ["126,2000000000,3,0,0,1,0,0;", "106,2,2000000000,0;", "112,3,2,3,2000000000,0;", "102,999999,1;"]
    {
        assert!(refusal(&file(&[item(text)])).contains("more than it has room for"), "{text}");
    }
}

#[test]
fn degrees_and_coordinates_are_limited() {
    let counting = |count: usize| (0..count).map(|i| format!("{i},")).collect::<String>();
    let curve = format!("126,65,65,0,0,1,0,{}{}0,0;", counting(132), "1,".repeat(4 * 66));
    assert!(refusal(&file(&[item(curve)])).contains("the degree is 65"));
    let sheet = format!("128,99,99,60,60,0,0,1,0,0,{0}{0}{1}0,0;", counting(161), "1,".repeat(40_000));
    assert!(refusal(&file(&[item(sheet)])).contains("Bezier control points"));
    assert!(refusal(&file(&[item("110,0,0,0,1E31,0,0;")])).contains("beyond 1e30"));
}
