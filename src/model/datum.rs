//! The datum of a free network: the motions of the whole that neither observations nor control resist.
//!
//! G holds those motions as columns, and E selects the coordinates whose shifts are kept least. Solvers
//! pin `defect` unknowns, which keeps the equations sparse, and S = I − G·T with T = (GᵀEG)⁻¹GᵀE then
//! carries solutions and cofactors to the minimum-norm datum.

use nalgebra::{DMatrix, DVector};

use super::{State, Unknown, Unknowns};
use crate::algebra::dense::{self, Span};
use crate::algebra::{SparseRows, add_scaled, dot, median};
use crate::diagnostic::{Diagnostic, Fault};
use crate::earth::Site;
use crate::network::units::RHO;
use crate::network::{Kind, Network, Role};

/// Shifts along x, y and z, a turn about the vertical, a change of scale, and two tilts.
const MOTIONS: usize = 7;
/// The squared misfit of a motion that counts as free. One held by a line of 1 m in a network of 100 km
/// has 1e-10, and rounding leaves a free one near 1e-16.
const FREE_MOTION: f64 = 1e-13;

#[derive(Clone, Debug, Default)]
pub struct Datum {
    /// The unknowns that solvers hold still.
    pub pins: Vec<usize>,
    /// Each free motion, as a combination of the elementary ones.
    free: Vec<[f64; MOTIONS]>,
    /// The diagonal of E.
    carriers: Vec<bool>,
    /// The user chose the carriers, and they suffice.
    chosen: bool,
    extent: Extent,
}

/// Where the network is and how large, which is what its motions are measured by.
#[derive(Clone, Debug, Default)]
struct Extent {
    centre: [f64; 3],
    radius: f64,
    /// Heights and positions are tied together by slope distances or zenith angles.
    spatial: bool,
    /// On the ellipsoid, that of the centre, if the network moves as a body in space. One that is levelled or has
    /// angles follows the surface, but baselines keep their geocentric directions.
    site: Option<Site>,
}

impl Extent {
    fn new(network: &Network, unknowns: &Unknowns, state: &State) -> Self {
        let along = |axis: usize| -> Vec<f64> {
            let observed = (0..network.points.len()).filter(|&point| unknowns.observed[point][axis]);
            observed.map(|point| state.coordinates[point][axis]).collect()
        };
        let centre: [f64; 3] = std::array::from_fn(|axis| median(along(axis)).unwrap_or(0.0));
        let reach = |axis: usize| along(axis).iter().map(|x| (x - centre[axis]).abs()).fold(1e-3, f64::max);
        let spatial = network.used().any(|(_, own)| own.kind.is_spatial() && unknowns.is_in_plan(own));
        let is_in_space = network.used().any(|(_, own)| own.kind == Kind::VectorX)
            || network.used().all(|(_, own)| own.kind == Kind::SlopeDistance);
        let site = (state.frame.surface().filter(|_| is_in_space))
            .map(|surface| surface.plane.site([0, 1].map(|axis| state.origin[axis] + centre[axis])));
        Self { centre, radius: reach(0).max(reach(1)), spatial, site }
    }

    /// How each elementary motion changes one unknown; each moves the network's edge by about a metre.
    fn motions(&self, unknown: Unknown, state: &State) -> [f64; MOTIONS] {
        let (point, axis) = match unknown {
            Unknown::Coordinate { point, axis } => (point, axis),
            Unknown::Orientation { .. } | Unknown::Bearing { .. } => {
                return [0.0, 0.0, 0.0, RHO / self.radius, 0.0, 0.0, 0.0];
            }
            Unknown::Length { .. } | Unknown::Shared(_) => return [0.0; MOTIONS],
        };
        let Some((surface, middle)) = state.frame.curved().zip(self.site.as_ref()) else {
            return self.along(axis, std::array::from_fn(|i| state.coordinates[point][i] - self.centre[i]));
        };
        let (site, height) = (surface.site(state, point), state.absolute(point)[2]);
        let ([cosine, sine], level) = (middle.grid_north, state.origin[2] + self.centre[2]);
        let [north, east, up] = middle.in_horizon(&(site.at_height(height) - middle.at_height(level)));
        let offset = [cosine * north + sine * east, cosine * east - sine * north, up];
        let [x, y, z] = [0, 1, 2].map(|axis| self.along(axis, offset));
        std::array::from_fn(|k| {
            let shift = [cosine * x[k] - sine * y[k], sine * x[k] + cosine * y[k], z[k]];
            site.shift_on_plane(&middle.out_of_horizon(shift), height)[axis]
        })
    }

    /// How they move a point that is so far from the centre, along one axis.
    fn along(&self, axis: usize, offset: [f64; 3]) -> [f64; MOTIONS] {
        let [x, y, z] = offset.map(|part| part / self.radius);
        let spatial = f64::from(self.spatial);
        match axis {
            0 => [1.0, 0.0, 0.0, -y, x, spatial * z, 0.0],
            1 => [0.0, 1.0, 0.0, x, y, 0.0, spatial * z],
            _ => [0.0, 0.0, 1.0, 0.0, spatial * z, -spatial * x, -spatial * y],
        }
    }
}

impl Datum {
    pub fn detect(network: &Network, unknowns: &Unknowns, state: &State, jacobian: &SparseRows) -> Self {
        let extent = Extent::new(network, unknowns, state);
        let has_role = |unknown: &Unknown, role: Role| matches!(*unknown, Unknown::Coordinate { point, axis } if network.points[point].role(axis) == role);
        let marked: Vec<bool> = unknowns.list.iter().map(|unknown| has_role(unknown, Role::Datum)).collect();
        let motions: Vec<[f64; MOTIONS]> =
            unknowns.list.iter().map(|&unknown| extent.motions(unknown, state)).collect();

        let mut resistance = DMatrix::zeros(MOTIONS, MOTIONS);
        for row in 0..jacobian.height() {
            let (mut change, mut length) = ([0.0; MOTIONS], 0.0);
            for (column, value) in jacobian.row(row) {
                add_scaled(&mut change, value, &motions[column]);
                length += if column < unknowns.coordinate_count { value * value } else { 0.0 };
            }
            // A direction between control points holds only its set's orientation.
            let length = if length > 0.0 { length } else { dot(&change, &change) };
            add_outer(&mut resistance, &change, length);
        }
        // Control that no observation reaches still shows that the user meant no free network.
        let declared_free = marked.contains(&true);
        // Without a plan there is no radius to measure positions by, and far ones would drown the heights in noise.
        let first_axis = if unknowns.observed.iter().any(|axes| axes[0]) { 0 } else { 2 };
        for (point, data) in network.points.iter().enumerate() {
            for axis in (first_axis..3)
                .filter(|&axis| data.role(axis) == Role::Fixed && data.coordinate(axis).is_some())
            {
                if unknowns.observed[point][axis] || !declared_free {
                    add_outer(
                        &mut resistance,
                        &extent.motions(Unknown::Coordinate { point, axis }, state),
                        1.0,
                    );
                }
            }
        }

        let mut span = Span::default();
        let mut free = Vec::new();
        let noise = FREE_MOTION.max(4.0 * f64::EPSILON * resistance.trace());
        let eigen = resistance.symmetric_eigen();
        let unresisted = (0..MOTIONS).filter(|&k| eigen.eigenvalues[k] < noise);
        let unresisted: Vec<[f64; MOTIONS]> =
            unresisted.map(|k| std::array::from_fn(|i| eigen.eigenvectors[(i, k)])).collect();
        let effects: Vec<Vec<f64>> = (unresisted.iter())
            .map(|motion| motions[..unknowns.coordinate_count].iter().map(|row| dot(row, motion)).collect())
            .collect();
        // Some motions move no unknown, as a vertical shift of a plane network does.
        if effects.iter().any(|effect| dot(effect, effect) > 1e-12) {
            free = span.complete(&effects, MOTIONS).into_iter().map(|k| unresisted[k]).collect();
        }

        let mut datum = Self { pins: Vec::new(), free, carriers: marked, chosen: true, extent };
        if datum.defect() > 0 {
            let basis = datum.basis(unknowns, state);
            datum.pins = choose_pins(&basis, unknowns, jacobian);
            datum.complete_carriers(&basis, unknowns);
        }
        datum
    }

    /// Where the marked points cannot carry the datum, all positions or all heights do.
    fn complete_carriers(&mut self, basis: &DMatrix<f64>, unknowns: &Unknowns) {
        let is_height = |column: usize| matches!(unknowns.list[column], Unknown::Coordinate { axis: 2, .. });
        let marked = self.carriers.clone();
        for (positions, heights) in [(false, false), (false, true), (true, false), (true, true)] {
            for (column, carrier) in self.carriers.iter_mut().enumerate().take(unknowns.coordinate_count) {
                *carrier = marked[column] || if is_height(column) { heights } else { positions };
            }
            let carried = (0..basis.nrows()).filter(|&row| self.carriers[row]);
            let rows: Vec<Vec<f64>> = carried.map(|row| basis.row(row).iter().copied().collect()).collect();
            if Span::default().complete(&rows, self.defect()).len() == self.defect() {
                self.chosen = !positions && !heights;
                return;
            }
        }
    }

    pub fn defect(&self) -> usize {
        self.free.len()
    }

    /// Whether the network is free, and this unknown is among those whose shifts are kept least.
    pub fn is_carried_by(&self, column: usize) -> bool {
        self.defect() > 0 && self.carriers[column]
    }

    pub fn warning(&self, network: &Network) -> Option<Diagnostic> {
        let marked = network
            .points
            .iter()
            .any(|point| [point.position_role, point.height_role].contains(&Role::Datum));
        let defect = self.defect();
        let fault = if marked { Fault::DatumPointsTooFew { defect } } else { Fault::FreeNetwork { defect } };
        (!self.chosen).then(|| fault.into())
    }

    fn basis(&self, unknowns: &Unknowns, state: &State) -> DMatrix<f64> {
        DMatrix::from_fn(unknowns.count(), self.defect(), |row, motion| {
            dot(&self.extent.motions(unknowns.list[row], state), &self.free[motion])
        })
    }

    pub fn projection(&self, unknowns: &Unknowns, state: &State) -> Projection {
        let motions = self.basis(unknowns, state);
        let carried = DMatrix::from_fn(self.defect(), unknowns.count(), |motion, column| {
            if self.carriers[column] { motions[(column, motion)] } else { 0.0 }
        });
        let fit =
            dense::inverse(&carried * &motions).map_or_else(|| &carried * 0.0, |inverse| inverse * &carried);
        Projection { motions, fit }
    }
}

fn add_outer(sum: &mut DMatrix<f64>, vector: &[f64; MOTIONS], divisor: f64) {
    if divisor > 0.0 {
        for (column, entries) in sum.as_mut_slice().chunks_mut(MOTIONS).enumerate() {
            add_scaled(entries, vector[column] / divisor, vector);
        }
    }
}

/// Far apart for conditioning, and on well-observed points so that a loose one is not taken for the body.
fn choose_pins(basis: &DMatrix<f64>, unknowns: &Unknowns, jacobian: &SparseRows) -> Vec<usize> {
    let mut counts = vec![0.0; unknowns.count()];
    for (column, _) in (0..jacobian.height()).flat_map(|row| jacobian.row(row)) {
        counts[column] += 1.0;
    }
    let typical = median(counts[..unknowns.coordinate_count].to_vec()).unwrap_or(0.0);
    let rows: Vec<Vec<f64>> = (0..unknowns.coordinate_count)
        .map(|row| {
            basis
                .row(row)
                .iter()
                .map(|value| value * if counts[row] < typical { 1e-2 } else { 1.0 })
                .collect()
        })
        .collect();
    Span::default().complete(&rows, basis.ncols())
}

/// The S-transformation at one state.
pub struct Projection {
    /// G
    pub motions: DMatrix<f64>,
    /// T
    pub fit: DMatrix<f64>,
}

impl Projection {
    /// G·T·x: the part of a displacement that is a motion of the whole network.
    pub fn rigid_part(&self, displacement: &[f64]) -> Vec<f64> {
        (&self.motions * (&self.fit * DVector::from_column_slice(displacement))).data.into()
    }

    /// S·x
    pub fn apply(&self, mut displacement: Vec<f64>) -> Vec<f64> {
        if self.motions.ncols() > 0 {
            let rigid = self.rigid_part(&displacement);
            add_scaled(&mut displacement, -1.0, &rigid);
        }
        displacement
    }

    /// Sᵀ·g
    pub fn apply_transposed(&self, gradient: &[f64]) -> Vec<f64> {
        let gradient = DVector::from_column_slice(gradient);
        (&gradient - self.fit.tr_mul(&self.motions.tr_mul(&gradient))).data.into()
    }
}
