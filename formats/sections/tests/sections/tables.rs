//! Tables: which columns, where sections part, and whether they close.

use fairline_model::Units;

use super::*;

fn wave() -> Vec<Point> {
    (0..12).map(f64::from).map(|i| xy(0.25 + i / 2.0, (i / 3.0).sin())).collect()
}

fn helix(count: u8) -> Vec<Point> {
    (0..count).map(|i| f64::from(i) / 5.0).map(|t| Point::new(t.cos(), t.sin(), t / 4.0)).collect()
}

#[test]
fn names_pick_columns_and_give_units() {
    let text = format!(
        "Time,Y (mm),Force,\"X, mm\",Note\n{}",
        rows(&wave(), |p| format!("12:00:01,{},7,{},ok", p.y, p.x))
    );
    let (document, log) = read(&text);
    assert_eq!((&document.point_sets[0].points, document.units), (&wave(), Some(Units::MM)));
    assert!(log.contains("`X, mm`, `Y (mm)`"), "{log}");
}

#[test]
fn a_preamble_may_name_the_columns_and_the_unit() {
    let tecplot =
        format!("VARIABLES = \"X\", \"Y\", \"Z\"\nZONE T=\"a\", I=9, F=POINT\n{}", triples(&helix(9)));
    assert_eq!(single(&tecplot).points, helix(9));
    for preamble in ["# Units: inches", "in,,\nx,y", "Part,7a\nUnit,inch\nx,y"] {
        let (document, log) = read(&format!("{preamble}\n{}", pairs(&wave()).replace(' ', ",")));
        assert_eq!(document.units, Some(Units::INCH), "{preamble}");
        assert!(log.contains("lengths were taken as in"), "{log}");
    }
    assert_eq!(read(&format!("M6\n{}", pairs(&wave()))).0.units, None);
}

#[test]
fn columns_in_different_units_are_converted() {
    let (document, log) = read("x;z\nmm;µm\n0;0\n1;500\n2;750\n");
    assert_eq!((document.point_sets[0].points[1], document.units), (xy(1.0, 0.5), Some(Units::MM)));
    assert!(log.contains("converted y from um to mm"), "{log}");
}

#[test]
fn an_instruments_data_is_its_longest_run() {
    let preamble =
        "Scan\nRange,524 um\nCursor from,Cursor to\n100,200\n300,400\n500,600\n\nData\nLateral,Raw,\n";
    let (document, log) =
        read(&format!("{preamble}{}\nMean,0.5\n", rows(&wave(), |p| format!("{},{},,", p.x, p.y))));
    assert_eq!(document.point_sets[0].points, wave());
    assert!(log.contains("left out 3 lines"), "{log}");
}

#[test]
fn wide_tables_need_columns() {
    let text = format!("a,Pos,c,Depth,e\n{}", rows(&wave(), |p| format!("0.5,{},1.5,{},2.5", p.x, p.y)));
    assert!(try_read("a.csv", &text, &[]).unwrap_err().to_string().contains("--columns"));
    for columns in ["2,4", "pos, Depth"] {
        assert_eq!(read_with(&text, &[("columns", columns)]).0.point_sets[0].points, wave());
    }
    for (columns, message) in [
        ("pos,Depht", "did you mean `Depth`"),
        ("0,1", "counted from 1"),
        ("2,6", "`6`"),
        ("2", "two to four"),
    ] {
        let error = try_read("a.csv", &text, &[("columns", columns)]).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_column_that_counts_is_an_index_unless_told_otherwise() {
    let text: String = wave().iter().zip(1..).map(|(p, n)| format!("{n} {} {}\n", p.x, p.y)).collect();
    let (document, log) = read(&text);
    assert!(document.point_sets[0].points == wave() && log.contains("columns 2, 3"), "{log}");
    for (document, _) in [read_with(&text, &[("columns", "1,2,3")]), read(&format!("x y z\n{text}"))] {
        assert_eq!(document.point_sets[0].points[0], Point::new(1.0, 0.25, 0.0));
    }
}

#[test]
fn a_flat_arch_is_not_two_sides() {
    let arch: Vec<_> = (0..=10).map(f64::from).map(|i| xy(i / 10.0, i * (10.0 - i) / 100.0)).collect();
    assert_eq!(single(&triples(&arch)).points, arch);
}

#[test]
fn a_blank_line_or_a_remark_anywhere_in_a_curve_changes_nothing() {
    for text in
        [pairs(&foil(0.0)), pairs(&wave()), triples(&helix(30)), triples(&looped(&ring(3.0, 1.0, 12)))]
    {
        let (clean, lines) = (single(&text), text.lines().collect::<Vec<_>>());
        for (at, filler) in (1..lines.len()).flat_map(|at| [(at, ""), (at, "# checked")]) {
            let set = single(&[&lines[..at], &[filler], &lines[at..]].concat().join("\n"));
            assert_eq!((&set.points, set.closed), (&clean.points, clean.closed), "line {at}");
        }
        assert_eq!(single(&text.replace('\n', "\n\n")), clean);
    }
}

#[test]
fn a_stack_is_parted_however_it_is_marked() {
    for close in [false, true] {
        let stack: Vec<_> =
            [0.0, 0.5, 1.0].map(|z| ring(10.0 - z, z, 12)).map(|r| if close { looped(&r) } else { r }).into();
        let block =
            |separator: &str| stack.iter().map(|ring| triples(ring)).collect::<Vec<_>>().join(separator);
        let keyed: String = stack
            .iter()
            .zip(["a", "b", "c"])
            .map(|(r, key)| rows(r, |p| format!("{key},{},{}", p.x, p.y)))
            .collect();
        for text in [
            block(""),
            block("\n"),
            block("next\n"),
            block("\n").replace('\n', "\n\n"),
            format!("rib,x,y\n{keyed}"),
            format!("rib,x,y\n{}", keyed.replacen("a,", "1.0,", 2).replace("a,", "1,")),
            format!("rib,x,y\n{}", keyed.replace("a,", "1,").replace("b,", "2,")),
        ] {
            let (document, _) = read(&text);
            assert_eq!(sizes(&document), [12; 3], "{text}");
            assert!(document.point_sets.iter().all(|set| set.closed));
        }
    }
}

#[test]
fn runs_in_space_are_blocks_even_if_they_follow_on() {
    let text = helix(30).chunks(10).map(triples).collect::<Vec<_>>().join("\n");
    assert_eq!(sizes(&read(&text).0), [10; 3]);
    assert_eq!(sizes(&read(&text.replacen('\n', "\n\n", 1)).0), [10; 3]);
    assert_eq!(sizes(&read_with(&text, &[("layout", "table")]).0), [30]);
    let text = wave().chunks(6).map(pairs).collect::<Vec<_>>().join("\n");
    assert_eq!(sizes(&read_with(&text, &[("layout", "blocks")]).0), [6, 6]);
}

#[test]
fn only_a_smooth_loop_is_closed_across_a_gap() {
    let circle = ring(1.0, 0.0, 24);
    assert!(single(&pairs(&circle)).closed);
    assert!(!single(&pairs(&circle[..23])).closed);
    assert!(!single(&pairs(&foil(0.002))).closed);
    assert!(!read_with(&pairs(&circle), &[("ends", "open")]).0.point_sets[0].closed);
    assert!(read_with(&pairs(&foil(0.002)), &[("ends", "closed")]).0.point_sets[0].closed);
    let rounded = single(&(pairs(&circle) + "1.000001 0\n"));
    assert_eq!((rounded.closed, rounded.points), (true, circle));
}

#[test]
fn cylindrical_columns_are_wrapped_on_request() {
    let text = "X R*THETA R\n0 0 2\n1 1 2\n2 3.141592653589793 2\n";
    assert!(read(text).1.contains("--cylindrical"));
    assert!(read("angle (deg),radius\n0,5\n10,6\n20,6\n").1.contains("named as polar"));
    let last = read_with(text, &[("cylindrical", "true")]).0.point_sets[0].points[2];
    assert!(last.distance(xy(2.0, 2.0)) < 1e-15);
}

#[test]
fn rows_that_are_left_out_are_reported() {
    let clean = pairs(&wave());
    for (text, message) in [
        (format!("{clean}6.25 0.O\n"), "line 13"),
        (format!("0.1 0.2x\n{clean}"), "line 1,"),
        (format!("x,y\n{}", clean.replace(' ', ",").replacen("0.25", "about 0.25", 1)), "line 2,"),
        ("rib,x,y\na,0,0\nb,1,1\nb,2,1\nb,3,0\nb,4,0\n".into(), "section of one point"),
        ("id,x,y\np,0,0\nq,1,1\nr,2,1\ns,3,0\nTotal,6,2\n".into(), "`Total,6,2` is not a row"),
        (clean.replace("2.25 ", "(2.25) "), "read as positive"),
        (clean.replace("2.25 ", "NaN "), "1 row with a coordinate missing"),
        (clean.replace("2.25 ", "about "), "line 5"),
        (format!("{}\n\n0.99 0.001\n", pairs(&foil(0.0))), "stray point"),
    ] {
        let (_, log) = read(&text);
        assert!(log.contains("Warning") && log.contains(message), "{log}\n{text}");
    }
}
