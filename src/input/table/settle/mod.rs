//! What only the whole of a sheet can tell.

pub mod control;
pub mod earth;
pub mod geometry;
pub mod senses;
pub mod settings;
