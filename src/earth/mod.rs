//! The geometry of the curved Earth: an ellipsoid, its transverse Mercator plane, and the horizon of each place.
//!
//! A place is a latitude and a longitude in degrees. Other angles are radians, and positions are metres north and
//! east on a plane. M and N are the radii of curvature along the meridian and across it.

mod globe;
mod plane;
mod site;

pub use globe::{Arc, Globe};
pub use plane::{Grid, Plane};
pub use site::Site;

pub type Vector = nalgebra::Vector3<f64>;
