//! The same points, as other systems and people save them.

use super::*;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_separators_and_line_ends_do_not_matter() {
    let points: Vec<_> = foil(0.002).iter().map(|point| (*point * 2e6).round() / 1e3).collect();
    let comma = |value: f64| value.to_string().replace('.', ",");
    let grouped = |value: f64| {
        if value < 1e3 { comma(value) } else { format!("{}.{}", &comma(value)[..1], &comma(value)[1..]) }
    };
    let spellings: [&dyn Fn(Point) -> String; 13] = [
        &|p| format!("{},{}", p.x, p.y),
        &|p| format!("  {:>12} , {:>12} ,,", p.x, p.y),
        &|p| format!("\t{}\t{}\t", p.x, p.y),
        &|p| format!("{}|{}", p.x, p.y),
        &|p| format!(";{};{}", comma(p.x), comma(p.y)),
        &|p| format!("{} {}", comma(p.x), comma(p.y)),
        &|p| format!("{}\t{}", grouped(p.x), comma(p.y)),
        &|p| format!("\"{}\",\"{}\"", comma(p.x), comma(p.y)),
        &|p| format!("\"{},{}\"", p.x, p.y),
        &|p| format!("({}, {})", p.x, p.y),
        &|p| format!("{:E} {:E} ! note", p.x, p.y).replace('E', "D"),
        &|p| format!("{}\u{A0}{}", p.x, p.y).replace('-', "−"),
        &|p| format!("{:.3}{:+.3}", p.x, p.y).replace('+', " "),
    ];
    for (spelling, ending) in
        spellings.iter().flat_map(|s| ["\n", "\r\n", "\r", "\r\r\n", "\n\n"].map(|e| (s, e)))
    {
        let text = format!("Flügel 7, Re 1,5\n\n{}\n\u{1A}", rows(&points, spelling)).replace('\n', ending);
        let marked = format!("\u{FEFF}{text}");
        let mut files = vec![
            text.clone().into_bytes(),
            utf16(&text, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            marked.into_bytes(),
        ];
        files.extend(text.chars().map(|c| u8::try_from(c).ok()).collect::<Option<Vec<u8>>>());
        for bytes in files {
            let (document, _) =
                try_read("a.txt", &bytes, &[]).unwrap_or_else(|error| panic!("{error}\n{text}"));
            let [set] = &document.point_sets[..] else { panic!("one section expected in\n{text}") };
            assert_eq!(
                (&set.points, set.meta.name.as_deref()),
                (&points, Some("Flügel 7, Re 1,5")),
                "{text}"
            );
            let (output, _) = try_write(&document, "sections", "b.txt", &[]).unwrap();
            assert_eq!(**output.content.bytes().unwrap(), bytes);
        }
    }
}

#[test]
fn a_doubtful_mark_is_reported_and_can_be_overruled() {
    let text = "1,000;2,500\n2,000;3,250\n3,000;3,500\n";
    let (document, log) = read(text);
    assert!(document.point_sets[0].points[0] == xy(1.0, 2.5) && log.contains("--decimal point"));
    assert_eq!(read_with(text, &[("decimal", "point")]).0.point_sets[0].points[0], xy(1000.0, 2500.0));
}

#[test]
fn a_code_page_can_be_named() {
    let bytes = b"\xCA\xF0\xFB\xEB\xEE\n0 0\n1 1\n2 1\n";
    assert!(try_read("a.dat", bytes, &[]).unwrap().1.contains("--encoding"));
    let (document, _) = try_read("a.dat", bytes, &[("encoding", "windows-1251")]).unwrap();
    assert_eq!(document.point_sets[0].meta.name.as_deref(), Some("Крыло"));
}
