//! The drawing of a typed model. A `Subject` makes a `Figure`, which is plain data, and the figure paints itself.

mod axis;
mod bars;
mod figure;
mod fits;
mod paint;
mod series;
mod subject;
mod tracing;

pub use self::figure::Figure;
pub use self::paint::{FigureOverlay, FigurePick};
pub use self::subject::Subject;
