//! A place on the ellipsoid with its horizon, and how the plane lies in that horizon.

use super::Vector;

#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub place: [f64; 2],
    /// Geocentric: the place at no height, and its north, east and up.
    pub foot: Vector,
    pub axes: [Vector; 3],
    /// M and N
    pub radii: [f64; 2],
    /// γ, the azimuth of the plane's north, with its cosine and sine.
    pub convergence: f64,
    pub grid_north: [f64; 2],
    /// k, a length on the plane over the same on the ellipsoid.
    pub scale: f64,
    /// ∂ ln k/∂y, which is also how fast the plane's north turns away from a straight course along x.
    pub scale_slope: f64,
}

impl Site {
    pub fn at_height(&self, height: f64) -> Vector {
        self.foot + self.axes[2] * height
    }

    /// North, east and up of a geocentric vector.
    pub fn in_horizon(&self, vector: &Vector) -> [f64; 3] {
        let [north, east, up] = &self.axes;
        [north.dot(vector), east.dot(vector), up.dot(vector)]
    }

    pub fn out_of_horizon(&self, [north, east, up]: [f64; 3]) -> Vector {
        self.axes[0] * north + self.axes[1] * east + self.axes[2] * up
    }

    /// √(MN)
    pub fn mean_radius(&self) -> f64 {
        (self.radii[0] * self.radii[1]).sqrt()
    }

    /// 1/R along a unit tangent, by Euler's formula.
    pub fn curvature(&self, [north, east]: [f64; 2]) -> f64 {
        north * north / self.radii[0] + east * east / self.radii[1]
    }

    /// The metres north and east that a point at a height moves, for a metre along x and for one along y.
    pub fn moves(&self, height: f64) -> [[f64; 2]; 2] {
        let [cosine, sine] = self.grid_north;
        let [north, east] = self.radii.map(|radius| (1.0 + height / radius) / self.scale);
        [[north * cosine, east * sine], [-north * sine, east * cosine]]
    }

    /// From derivatives by north, east and up of a point at a height, those by x, y and the height.
    pub fn by_plane(&self, [north, east, up]: [f64; 3], height: f64) -> [f64; 3] {
        let [along_x, along_y] = self.moves(height);
        [north * along_x[0] + east * along_x[1], north * along_y[0] + east * along_y[1], up]
    }

    /// The change of x, y and the height that a small geocentric shift makes.
    pub fn shift_on_plane(&self, shift: &Vector, height: f64) -> [f64; 3] {
        let ([north, east, up], [[a, b], [c, d]]) = (self.in_horizon(shift), self.moves(height));
        let determinant = a * d - b * c;
        [(d * north - c * east) / determinant, (a * east - b * north) / determinant, up]
    }
}
