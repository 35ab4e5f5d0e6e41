//! Every writer: results, forms and the working as tables, those tables as text, CSV, HTML, LaTeX and Office files,
//! and networks as files.

pub mod csv;
pub mod dxf;
pub mod forms;
pub mod gama;
pub mod geojson;
pub(crate) mod handout;
pub mod html;
pub mod latex;
pub mod markup;
pub mod moodle;
pub mod network_text;
pub mod office;
pub mod paper;
pub mod plain;
pub mod points;
pub(crate) mod reductions;
pub mod step;
pub mod summary;
pub mod table;
pub mod tex;
pub mod typed;
pub mod working;
