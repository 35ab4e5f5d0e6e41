use korrelat::input::file;

use super::{drawn, file, package, refusal, said};

pub const XLSX: &[u8] = include_bytes!("../../documents/formats.xlsx");
pub const XLS: &[u8] = include_bytes!("../../documents/formats.xls");
pub const ODS: &[u8] = include_bytes!("../../documents/formats.ods");

#[test]
fn the_three_formats_read_alike() {
    for (bytes, formula) in [(XLSX, "=1+2"), (XLS, "=?"), (ODS, "=1+2")] {
        let grid = file(bytes);
        let expected = [
            "Углы|<",
            "",
            "102°44′48″|37°58′22″|~601.524 m|Рп 7|007|n:1.234|d:2026-02-01",
            &format!("63°51′||~#REF!|{formula}"),
            "~hidden",
            "block|<",
            "^|^|~n:1",
            "end",
        ];
        assert_eq!(drawn(&grid), expected);
        assert_eq!(said(&grid), ["struck-text 4", "uncalculated-formula 4", "hidden-worksheet"]);
        let starts = grid.rows.iter().filter(|row| row.starts_table);
        assert_eq!(
            starts.map(|row| row.worksheet.as_deref()).collect::<Vec<_>>(),
            [Some("Ход"), Some("Last")]
        );
        assert_eq!(file::text(bytes).unwrap().text, grid.to_text());
    }
}

pub fn formatted(value: f64, code: &str) -> String {
    let code = code.replace('<', "&lt;").replace('\'', "&apos;");
    format!(
        "<numFmts><numFmt numFmtId='164' formatCode='{code}'/></numFmts><cellXfs><xf numFmtId='164'/></cellXfs>
        <sheetData><row r='1'><c r='A1' s='0'><v>{value}</v></c></row></sheetData>"
    )
}

#[test]
fn a_format_gives_its_meaning_and_keeps_the_whole_value() {
    let days =
        |degrees: f64, minutes: f64, seconds: f64| (degrees * 3600.0 + minutes * 60.0 + seconds) / 86400.0;
    for (value, code, expected) in [
        (50307.0, r#"000\°00\'00\""#, "5°03′07″"),
        (1024448.37, r#"0"°"00"′"00.0"″""#, "102°44′48.37″"),
        (-12.0, r#"0"°"00"′"00"″""#, "-0°00′12″"),
        (-13012.0, r#"+0°00'00\";\-0°00'00\""#, "-1°30′12″"),
        (11355.6, r#"0"° "00.0"'""#, "113°55.6′"),
        (102.443, r#"0"°".00"′"00"″""#, "102°44′30″"),
        (102.44485, r#"0.00\'00\""#, "102°44′48.5″"),
        (102.4448, r#"0.\°00\'00\""#, "102°44′48″"),
        (1020408.0, r"0\-00\-00", "102-04-08"),
        (1020408.0, r"0\ 00\ 00", "102 04 08"),
        (45.123456, r#"0.0000"°""#, "45.123456°"),
        (days(37.0, 58.0, 22.0), "[h]:mm:ss", "37°58′22″"),
        (days(359.0, 59.0, 59.25), "[h]:mm:ss.0", "359°59′59.25″"),
        (days(12.0, 30.0, 0.0), "h:mm:ss;@", "12°30′00″"),
        (-days(0.0, 30.0, 5.0), r"[h]\°mm\'", "-0°30′05″"),
        (days(10.0, 30.0, 0.0), "h:mm", "10:30:00"),
        (days(0.0, 12.0, 30.5), "mm:ss.0", "12:30.5"),
        (46054.5, "[$-419]dd/mm/yyyy h:mm", "d:2026-02-01"),
        (328.084, r#"#,##0.0" ft""#, "328.084 ft"),
        (1250.0, r#"0.0," km""#, "1.25 km"),
        (1250.3, r#""ПК"0"+"00"#, "ПК12+50.3"),
        (6104220.41, r"#\ ###\ ##0.00", "n:6104220.41"),
        (-1.2345, "+0.000;[Red]\\-0.000;0", "n:-1.2345"),
        (-1.5, "0.00_);(0.00)", "n:-1.5"),
        (0.0, r#"0.00;-0.00;"-""#, "n:0"),
        (-12.5, r#"0.0" N";0.0" S""#, "12.5 S"),
        (-0.5, r#"0.0" m";-0.0" m""#, "-0.5 m"),
        (900.0, r#"[<1000]0" m";0.0," km""#, "900 m"),
        (1.234567e-9, "0.00E+00", "n:0.000000001234567"),
        (0.1 + 0.2, "General", "n:0.3"),
        (0.0005, "# ?/????", "n:0.0005"),
        (0.125, "0%", "12.5%"),
        (12.5, "@", "n:12.5"),
    ] {
        assert_eq!(drawn(&file(&package::xlsx(&formatted(value, code)))), [expected], "{code}");
    }
}

pub const SHEET: &str =
    "<si><r><t>587.17</t></r><r><rPr><vertAlign val='superscript'/></rPr><t>4</t></r></si>
    <cols><col min='2' max='2' width='0'/></cols><sheetData>
    <row r='1'><c r='A1' t='s'><v>0</v></c><c r='B1' t='e'><v>#SPILL!</v></c><c r='C1' t='b'><v>1</v></c>
    <c r='D1' t='str'><f>IF(1,\"\")</f><v></v></c><c r='E1'><f>1+2</f><v>3</v></c></row>
    <row ht='0'><c t='inlineStr'><is><t>two\nlines</t></is></c></row></sheetData>";

#[test]
fn results_errors_and_lines_without_size() {
    assert_eq!(drawn(&file(&package::xlsx(SHEET))), ["587.17|~#SPILL!|yes||n:3", "~two lines"]);
}

pub const TABLE: &str = "<number:number-style style:name='plus'><number:number/><number:text> m</number:text></number:number-style>
    <number:number-style style:name='both'><number:text>-</number:text><number:number/><number:text> m</number:text>
    <style:map style:condition='value()&gt;=0' style:apply-style-name='plus'/></number:number-style>
    <style:style style:name='metres' style:data-style-name='both'/>
    <table:table><table:table-column table:default-cell-style-name='metres'/><table:table-column/>
    <table:table-row-group><table:table-row table:number-rows-repeated='2'>
      <table:table-cell office:value-type='float' office:value='-1.5'/>
      <table:table-cell table:number-columns-repeated='2' office:value-type='float' office:value='2.25'>
        <office:annotation><text:p>note</text:p></office:annotation><text:p>2,3</text:p></table:table-cell>
    </table:table-row></table:table-row-group>
    <table:table-row><table:table-cell office:value-type='float' office:value='4'/>
      <table:table-cell office:value-type='string'><text:p>a<text:s text:c='999999999'/>b</text:p><text:p>c</text:p></table:table-cell>
    </table:table-row></table:table>";

#[test]
fn repeats_groups_and_the_styles_of_columns() {
    assert_eq!(
        drawn(&file(&package::ods(TABLE))),
        ["-1.5 m|n:2.25|n:2.25", "-1.5 m|n:2.25|n:2.25", "4 m|a b c"]
    );
}

#[test]
fn far_cells_and_huge_repeats_do_not_fill_memory() {
    let far = "<sheetData><row r='1'><c r='A1'><v>1</v></c></row>
        <row r='1048576'><c r='XFD1048576'><v>2</v></c></row></sheetData>";
    let grid = file(&package::xlsx(far));
    assert_eq!((grid.rows.len(), &*grid.rows[10_001].cells[16_383].text), (10_002, "2"));
    let merged = format!("{far}<mergeCells><mergeCell ref='A1:XFD1048576'/></mergeCells>");
    assert_eq!(refusal(&package::xlsx(&merged)), "too-many-cells");
    for content in ["office:value='1'>", "><text:p>a</text:p>"] {
        let repeated = format!(
            "<table:table><table:table-row table:number-rows-repeated='99999999999'>
            <table:table-cell table:number-columns-repeated='99999' {content}</table:table-cell>
            </table:table-row></table:table>"
        );
        assert_eq!(refusal(&package::ods(&repeated)), "too-many-cells");
    }
}

#[test]
fn an_angle_packed_after_the_point_in_libre_office() {
    let table = "<number:number-style style:name='mask'><number:number number:decimal-places='4'>
        <number:embedded-text number:position='0'>°</number:embedded-text>
        <number:embedded-text number:position='-3'>′</number:embedded-text></number:number></number:number-style>
        <style:style style:name='angle' style:data-style-name='mask'/><table:table><table:table-row>
        <table:table-cell table:style-name='angle' office:value='102.443'/></table:table-row></table:table>";
    assert_eq!(drawn(&file(&package::ods(table))), ["102°44′30″"]);
}
