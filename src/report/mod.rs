//! Results and the working as tables, and those tables as text, CSV, HTML and LaTeX.

pub mod csv;
pub(crate) mod handout;
pub mod html;
pub mod latex;
pub mod markup;
pub mod plain;
pub mod summary;
pub mod table;
pub mod working;
