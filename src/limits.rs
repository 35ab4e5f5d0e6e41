//! Sizes past which work is refused at once. `docs/limits.md` gives the reasons.

pub const INPUT_BYTES: usize = 50_000_000;
/// Of one line of text, before its comment. A row of the largest correlation matrix is a tenth of this.
pub const LINE_BYTES: usize = 500_000;
pub const POINTS: usize = 200_000;
/// Depth of brackets in an expression, and of elements in XML or HTML.
pub const NESTING: usize = 64;
/// Observations tied together by correlations: their block is inverted densely.
pub const CORRELATED_BLOCK: usize = 2_000;
/// Observations for the methods that hold N × N matrices.
pub const DENSE_OBSERVATIONS: usize = 1_200;
/// Observations for the views that print or readjust once per observation.
pub const STUDY_OBSERVATIONS: usize = 1_000;
/// Held observations: each costs a solution of the normal equations, kept as a full column.
pub const HELD_OBSERVATIONS: usize = 500;
/// Entries of those columns together.
pub const HELD_ENTRIES: usize = 20_000_000;
/// Entries of the Cholesky factor: it and its selected inverse must fit in 4 GB of wasm memory.
pub const FACTOR_ENTRIES: usize = 160_000_000;
/// Largest coordinate or length in metres. Squares of more than this lose the millimetres.
pub const MAGNITUDE: f64 = 1e9;
/// Faults listed for one input. Past this the file is something other than a network.
pub const FAULTS: usize = 500;
/// Of a typed model: unknowns and named measurements, which are solved for densely.
pub const UNKNOWNS: usize = 100;
pub const NAMED_MEASUREMENTS: usize = 200;
/// Its equations, and its functions or those of a network.
pub const FORMULAS: usize = 200;
/// Numbers, names and operations in one formula.
pub const FORMULA_SIZE: usize = 2_000;
pub const DATA_ROWS: usize = 200_000;
pub const DATA_COLUMNS: usize = 100;
/// Products of two coefficients in its normal equations, each of which keeps its place in four bytes.
pub const TYPED_PRODUCTS: f64 = 4e7;
/// Every evaluation of Φ in an intersection solves a geodesic for each distance.
pub const INTERSECTED_DISTANCES: usize = 200;
