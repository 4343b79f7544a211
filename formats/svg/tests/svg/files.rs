use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use fairline_model::{Input, Recognition};

use crate::{TOLERANCE, plugin, read, try_read, write_as};

#[test]
fn every_encoding_is_read_and_patched_byte_for_byte() {
    type Encode = fn(&str) -> Vec<u8>;
    fn wide(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }
    let cases: [(&str, &str, Encode); 8] = [
        ("UTF-8", "é曲", |text| format!("\u{feff}{text}").into_bytes()),
        ("UTF-16", "é𝄞", |text| wide(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("UTF-16", "é𝄞", |text| wide(text, u16::to_be_bytes)),
        ("UTF-16", "é", |text| text.into()),
        ("UTF-8", "é", |text| WINDOWS_1252.encode(text).0.into()),
        ("iso-8859-1", "é", |text| WINDOWS_1252.encode(text).0.into()),
        ("windows-1251", "Ж", |text| WINDOWS_1251.encode(text).0.into()),
        ("Shift_JIS", "曲線表", |text| SHIFT_JIS.encode(text).0.into()),
    ];
    for (label, name, encode) in cases {
        let file = |data: &str| {
            let path = format!("<path id='{name}' d='{data}'/>");
            encode(&format!("<?xml version='1.0' encoding='{label}'?>\r\n<svg>{path}<!--{name}-->\r\n</svg>"))
        };
        assert_eq!(plugin().recognise(&Input::new("-", file(""))), Recognition::Certain);
        let mut document = read(file("m0,0\r\n1,2"));
        assert_eq!(document.chains[0].meta.name.as_deref(), Some(name), "{label}");
        assert_eq!(write_as(&document, "out.svg", TOLERANCE).0, file("m0,0\r\n1,2"), "{label}");
        document.chains[0] = document.chains[0].reversed();
        assert_eq!(write_as(&document, "out.svg", TOLERANCE).0, file("M1 2L0 0"), "{label}");
    }
}

#[test]
fn the_extension_decides_on_compression() {
    let text = b"<svg><path d='M0 0H1'/></svg>";
    let packed = write_as(&read(text), "out.svgz", TOLERANCE).0;
    assert_eq!(packed[..2], [0x1f, 0x8b]);
    assert_eq!(write_as(&read(&packed), "out.svg", TOLERANCE).0, text);
    assert!(try_read(&packed[..packed.len() - 9]).unwrap_err().cause.contains("damaged"));
}

#[test]
fn bad_markup_is_refused_with_its_place() {
    for (text, line, cause) in [
        ("<svg>\n<g>\n</svg>", 3, "expected 'g'"),
        ("<svg>\n<path d='M0", 2, "end"),
        ("<svg>\n&nbsp;</svg>", 2, "nbsp"),
        ("\n<html><svg/></html>", 2, "<html>"),
        ("<svg>\n\n<line x2='1e200' transform='scale(1e150)'/></svg>", 3, "coordinate"),
        ("", 1, "root"),
    ] {
        let error = try_read(text).unwrap_err();
        assert!(error.cause.contains(cause) && error.place.unwrap().line == line, "{error}");
    }
}

#[test]
fn markup_cut_from_a_web_page_is_told_what_it_lacks() {
    for (text, remedy) in [
        ("\n<?xml version='1.0'?><svg/>", "before <?xml"),
        ("<svg><use xlink:href='#a'/></svg>", "xmlns:xlink"),
        ("<svg>&nbsp;</svg>", "character itself"),
    ] {
        let error = try_read(text).unwrap_err();
        assert!(error.remedy.as_ref().unwrap().contains(remedy), "{error}");
    }
}

#[test]
fn zero_bytes_after_the_root_are_kept() {
    let mut document = read("<svg><path d='M0 0H1'/></svg>\n\0");
    document.chains[0] = document.chains[0].reversed();
    assert_eq!(write_as(&document, "out.svg", TOLERANCE).0, b"<svg><path d='M1 0H0'/></svg>\n\0");
}
