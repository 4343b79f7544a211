//! `heal` through the command.

mod common;

use common::{Run, Scratch};
use fairline::model::arc::EllipticArc;
use fairline::model::measure::deviation;
use fairline::model::{Chain, Point, Segment};

fn line(from: [f64; 2], to: [f64; 2]) -> Chain {
    Chain::polyline(&[from, to].map(|[x, y]| Point::new(x, y, 0.0)), false)
}

fn healed(chains: &[Chain]) -> (Vec<Chain>, Run) {
    let scratch = Scratch::new();
    scratch.write_chains("in.json", chains.to_vec());
    let run = scratch.line("convert in.json -o out.json --stage heal --tolerance 0.1").succeeds();
    scratch.line("convert out.json -o again.json --stage heal --tolerance 0.1").succeeds();
    assert_eq!(scratch.text("again.json"), scratch.text("out.json"));
    (scratch.document("out.json").chains, run)
}

fn is_unbroken(chain: &Chain) -> bool {
    let next = chain.segments.iter().skip(1).chain(chain.segments.first().filter(|_| chain.closed));
    chain.segments.iter().zip(next).all(|(before, after)| before.end() == after.start())
}

#[test]
fn loose_pieces_become_one_loop_without_duplicates_or_specks() {
    let arc = EllipticArc::new(Point::new(10.0, 5.0, 0.0), -5.0 * Point::Y, 5.0 * Point::X, 0.0, 3.13);
    let pieces = [
        line([0., 0.], [9.95, 0.]),
        line([0., 10.03], [10., 10.]),
        line([4., 4.], [4.02, 4.]),
        Chain::new(arc.segments(), false),
        line([0., 0.05], [0., 10.]),
        line([10., 10.01], [0., 10.02]),
    ];
    let (chains, run) = healed(&pieces);
    let [chain] = &chains[..] else { panic!("{chains:?}") };
    assert!(chain.closed && is_unbroken(chain) && chain.segments.len() == 5);
    assert!(chain.segments[0].end().x > 9.0, "the first piece keeps its direction");
    assert!(chain.segments[1..3].iter().all(|part| EllipticArc::of(part).unwrap().radius().is_some()));
    run.says("4 gaps closed, 2 pieces reversed, 1 duplicate dropped, 1 speck dropped");
}

#[test]
fn wide_gaps_and_branches_stay() {
    let pieces = [
        line([0., 0.], [5., 0.]),
        line([5., 0.], [9., 1.]),
        line([5., 0.], [9., -1.]),
        line([9.11, 1.], [12., 1.]),
    ];
    assert_eq!(healed(&pieces).0.len(), 4);
}

#[test]
fn a_curve_in_pieces_shorter_than_the_tolerance_is_no_dust() {
    let point = |i: usize| [0.02 * i as f64, (0.02 * i as f64).sin()];
    let pieces: Vec<_> = (0..200).map(|i| (i * 37) % 200).map(|i| line(point(i), point(i + 1))).collect();
    let (chains, _) = healed(&pieces);
    assert!(chains.len() == 1 && chains[0].segments.len() == 200 && is_unbroken(&chains[0]));
}

#[test]
fn a_speck_within_a_chain_goes_and_the_ends_of_a_loop_meet() {
    let corners = [[0., 0.], [5., 0.], [5.01, 0.02], [5., 5.], [0.03, 0.04]];
    let before = Chain::polyline(&corners.map(|[x, y]| Point::new(x, y, 0.0)), false);
    let (chains, _) = healed(std::slice::from_ref(&before));
    assert!(chains[0].closed && chains[0].segments.len() == 3 && is_unbroken(&chains[0]));
    assert!(deviation(&chains[0].segments, &before.segments, 1e-4) <= 0.1);
}

#[test]
fn a_piece_along_a_longer_chain_is_a_duplicate_and_a_bow_beside_it_is_not() {
    let corner = Chain::polyline(&[Point::ZERO, 5.0 * Point::X, 5.0 * Point::Y], false);
    let bow =
        Chain::new(vec![Segment::quadratic([5.0 * Point::X, Point::splat(4.0), 5.0 * Point::Y])], false);
    let (chains, run) = healed(&[line([2., 0.], [5., 0.]), corner, bow]);
    assert_eq!(chains.iter().map(|chain| chain.segments.len()).sum::<usize>(), 3);
    run.says("1 duplicate dropped");
}

/// DXF text from words such as `0:LINE 10:1.5`.
fn dxf(words: &str) -> String {
    words.split_whitespace().map(|word| word.replacen(':', "\n", 1) + "\n").collect()
}

#[test]
fn in_place_it_keeps_layers_colours_and_instances_apart() {
    let block = "0:SECTION 2:BLOCKS 0:BLOCK 2:b 0:LINE 10:0 20:20 11:4.95 21:20 0:ENDBLK 0:ENDSEC";
    let kept = "0:LINE 8:mark 10:9 20:5.01 11:0 21:5 0:LINE 8:cut 62:1 10:-0.01 20:0 11:-4 21:0 0:INSERT 2:b 70:2 44:5";
    let loose = "0:LINE 8:cut 10:0 20:0 11:8.95 21:0 0:LINE 8:cut 10:9 20:5 11:9 21:0";
    let twice = "0:LINE 8:cut 10:0 20:9 11:3 21:9 ".repeat(2);
    let scratch = Scratch::new();
    scratch
        .write("in.dxf", dxf(&format!("{block} 0:SECTION 2:ENTITIES {loose} {twice} {kept} 0:ENDSEC 0:EOF")));
    scratch.line("convert in.dxf -o out.dxf --stage heal --tolerance 0.1").succeeds();
    let counts: Vec<_> =
        scratch.document("out.dxf").chains.iter().map(|chain| chain.segments.len()).collect();
    assert_eq!(counts, [2, 1, 1, 1, 1, 1]);
    assert!(scratch.text("out.dxf").starts_with(&dxf(block)) && scratch.text("out.dxf").contains(&dxf(kept)));
}

#[test]
fn a_block_is_healed_once_within_the_tolerance_of_its_largest_placement() {
    let pieces = "0:LINE 10:0 20:0 11:4.96 21:0 0:LINE 10:5 20:3 11:5 21:0 0:LINE 10:5 20:3.06 11:0 21:9";
    let inserts = "0:INSERT 2:b 50:30 0:INSERT 2:b 10:40 20:0 41:-2 42:2";
    let scratch = Scratch::new();
    let blocks = format!("0:SECTION 2:BLOCKS 0:BLOCK 2:b {pieces} 0:ENDBLK 0:ENDSEC");
    let entities = dxf(&format!("0:SECTION 2:ENTITIES {inserts} 0:ENDSEC 0:EOF"));
    scratch.write("in.dxf", dxf(&blocks) + &entities);
    scratch.line("convert in.dxf -o out.dxf --stage heal --tolerance 0.1").succeeds().says("1 gap closed");
    let counts: Vec<_> =
        scratch.document("out.dxf").chains.iter().map(|chain| chain.segments.len()).collect();
    assert_eq!(counts, [2, 1, 2, 1]);
    assert!(scratch.text("out.dxf").ends_with(&entities));
}

#[test]
fn a_curve_with_other_neighbours_in_another_place_is_joined_to_none() {
    let drawing = r##"<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">
        <g id="both"><path id="one" d="M0 0H5"/><path d="M5.05 0L9 4"/></g>
        <use href="#both" y="10"/><use href="#one" y="20"/></svg>"##;
    let scratch = Scratch::new();
    scratch.write("in.svg", drawing).write("pair.svg", drawing.replace(r##"<use href="#one" y="20"/>"##, ""));
    scratch.line("convert in.svg -o out.svg --stage heal --tolerance 0.1").succeeds();
    assert_eq!(scratch.text("out.svg"), drawing);
    scratch.line("convert pair.svg -o out.svg --stage heal --tolerance 0.1").succeeds();
    assert_eq!(scratch.document("out.svg").chains.len(), 2);
}

#[test]
fn a_duplicate_that_is_linked_to_its_original_at_one_end_goes() {
    let scratch = Scratch::new();
    for name in ["dxf", "igs"] {
        let pieces = [line([0., 5.], [0., 0.]), line([0., 0.], [9., 0.]), line([0.02, 0.01], [9., 0.])];
        scratch.write_chains(&format!("in.{name}"), pieces);
        let arguments = format!("convert in.{name} -o out.{name} --stage heal --tolerance 0.1");
        scratch.line(&arguments).succeeds().says("1 duplicate");
        assert_eq!(scratch.document(&format!("out.{name}")).chains[0].length(), 14.0);
    }
}

#[test]
fn a_wide_gap_is_closed_from_both_sides() {
    let (chains, _) = healed(&[line([0., 0.], [5., 0.]), line([5., 0.0625], [9., 3.])]);
    assert_eq!(chains[0].segments[0].end(), Point::new(5.0, 0.03125, 0.0));
}

#[test]
fn smooth_and_fit_point_to_it_where_it_would_help() {
    let (scratch, first) = (Scratch::new(), line([0., 0.], [5., 0.]));
    for (command, other) in [("smooth", line([5.05, 0.], [9., 3.])), ("fit", line([0., 0.], [3., 0.]))] {
        scratch.write_chains("in.json", [first.clone(), other, line([0., 0.], [0., 7.])]);
        let arguments = format!("{command} in.json -o out.json --tolerance 0.1");
        scratch.line(&arguments).succeeds().says("apart").says("--heal");
        assert!(!scratch.line(&format!("{arguments} --heal")).succeeds().stderr.contains("apart"));
    }
}
