//! A picture as a group of Word's own shapes, which stay sharp and can be edited. Lengths are EMU.

use super::document::{paragraph, run};
use crate::report::markup::escape;
use crate::report::paper::{Mark, Picture};

const EMU_IN_TWIP: f64 = 635.0;
const EMU_IN_HALF_POINT: f64 = 6_350.0;
/// Of the text's width.
const PICTURE_WIDTH: f64 = 0.9;
/// In font sizes: the box of a label, with room to spare for each letter so that it never wraps.
const LETTER_WIDTH: f64 = 0.9;
const LABEL_HEIGHT: f64 = 1.6;

#[derive(Clone, Copy)]
struct Canvas {
    /// EMU in a pixel.
    scale: f64,
}

/// `room` is in twips.
pub fn write(picture: &Picture, room: usize, description: &str) -> String {
    let canvas = Canvas { scale: PICTURE_WIDTH * room as f64 * EMU_IN_TWIP / picture.size[0] };
    let [width, height] = picture.size.map(|side| canvas.emu(side));
    // A reader sizes the group by what it holds, so an unseen frame comes first.
    let frame = canvas.shape(1, [[0.0; 2], picture.size], RECTANGLE, NO_PAINT, None);
    let shapes: String = picture.marks.iter().zip(2..).map(|(mark, id)| canvas.mark(id, mark)).collect();
    format!(
        r#"<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent cx="{width}" cy="{height}"/><wp:docPr id="{id}" name="Drawing" descr="{}"/><a:graphic><a:graphicData uri="http://schemas.microsoft.com/office/word/2010/wordprocessingGroup"><wpg:wgp><wpg:cNvGrpSpPr/><wpg:grpSpPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{width}" cy="{height}"/><a:chOff x="0" y="0"/><a:chExt cx="{width}" cy="{height}"/></a:xfrm></wpg:grpSpPr>{frame}{shapes}</wpg:wgp></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"#,
        escape(description),
        id = picture.marks.len() + 2,
    )
}

const RECTANGLE: &str = r#"<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>"#;
const NO_PAINT: &str = "<a:noFill/><a:ln><a:noFill/></a:ln>";

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("{red:02X}{green:02X}{blue:02X}")
}

fn fill(colour: [u8; 3], opacity: f64) -> String {
    let alpha = (opacity * 1e5).round();
    format!(
        r#"<a:solidFill><a:srgbClr val="{}"><a:alpha val="{alpha}"/></a:srgbClr></a:solidFill>"#,
        hex(colour)
    )
}

impl Canvas {
    fn emu(self, pixels: f64) -> i64 {
        (pixels * self.scale).round() as i64
    }

    fn mark(self, id: usize, mark: &Mark) -> String {
        match mark {
            Mark::Lines { runs, width, colour } => {
                let paint = format!(
                    r#"<a:noFill/><a:ln w="{}">{}<a:round/></a:ln>"#,
                    self.emu(*width),
                    fill(*colour, 1.0)
                );
                self.path(id, runs, "", &paint)
            }
            Mark::Area { corners, opacity, colour } => {
                let paint = fill(*colour, *opacity) + "<a:ln><a:noFill/></a:ln>";
                self.path(id, std::slice::from_ref(corners), "<a:close/>", &paint)
            }
            Mark::Label { text, at: [x, y], size, anchor, colour } => {
                let (width, height) =
                    (LETTER_WIDTH * size * (text.chars().count() + 1) as f64, LABEL_HEIGHT * size);
                let corner = [x - anchor * width, y - height / 2.0];
                let side = ["left", "center", "right"][(2.0 * anchor) as usize];
                let letters = format!(
                    r#"<w:rFonts w:ascii="Arial" w:hAnsi="Arial"/><w:color w:val="{}"/><w:sz w:val="{}"/>"#,
                    hex(*colour),
                    (size * self.scale / EMU_IN_HALF_POINT).round()
                );
                let label =
                    paragraph("TableText", &format!(r#"<w:jc w:val="{side}"/>"#), &run(text, &letters));
                self.shape(
                    id,
                    [corner, [corner[0] + width, corner[1] + height]],
                    RECTANGLE,
                    NO_PAINT,
                    Some(&label),
                )
            }
        }
    }

    fn path(self, id: usize, runs: &[Vec<[f64; 2]>], ending: &str, paint: &str) -> String {
        let along = |axis: usize| runs.iter().flatten().map(move |point| point[axis]);
        let least = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
        // A box without height would leave a level line nothing to be scaled by.
        let most = [0, 1].map(|axis| along(axis).fold(least[axis] + 1.0, f64::max));
        let step = |(index, point): (usize, &[f64; 2])| {
            let ([x, y], tag) = (
                [0, 1].map(|axis| self.emu(point[axis] - least[axis])),
                if index == 0 { "moveTo" } else { "lnTo" },
            );
            format!(r#"<a:{tag}><a:pt x="{x}" y="{y}"/></a:{tag}>"#)
        };
        let steps: String = runs.iter().flat_map(|run| run.iter().enumerate().map(step)).collect();
        let [width, height] = [0, 1].map(|axis| self.emu(most[axis] - least[axis]));
        let geometry = format!(
            r#"<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/><a:pathLst><a:path w="{width}" h="{height}">{steps}{ending}</a:path></a:pathLst></a:custGeom>"#
        );
        self.shape(id, [least, most], &geometry, paint, None)
    }

    fn shape(
        self,
        id: usize,
        [least, most]: [[f64; 2]; 2],
        geometry: &str,
        paint: &str,
        label: Option<&str>,
    ) -> String {
        let ([x, y], [width, height]) =
            (least.map(|own| self.emu(own)), [0, 1].map(|axis| self.emu(most[axis] - least[axis])));
        let text_box = label.map_or(String::new(), |own| {
            format!("<wps:txbx><w:txbxContent>{own}</w:txbxContent></wps:txbx>")
        });
        format!(
            r#"<wps:wsp><wps:cNvPr id="{id}" name="Shape {id}"/><wps:cNvSpPr/><wps:spPr><a:xfrm><a:off x="{x}" y="{y}"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>{geometry}{paint}</wps:spPr>{text_box}<wps:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"><a:noAutofit/></wps:bodyPr></wps:wsp>"#
        )
    }
}
