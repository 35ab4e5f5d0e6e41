//! Geodetic network adjustment for teaching: parametric and correlate methods, Lp estimates, networks and
//! intersections on the ellipsoid.
//!
//! ```
//! use korrelat::{Input, Options};
//!
//! let text = "[heights]\nA 100 fixed\nB\n[levelling]\nA B 1.002\nB A -1.000";
//! let result = korrelat::adjust(&korrelat::read(Input::Text(text))?, &Options::default())?;
//! assert!((result.points[1].z.unwrap() - 101.001).abs() < 1e-9);
//! # Ok::<(), korrelat::Failure>(())
//! ```
//!
//! The stable interface is what this page re-exports and the modules [`api`] and [`study`]. The others are
//! public for the tests and for reading.

pub mod accuracy;
pub mod algebra;
pub mod api;
pub mod bibliography;
mod causes;
pub mod conditions;
pub mod diagnostic;
pub mod earth;
pub mod ellipsoid;
pub mod estimate;
pub mod expression;
pub mod forms;
pub mod input;
pub mod limits;
pub mod model;
pub mod network;
pub mod plot;
mod relay;
pub mod report;
pub mod results;
pub mod sorting;
pub mod study;
#[cfg(all(target_arch = "wasm32", not(feature = "files-module")))]
mod wasm;
#[cfg(all(target_arch = "wasm32", feature = "files-module"))]
#[path = "wasm/files_module.rs"]
mod wasm;

pub use api::{Adjustment, Intersection, IntersectionOptions, Options, adjust, ellipsoid_intersection};
pub use diagnostic::Failure;
pub use diagnostic::catalogue::{self, Language};
pub use input::{Input, read};
pub use network::Network;
