//! Many adjustments at once: sweeps over n, simulations, generated networks and exercises.

pub mod answers;
pub mod exercises;
mod figures;
pub mod generate;
pub mod growth;
mod handouts;
mod marking;
mod model_answers;
mod noise;
mod simulated;
pub mod simulation;
pub mod sweep;
mod typed;

pub use noise::ErrorLaw;
