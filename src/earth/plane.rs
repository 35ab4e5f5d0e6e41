//! A transverse Mercator plane.

use geo3d::{Geodetic, TransverseMercator};

use super::{Globe, Site, Vector};

/// Radii from the central meridian, which is 60° of arc. Krüger's series there and back still agree to micrometres.
const REACH: f64 = 1.3;
/// Degrees between the meridians that are tried for a network that spans the world.
const MERIDIAN_STEP: usize = 5;

/// The constants of a transverse Mercator: its origin, its scale there, and the origin's x and y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub latitude: f64,
    pub longitude: f64,
    pub scale: f64,
    pub north: f64,
    pub east: f64,
}

/// Of the places that face this way from the Earth's centre.
fn normal([latitude, longitude]: [f64; 2]) -> Vector {
    let ((sine, cosine), (across, along)) =
        (latitude.to_radians().sin_cos(), longitude.to_radians().sin_cos());
    Vector::new(cosine * along, cosine * across, sine)
}

impl Grid {
    /// Gauss–Krüger's plane on a meridian, with y counted from it.
    pub fn on_meridian(longitude: f64) -> Self {
        Self { latitude: 0.0, longitude, scale: 1.0, north: 0.0, east: 0.0 }
    }

    /// The middle of some places, which the 180th meridian or a pole may part.
    fn middle(places: &[[f64; 2]]) -> [f64; 2] {
        let sum: Vector = places.iter().map(|&place| normal(place)).sum();
        [sum.z.atan2(sum.xy().norm()).to_degrees(), sum.y.atan2(sum.x).to_degrees()]
    }

    /// On the whole degree of longitude in their middle, or on another meridian if some are too far from that.
    pub fn through(places: &[[f64; 2]]) -> Self {
        let farthest = |meridian: f64| {
            let across = normal([0.0, meridian + 90.0]);
            places.iter().map(|&place| normal(place).dot(&across).abs()).fold(0.0, f64::max)
        };
        let middle = Self::middle(places)[1].round() + 0.0;
        if farthest(middle) < (0.9 * REACH).tanh() {
            return Self::on_meridian(middle);
        }
        let meridians = (0..180).step_by(MERIDIAN_STEP).map(|degrees| middle - 90.0 + f64::from(degrees));
        Self::on_meridian(meridians.min_by(|&a, &b| farthest(a).total_cmp(&farthest(b))).unwrap_or(middle))
    }
}

#[derive(Clone)]
pub struct Plane {
    pub globe: Globe,
    pub grid: Grid,
    mercator: TransverseMercator,
    /// x of the equator.
    equator: f64,
}

impl Plane {
    pub fn new(globe: Globe, grid: Grid) -> Self {
        let mercator = TransverseMercator::new(globe.figure, grid.scale);
        let origin = mercator.forward(0.0, Geodetic::new(grid.latitude, 0.0, 0.0));
        Self { globe, grid, mercator, equator: grid.north - origin.y_m }
    }

    fn radius(&self) -> f64 {
        self.grid.scale * self.globe.figure.a()
    }

    /// Whether a position is on the part of the plane that the projection serves.
    pub fn reaches(&self, [north, east]: [f64; 2]) -> bool {
        (east - self.grid.east).abs() <= REACH * self.radius()
            && (north - self.equator).abs() <= std::f64::consts::PI * self.radius()
    }

    pub fn position(&self, [latitude, longitude]: [f64; 2]) -> [f64; 2] {
        let mapped = self.mercator.forward(self.grid.longitude, Geodetic::new(latitude, longitude, 0.0));
        [self.equator + mapped.y_m, self.grid.east + mapped.x_m]
    }

    /// x, y and the height of a geocentric point.
    pub fn coordinates(&self, point: Vector) -> [f64; 3] {
        let (place, height) = self.globe.geographic(point);
        let [north, east] = self.position(place);
        [north, east, height]
    }

    /// A step that overshoots by half the world still gives numbers.
    fn easting(&self, east: f64) -> f64 {
        let most = 1.2 * REACH * self.radius();
        (east - self.grid.east).clamp(-most, most)
    }

    /// Its longitude is within ±180°.
    pub fn place(&self, [north, east]: [f64; 2]) -> [f64; 2] {
        let found = self.mercator.reverse(self.grid.longitude, self.easting(east), north - self.equator);
        [found.lat_deg, found.lon_deg]
    }

    pub fn site(&self, position: [f64; 2]) -> Site {
        let place @ [latitude, longitude] = self.place(position);
        let mapped = self.mercator.forward(self.grid.longitude, Geodetic::new(latitude, longitude, 0.0));
        let (up, (across, along)) = (normal(place), longitude.to_radians().sin_cos());
        let (east, radii) = (Vector::new(-across, along, 0.0), self.globe.radii(latitude));
        let convergence = mapped.convergence_deg.to_radians();
        let radius = self.grid.scale * (radii[0] * radii[1]).sqrt();
        Site {
            place,
            foot: self.globe.geocentric(place, 0.0),
            axes: [up.cross(&east), east, up],
            radii,
            convergence,
            grid_north: [convergence.cos(), convergence.sin()],
            scale: mapped.scale,
            scale_slope: (self.easting(position[1]) / radius).tanh() / radius,
        }
    }
}
