//! xlsx, from workbooks that are put together here.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::{Desk, facts};

const MODEL: &str =
    "fact Sale(day: String, amount: Decimal, done: Bool = false) fact Tag(name: String)
                     query all = from once[f] . f";

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Each sheet is a name and its rows. Style 1 is a date, and style 2 a duration.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let (mut list, mut links) = (String::new(), String::new());
    for (at, (name, rows)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{name}" sheetId="{at}" r:id="r{at}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{at}" Type="{RELATIONS}/worksheet" Target="worksheets/{at}.xml"/>"#
        );
        add(
            &format!("xl/worksheets/{at}.xml"),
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
        "<sst><si><t>Day</t></si><si><t>amount</t></si><si><t>done</t></si></sst>",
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
