//! xlsx, from workbooks that are put together here.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::{Desk, facts, utf16};

const MODEL: &str =
    "fact Sale(day: String, amount: Decimal, done: Bool = false) fact Tag(name: String)
                     query all = from once[f] . f";

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Each sheet is a name and its rows. Style 1 is a date, and style 2 a duration. A sheet called
/// `Chart` is a chart, and one called `Module` is a module of macros.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    sharing("", sheets)
}

/// A workbook whose shared string number 3 is this text.
pub fn sharing(text: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let (mut list, mut links) = (String::new(), String::new());
    for (at, (name, rows)) in sheets.iter().enumerate() {
        let id = if *name == "Module" { String::new() } else { format!("r{at}") };
        let kind = if *name == "Chart" { "chartsheet" } else { "worksheet" };
        list += &format!(r#"<sheet name="{name}" sheetId="{at}" r:id="{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{at}" Type="{RELATIONS}/{kind}" Target="{kind}s/{at}.xml"/>"#
        );
        add(
            &format!("xl/{kind}s/{at}.xml"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    let book = format!(
        r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    add("_rels/.rels", &format!("<Relationships>{book}</Relationships>"));
    add(
        "xl/workbook.xml",
        &format!("<workbook xmlns:r='{RELATIONS}'><sheets>{list}</sheets></workbook>"),
    );
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/sharedStrings.xml",
        &format!(
            "<sst>{}</sst>",
            ["Day", "amount", "done", text].map(|it| format!("<si><t>{it}</t></si>")).concat()
        ),
    );
    let styles = r#"<xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/>"#;
    add("xl/styles.xml", &format!("<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>"));
    archive.finish().unwrap().into_inner()
}

pub const SALES: &str = r#"
    <row r="1"><c r="A1" t="inlineStr"><is><t>Sales in March</t></is></c></row>
    <row r="3"><c r="B3" t="s"><v>0</v></c><c r="C3" t="s"><v>1</v></c><c r="D3" t="s"><v>2</v></c></row>
    <row r="4"><c r="B4" s="1"><v>45352</v></c><c r="C4"><v>0.30000000000000004</v></c>
      <c r="D4" t="b"><v>1</v></c><c r="E4" t="e"><v>#N/A</v></c></row>
    <row r="6"><c r="B6" s="1"><v>45352.75</v></c><c r="C6"><f>1+1</f><v>2</v></c></row>
    <row r="7"><c r="B7" s="2"><v>1.5</v></c><c r="C7"><v>1.234</v></c></row>"#;

#[test]
fn a_sheet_for_each_fact_with_dates_as_text() {
    let tags = r#"<row><c t="str"><v>name</v></c></row><row><c><v>7</v></c></row>"#;
    let desk = Desk::new(MODEL);
    desk.put("book.xlsx", workbook(&[("sale", SALES), ("Notes", ""), ("Tag", tags)]));
    let expected = [
        r#"Sale("2024-03-01", 0.3, true)"#,
        r#"Sale("2024-03-01T18:00:00", 2, false)"#,
        r#"Sale("PT36H0M0S", 1.234, false)"#,
        r#"Tag("7")"#,
    ];
    assert_eq!(facts(desk.read("book.xlsx").complains("`Notes` is not read")), expected);
    assert_eq!(desk.facts("Tag=book.xlsx"), expected[3..]);
    assert_eq!(
        desk.put("Sale.xlsx", workbook(&[("Sheet1", SALES)])).facts("Sale.xlsx"),
        expected[..3]
    );
}

#[test]
fn a_bad_workbook_is_refused() {
    let desk = Desk::new(MODEL);
    for (from, to, complaint) in [
        (
            r#""><v>1.234"#,
            r#"" t="e"><v>#DIV/0!"#,
            "sheet Sale, row 7, column 3 (amount): expected a value, found the error #DIV/0!",
        ),
        ("45352.75", "1e300", "out of range"),
        (r#"r="E4""#, r#"r="A4""#, "out of place"),
    ] {
        desk.put("b.xlsx", workbook(&[("Sale", &SALES.replace(from, to))]));
        desk.read("b.xlsx").exits(2).complains(complaint);
    }
    desk.put("b.xlsx", b"\xd0\xcf\x11\xe0 an old one")
        .read("b.xlsx")
        .exits(2)
        .complains("save it as");
}

/// A sheet with a header of words, and these rows of XML below it.
fn headed(header: &[&str], rows: &str) -> String {
    format!("<row>{}</row>{rows}", header.iter().map(|name| text(name)).collect::<String>())
}

fn text(value: &str) -> String {
    format!(r#"<c t="str"><v>{value}</v></c>"#)
}

#[test]
fn a_column_with_an_error_or_with_text_is_kept() {
    let rows = format!(
        r#"<row><c><v>1</v></c><c><v>2</v></c>{}</row><row><c><v>2</v></c><c t="e"><v>#N/A</v></c>{}</row>"#,
        text("1.10"),
        text("12")
    );
    let book = workbook(&[("T", &headed(&["id", "price", "code"], &rows))]);
    let (facts, warnings) = Desk::new("").put("T.xlsx", book).init("T.xlsx");
    assert_eq!(facts, [r#"T(1, 2, "1.10")"#, r#"T(2, null, "12")"#]);
    assert!(warnings.contains("row 3, column 2 (price): the error #N/A is read as text"));

    let desk = Desk::new("fact T(the_error_n_a: Nat) query all = from once[f] . f");
    let rows = r#"<row><c t="e"><v>#N/A</v></c></row><row><c><v>1</v></c></row>"#;
    assert_eq!(desk.put("T.xlsx", workbook(&[("T", rows)])).facts("T.xlsx"), ["T(1)"]);
}

#[test]
fn a_formula_without_a_value_is_noticed() {
    let formula = "<c><f>1+1</f><v></v></c>";
    let desk = Desk::new("");
    for rows in
        [format!("<row><c><v>1</v></c>{formula}</row>"), format!("<row><c/>{formula}</row>")]
    {
        desk.put("T.xlsx", workbook(&[("T", &headed(&["id", "total"], &rows))]));
        desk.put("m.qlang", "fact T(id: Nat, total: Decimal = 0) query all = from once[f] . f");
        desk.read("T.xlsx").exits(0).complains("row 2, column 2 (total): the formula has no saved");
    }
    desk.put(
        "T.xlsx",
        workbook(&[(
            "T",
            &headed(&["total", "id"], &format!("<row>{formula}<c><v>1</v></c></row>")),
        )]),
    );
    desk.put("m.qlang", "fact T(id: Nat, total: Decimal) query all = from once[f] . f");
    desk.read("T.xlsx").exits(2).complains("found a formula with no saved value");
}

#[test]
fn merged_cells_have_their_value_in_each_row() {
    let number = |n: u8| format!("<c><v>{n}</v></c>");
    let rows = format!(
        r#"<row>{}{}</row><row><c/>{}</row><row><c/></row><row><c/>{}</row>
           </sheetData><mergeCells><mergeCell ref="A2:A4"/></mergeCells><sheetData>"#,
        text("North"),
        number(1),
        number(2),
        number(3)
    );
    let book = workbook(&[("T", &headed(&["region", "n"], &rows))]);
    let (facts, warnings) = Desk::new("").put("T.xlsx", book).init("T.xlsx");
    assert_eq!(facts, [r#"T("North", 1)"#, r#"T("North", 2)"#, "T(null, 3)"]);
    assert!(warnings.contains("row 3, column 1 (region): the cell is merged"));
}

#[test]
fn charts_modules_and_sloppy_archives_do_not_stop_the_reading() {
    let tags = headed(&["name"], &format!("<row>{}</row>", text("x")));
    let desk = Desk::new(MODEL);
    desk.put("b.xlsx", workbook(&[("Chart", ""), ("Module", ""), ("Empty", ""), ("Tag", &tags)]));
    let (facts, warnings) = desk.init("b.xlsx");
    assert_eq!(facts, [r#"Tag("x")"#]);
    assert!(warnings.contains("Chart is left out") && warnings.contains("Empty is left out"));

    let mut book = workbook(&[("Tag", &tags)]);
    let mut wide = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut archive = zip::ZipArchive::new(Cursor::new(book.clone())).unwrap();
    for index in 0..archive.len() {
        let file = archive.by_index(index).unwrap();
        wide.start_file(file.name().unwrap(), SimpleFileOptions::default()).unwrap();
        let xml = std::io::read_to_string(file).unwrap();
        let xml = format!("\u{feff}<?xml version='1.0' encoding='UTF-16'?>{xml}");
        wide.write_all(&utf16(&xml, u16::to_le_bytes)).unwrap();
    }
    desk.put("b.xlsx", wide.finish().unwrap().into_inner());
    assert_eq!(desk.facts("b.xlsx"), [r#"Tag("x")"#]);

    // The time in the first file's own header now differs from the one in the directory.
    book[10] ^= 1;
    assert_eq!(desk.put("b.xlsx", book).facts("b.xlsx"), [r#"Tag("x")"#]);
}

#[test]
fn a_sheet_can_be_named_for_a_fact() {
    let desk = Desk::new(MODEL);
    desk.put("b.xlsx", workbook(&[("March #1", SALES), ("April", "")]));
    desk.read("Sale=b.xlsx").exits(2).complains("--db 'Sale=b.xlsx#March #1'");
    assert_eq!(
        desk.facts("'Sale=b.xlsx#March #1' --skip-last 2"),
        [r#"Sale("2024-03-01", 0.3, true)"#]
    );
    desk.put("Tag.csv", "name").read("Tag.csv#x").exits(2).complains("no sheets, tables or arrays");
}
