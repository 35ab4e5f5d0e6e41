use std::time::{Duration, Instant};

use korrelat::input::document::html;
use korrelat::input::file;
use korrelat::input::grid::Grid;

use super::{drawn, said};

fn page(html: &str) -> Vec<String> {
    drawn(&html::read(html).unwrap())
}

fn cell(attributes: &str, content: &str) -> Grid {
    html::read(&format!("<table><tr><td {attributes}>{content}</td></tr></table>")).unwrap()
}

pub const PAGE: &str = "<title>no</title><h2>Task &amp; data</h2>one<br>two
    lines<pre>A  1\t2\nB  3</pre><ul><li>first<li>second</ul>
    <p>C<span style='mso-tab-count:1'>&nbsp;&nbsp; </span>4<span style='mso-spacerun:yes'>&nbsp; </span>5
    <table><caption>Control</caption><col><col style='display:none'>
    <tr><th rowspan=2 colspan=2>A<th>B<br>m<tr><td>1<tr style='display:none'><td>2<td>3<td rowspan=9>4
    <tr><td>5</table><script>document.write('<td>')</script>end";

#[test]
fn tables_and_the_text_between_them() {
    let expected = [
        "¶Task & data",
        "¶one",
        "¶two lines",
        "¶A  1\t2",
        "¶B  3",
        "¶first",
        "¶second",
        "¶C\t4  5",
        "¶Control",
        "A|~<|B m",
        "^|~^|1",
        "~2|~3|4",
        "5|~|^",
        "¶end",
    ];
    assert_eq!(page(PAGE), expected);
    assert_eq!(page("<td>1<td>2<tr><td>3"), ["1|2", "3"]);
    assert_eq!(page("<table><tr>stray<td>1<td>2"), ["¶stray", "1|2"]);
}

pub const INLINE: [(&str, &str); 25] = [
    ("63<sup>0</sup>51<sup>'</sup>05<sup>″</sup>", "63°51'05″"),
    ("63<span style='vertical-align:super'><b>о</b> </span>51", "63° 51"),
    ("63<span style='position:relative;mso-text-raise:4.0pt'>o</span>51", "63°51"),
    ("45<sup>0</sup>30<sup>/</sup>15<sup>/</sup><sup>/</sup>", "45°30′15″"),
    ("45<sup>0</sup>30<sup>1</sup>15<sup>11</sup>", "45°30′15″"),
    ("12<sup>g</sup>34<sup>c</sup>", "12g34c"),
    ("587.17<sup>1</sup><sup>0</sup>", "587.17"),
    ("587.10<sup>*</sup>", "587.10"),
    ("587<sup>4</sup>17", "587⁴17"),
    ("Distance<sup>2</sup>, m<sup><a href=#n>[1]</a></sup>", "Distance, m"),
    ("D, м<sup>2</sup> ×10<sup>−6</sup>", "D, м² ×10⁻⁶"),
    (
        "5<a><span class=MsoFootnoteReference><span style='mso-special-character:footnote'>[1]</span></span></a>",
        "5",
    ),
    ("<font face=Symbol>Ð b a s D ± ° ¢ ²</font>", "∠ β α σ Δ ± ° ′ ″"),
    ("&#xF062;&#xF0A2;<span style='font-family:\"Segoe UI Symbol\"'>b</span>", "β′b"),
    ("<style>.font5{font-family:Symbol, serif}</style><font class=font5>b</font><sub>1</sub>", "β1"),
    ("<style>@media print{.a{display:none}}.b{display:none}</style><i class=a>1</i><i class=b>2</i>", "1"),
    ("594.2<span class=msoDel>6</span><del>7</del><ins>2</ins><span style='mso-hide:all'>8</span>", "594.22"),
    ("<s>1.5</s> <span style='text-decoration:line-through'>1.6</span> 1.7", "1.7"),
    ("и\u{306}\u{200b}\u{ad}&nbsp; 1&nbsp;234", "й 1\u{a0}234"),
    (
        "<math><msub><mi>m</mi> <mi>β</mi></msub><mo>=</mo><mfrac><mn>1</mn><mn>2000</mn></mfrac></math>",
        "mβ = 1/2000",
    ),
    (
        "<math><semantics><msup><mn>14</mn><mo>∘</mo></msup><annotation>14^o</annotation></semantics></math>",
        "14°",
    ),
    (
        "<!--[if gte msEquation 12]><m:oMath><m:sSub><m:e><i><m:r>m</m:r></i></m:e><m:sub><m:r>β</m:r></m:sub></m:sSub></m:oMath><![endif]--><![if !msEquation]><img src=a><![endif]>",
        "mβ",
    ),
    (
        "<p><![if !supportLists]><span style='mso-list:Ignore'>3.<span>&nbsp; </span></span><![endif]>&nbsp;</p>",
        "3",
    ),
    ("<ol start=7><li><p></p></li></ol>", "7"),
    ("<table><tr><td>framed</table>", "framed"),
];

#[test]
fn formatted_text_in_a_cell() {
    for (content, expected) in INLINE {
        assert_eq!(drawn(&cell("", content)), [expected], "{content}");
    }
}

#[test]
fn what_is_left_out_is_said() {
    assert_eq!(said(&cell("", "587.17<sup>4</sup> <s>1</s>")), ["struck-text 1", "footnote-mark 1"]);
    assert_eq!(said(&cell("", "1<del>2</del> Distance<sup>1</sup>")), [""; 0]);
    assert_eq!(
        said(&html::read("<p><img><p>m = <img><table><td><img>").unwrap()),
        ["unread-picture 2", "unread-picture 3"]
    );
}

#[test]
fn the_value_behind_a_display() {
    for (attributes, display, expected) in [
        (r#"data-sheets-value='{"1":3,"3":601.524}'"#, "601.5", "n:601.524"),
        ("x:num=6104220.415", "6 104 220,42", "n:6104220.415"),
        ("x:num=1234.4", "1,234", "n:1234.4"),
        ("sdval=1.2344", "1,234", "n:1.2344"),
        ("x:num=0.00001234", "1.2E-05", "n:0.00001234"),
        ("x:num=-0.0004", "0.000", "n:-0.0004"),
        ("x:num=601.524", "601.5 m", "601.524 m"),
        ("x:num=601.524", "#####", "n:601.524"),
        ("", "#####", "#####"),
        ("x:num=1024448", "102°44′48″", "102°44′48″"),
        ("x:num=1024448", "102 44 48", "102 44 48"),
        ("sdval=1.5822", "37:58:22", "37:58:22"),
        ("x:num=7", "007", "007"),
        (r#"x:num=1024448 style='mso-number-format:"0\0022°\002200\0022′\002200"'"#, "###", "102°44′48″"),
        ("sdval=1.5 sdnum='1033;0;[HH]:MM:SS'", "###", "36°00′00″"),
        ("sdval=46054 sdnum='1049;0;DD.MM'", "01.02", "d:01.02"),
        (r#"style='mso-number-format:"d\-mmm"'"#, "1-Feb", "d:1-Feb"),
    ] {
        assert_eq!(drawn(&cell(attributes, display)), [expected], "{attributes}");
    }
}

#[test]
fn text_that_spills_over_in_excel_is_whole_and_not_merged() {
    let html =
        "<meta name=ProgId content=Excel.Sheet><table><tr><td colspan=2 style='mso-ignore:colspan'>Dist<span
        style='display:none'>ance</span><td>1<tr height=0 style='display:none'><td></table>";
    assert_eq!(page(html), ["Distance||1", ""]);
}

#[test]
fn rows_typed_into_one_are_parted() {
    assert_eq!(
        page("<table><tr><td>A<br>B<td><p>1.5<p>2.5<tr><td>X<br>m<td>Y<br>m"),
        ["A|1.5", "B|2.5", "X m|Y m"]
    );
}

#[test]
fn a_saved_page_is_in_the_encoding_that_it_names() {
    for encoding in [encoding_rs::WINDOWS_1251, encoding_rs::KOI8_R] {
        let html = format!(
            "<html><meta http-equiv=Content-Type content='text/html; charset={}'>Угол 5°",
            encoding.name()
        );
        let decoded = file::text(&encoding.encode(&html).0).unwrap();
        assert_eq!((decoded.text, decoded.warning), (html.clone(), None));
        assert_eq!(file::text(html.as_bytes()).unwrap().text, html);
    }
}

#[test]
fn hostile_pages_take_linear_time() {
    let deep = "<b>".repeat(500);
    let pieces = [
        ("", "<b>"),
        (&deep, "</i>"),
        (&deep, "<p>"),
        ("<table>", "<tr><td colspan=1000 rowspan=0>"),
        ("<a ", "b=c "),
        ("<pre>", " <sup>1</sup>"),
        ("", "<s>1</s><br>"),
        ("<style>", ".a,"),
        ("", "&am"),
        ("<math>", "<mi>x</mi>"),
    ];
    for (start, piece) in pieces {
        let html = start.to_owned() + &piece.repeat(500_000 / piece.len());
        let begun = Instant::now();
        let outcome = html::read(&html).map(|_| "read").unwrap_or_else(|failure| failure.first().code);
        assert!(["read", "nested-too-deep", "too-many-cells"].contains(&outcome), "{piece}");
        // A tenth of a second on an idle machine, and minutes if it were quadratic.
        assert!(begun.elapsed() < Duration::from_secs(10), "{piece}");
    }
}
