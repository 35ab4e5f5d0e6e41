//! Paints groups of bars, one under another.

use super::axis::Axis;
use super::figure::{Bar, Bars};
use crate::plot::sketch::{Align, Ink, Sketch, text_width};
use crate::plot::viewport::Viewport;

/// In rows: a title with the gap over it.
const TITLE: f64 = 1.5;
/// In font sizes. Where the groups need lower rows than this, the rest are reached by panning.
const ROW: std::ops::RangeInclusive<f64> = 1.15..=2.3;
const EDGE: f64 = 14.0;

pub struct Rows<'a> {
    groups: &'a [Bars],
    top: f64,
    height: f64,
}

impl<'a> Rows<'a> {
    pub fn new(groups: &'a [Bars], viewport: &Viewport) -> Self {
        let (rows, font) =
            (groups.iter().map(|own| own.bars.len() as f64 + TITLE).sum::<f64>(), viewport.font_size);
        let fitting = ((viewport.height - 2.0 * EDGE) / rows).min(font * ROW.end()).max(font * ROW.start());
        let top = ((viewport.height - fitting * rows) / 2.0).max(0.0) - viewport.height / 2.0;
        Self {
            groups,
            top: viewport.height / 2.0 + viewport.pan[1] + viewport.zoom * top,
            height: viewport.zoom * fitting,
        }
    }

    /// Each group with the middle of the row of its title.
    fn placed(&self) -> impl Iterator<Item = (&'a Bars, f64)> + '_ {
        self.groups.iter().scan(self.top, |top, group| {
            let title = *top + (TITLE - 0.5) * self.height;
            *top += (TITLE + group.bars.len() as f64) * self.height;
            Some((group, title))
        })
    }

    pub fn bar_at(&self, y: f64) -> Option<&'a Bar> {
        self.placed().find_map(|(group, title)| {
            group.bars.get((((y - title) / self.height).round() as usize).checked_sub(1)?)
        })
    }

    /// `lit` are numbers of observations.
    pub fn paint(&self, sketch: &mut Sketch, viewport: &Viewport, lit: &[usize]) {
        let size = viewport.font_size.min(0.75 * self.height);
        let widest = |text: fn(&Bar) -> &str| {
            let widths =
                self.groups.iter().flat_map(|group| &group.bars).map(|bar| text_width(text(bar), size));
            widths.fold(0.0, f64::max).min(0.3 * viewport.width) + size
        };
        // The buttons of the zoom stand at the right.
        let ends = [EDGE + widest(|bar| &bar.name), viewport.width - widest(|bar| &bar.text) - 3.0 * EDGE];
        for (group, title) in self.placed() {
            let (scale, ink) = if group.bars.is_empty() { (0.9, Ink::Line) } else { (1.1, Ink::Text) };
            sketch.text(&group.title, [EDGE, title], scale * size, ink, Align::Left);
            let axis = Axis { range: group.range, ends };
            for (place, bar) in group.bars.iter().enumerate() {
                let (y, half) = (title + (place + 1) as f64 * self.height, 0.33 * self.height);
                let strip = |[from, to]: [f64; 2]| {
                    [[from, y - half], [to, y - half], [to, y + half], [from, y + half]]
                };
                let ink = if bar.number.is_some_and(|number| lit.contains(&number)) {
                    Ink::Highlight
                } else {
                    Ink::Accent
                };
                sketch.fill(&strip(ends), Ink::Faint, 0.5);
                sketch.fill(&strip([0.0, bar.length].map(|end| axis.pixel(end))), ink, 1.0);
                sketch.stroke(&[y - half, y + half].map(|y| [axis.pixel(0.0), y]), Ink::Line, 1.0);
                sketch.text(&bar.name, [ends[0] - 0.5 * size, y], size, Ink::Text, Align::Right);
                let right = viewport.width - 3.0 * EDGE;
                sketch.text(&bar.text.replace('-', "−"), [right, y], size, Ink::Text, Align::Right);
            }
        }
    }
}
