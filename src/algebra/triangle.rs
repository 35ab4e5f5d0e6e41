//! Least squares by Givens's rotations, one equation at a time. Normal equations would lose twice the digits, and a
//! library's QR would hold all the equations at once.

use super::dot;

/// The part of a column that must lie outside the earlier ones. A cubic in seven-digit coordinates has 5e-12, and
/// rounding leaves a dependent column under 1e-13.
const INDEPENDENT: f64 = 1e-12;

/// R and c, for which |A·x + l|² = |R·x + c|² + a constant.
#[derive(Clone)]
pub struct Triangle {
    /// Each row of R, with its c last.
    rows: Vec<Vec<f64>>,
}

impl Triangle {
    pub fn new(size: usize) -> Self {
        Self { rows: vec![vec![0.0; size + 1]; size] }
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// Coefficients and then the free term. They are used up.
    pub fn add(&mut self, equation: &mut [f64]) {
        for (place, row) in self.rows.iter_mut().enumerate() {
            let length = (row[place] * row[place] + equation[place] * equation[place]).sqrt();
            if equation[place] == 0.0 || length == 0.0 {
                continue;
            }
            let (cos, sin) = (row[place] / length, equation[place] / length);
            for (kept, new) in row[place..].iter_mut().zip(&mut equation[place..]) {
                (*kept, *new) = (cos * *kept + sin * *new, cos * *new - sin * *kept);
            }
        }
    }

    /// The same problem for x = Σ uⱼ·`basis`ⱼ.
    pub fn within(&self, basis: &[Vec<f64>]) -> Self {
        let mut reduced = Self::new(basis.len());
        for row in &self.rows {
            let coefficients = basis.iter().map(|vector| dot(vector, row));
            reduced.add(&mut coefficients.chain([row[self.size()]]).collect::<Vec<f64>>());
        }
        reduced
    }

    /// With `damping`·|x|² added to the sum of squares.
    pub fn damped(&self, damping: f64) -> Self {
        let mut damped = self.clone();
        for place in 0..self.size() {
            let mut equation = vec![0.0; self.size() + 1];
            equation[place] = damping.sqrt();
            damped.add(&mut equation);
        }
        damped
    }

    pub fn column_length(&self, column: usize) -> f64 {
        self.rows.iter().map(|row| row[column] * row[column]).sum::<f64>().sqrt()
    }

    pub fn is_finite(&self) -> bool {
        self.rows.iter().flatten().all(|entry| entry.is_finite())
    }

    pub fn free_terms(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row[self.size()]).collect()
    }

    /// How far this x lowers the sum of squares.
    pub fn fall(&self, x: &[f64]) -> f64 {
        self.rows
            .iter()
            .map(|row| (dot(x, row), row[self.size()]))
            .map(|(own, c)| -own * (2.0 * c + own))
            .sum()
    }

    /// The x with R·x = `right`. A shorter `right` stands for as many of the first rows and columns.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; right.len()];
        for (place, row) in self.rows.iter().enumerate().take(right.len()).rev() {
            x[place] = (right[place] - dot(&x[place + 1..], &row[place + 1..])) / row[place];
        }
        x
    }

    /// A change of x that changes no equation, if there is one.
    pub fn free_direction(&self) -> Option<Vec<f64>> {
        let is_dependent =
            |&place: &usize| self.rows[place][place] <= INDEPENDENT * self.column_length(place);
        let column = (0..self.size()).find(is_dependent)?;
        let mut direction =
            self.solve(&self.rows[..column].iter().map(|row| -row[column]).collect::<Vec<f64>>());
        direction.push(1.0);
        direction.resize(self.size(), 0.0);
        Some(direction)
    }
}
