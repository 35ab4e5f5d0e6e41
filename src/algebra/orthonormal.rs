//! Linear equations made orthonormal in their leading unknowns, by Gram and Schmidt. What follows those in a row,
//! such as other coefficients and the free term, is carried along.

use super::{add_scaled, dot};

/// The sine of the angle by which a row must stand out of the earlier ones: ten thousand roundings.
const INDEPENDENT: f64 = 1e-11;

/// It is reset and used again, so that a small system allocates nothing.
#[derive(Default)]
pub struct Orthonormal {
    lead: usize,
    width: usize,
    entries: Vec<f64>,
}

impl Orthonormal {
    /// `width` is at least 1.
    pub fn reset(&mut self, lead: usize, width: usize) {
        (self.lead, self.width) = (lead, width);
        self.entries.clear();
    }

    /// Each row as its leading part and the rest.
    pub fn rows(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        self.entries.chunks(self.width).map(|row| row.split_at(self.lead))
    }

    /// `fill` writes into zeros. Returns what the row was divided by, or `None` if it follows from the earlier ones.
    pub fn add(&mut self, fill: impl FnOnce(&mut [f64])) -> Option<f64> {
        let (start, lead) = (self.entries.len(), self.lead);
        self.entries.resize(start + self.width, 0.0);
        let (earlier, row) = self.entries.split_at_mut(start);
        fill(row);
        let whole = dot(&row[..lead], row).sqrt();
        // The second pass takes out what rounding left in the first.
        for unit in earlier.chunks(self.width).chain(earlier.chunks(self.width)) {
            let along = dot(&unit[..lead], row);
            if along != 0.0 {
                add_scaled(row, -along, unit);
            }
        }
        let left = dot(&row[..lead], row).sqrt();
        if left > INDEPENDENT * whole {
            row.iter_mut().for_each(|entry| *entry /= left);
            return Some(left);
        }
        self.entries.truncate(start);
        None
    }

    /// Adds rows until the leading parts are a whole basis. The new ones are the directions that the equations
    /// leave free.
    pub fn complete(&mut self) {
        for _ in self.entries.len() / self.width..self.lead {
            let taken = |axis: usize| self.entries.chunks(self.width).map(|row| row[axis] * row[axis]).sum();
            let freest =
                (0..self.lead).map(|axis| (axis, taken(axis))).min_by(|a, b| f64::total_cmp(&a.1, &b.1));
            self.add(|row| row[freest.map_or(0, |(axis, _)| axis)] = 1.0);
        }
    }

    /// Of the shortest solution of the first `count` rows, with the entry at `place` among the rest as the free term:
    /// the leading unknown `axis`.
    pub fn shortest(&self, count: usize, axis: usize, place: usize) -> f64 {
        -self.rows().take(count).map(|(lead, rest)| lead[axis] * rest[place]).sum::<f64>()
    }
}
