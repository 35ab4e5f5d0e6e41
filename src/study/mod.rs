//! Many adjustments at once: sweeps over n, simulations, generated networks and exercises.

pub mod answers;
pub mod class;
pub mod exercises;
mod figures;
pub mod generate;
mod gradebook;
pub mod growth;
mod handouts;
mod key;
mod noise;
mod simulated;
pub mod simulation;
pub mod sweep;

pub use noise::ErrorLaw;
