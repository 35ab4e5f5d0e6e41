//! The numbering of the unknowns: free coordinates point by point, then the lengths of spans, then
//! orientations, then the bearings of the marks whose azimuths are measured, then scale, constant and refraction.

use super::State;
use crate::network::{Kind, Mark, Network, Observation, Parameter, Role, Span, mark_index, span_index};

/// Anything that an equation can depend on. It is adjusted if `Unknowns` gives it a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Coordinate {
        point: usize,
        axis: usize,
    },
    Orientation {
        set: usize,
        station: usize,
    },
    /// Of the mark with this place among the marks.
    Bearing {
        mark: usize,
    },
    /// The level length of the span with this place among the spans.
    Length {
        span: usize,
    },
    Shared(Parameter),
}

#[derive(Clone, Debug)]
pub struct Unknowns {
    pub list: Vec<Unknown>,
    /// The column of each coordinate that is adjusted.
    pub columns: Vec<[Option<usize>; 3]>,
    pub set_columns: Vec<Option<usize>>,
    pub marks: Vec<Mark>,
    pub bearing_columns: Vec<Option<usize>>,
    pub spans: Vec<Span>,
    pub length_columns: Vec<Option<usize>>,
    /// By `Parameter`.
    pub shared_columns: [Option<usize>; 3],
    /// Which coordinates some observation depends on.
    pub observed: Vec<[bool; 3]>,
    /// How many of the unknowns are coordinates.
    pub coordinate_count: usize,
    /// How many are in metres: the coordinates and the lengths, which come first.
    pub linear_count: usize,
    /// A typed model has none of the above, but so many coordinates of its chart.
    pub charted: usize,
}

impl Unknowns {
    pub fn new(network: &Network) -> Self {
        let mut observed = vec![[false; 3]; network.points.len()];
        let mut stations = vec![None; network.set_count()];
        let spans = network.spans();
        let mut is_in_use = vec![false; spans.len()];
        for (_, observation) in network.used() {
            let mut axes =
                if network.is_geocentric(observation.kind) { 0..3 } else { observation.kind.axes() };
            if let Some(span) = span_index(&spans, observation) {
                is_in_use[span] = true;
                axes.start = 2;
            }
            for &point in observation.points() {
                observed[point][axes.clone()].fill(true);
            }
            for &(point, axis) in observation.constraint.iter().flat_map(|own| &own.coordinates) {
                observed[point][if axis < 2 { 0..2 } else { 2..3 }].fill(true);
            }
            if observation.kind == Kind::Direction {
                stations[observation.set] = Some(observation.ends[0]);
            }
        }
        let marks = network.marks();
        // A bearing is an unknown if something in use depends on it and nothing holds it.
        let mut is_measured: Vec<bool> = marks.iter().map(|mark| observed[mark.point][0]).collect();
        for (_, azimuth) in network.used().filter(|(_, own)| own.held && own.kind == Kind::Azimuth) {
            let ends = azimuth.points().iter().filter_map(|&point| mark_index(&marks, point));
            ends.for_each(|mark| is_measured[mark] = false);
        }
        marks.iter().for_each(|mark| observed[mark.point][..2].fill(false));
        let mut list = Vec::new();
        let mut number = |unknown: Unknown| {
            list.push(unknown);
            list.len() - 1
        };
        let columns: Vec<[Option<usize>; 3]> = (network.points.iter().enumerate())
            .map(|(point, data)| {
                std::array::from_fn(|axis| {
                    let adjusted = observed[point][axis] && data.role(axis) != Role::Fixed;
                    adjusted.then(|| number(Unknown::Coordinate { point, axis }))
                })
            })
            .collect();
        let length_columns: Vec<Option<usize>> = (is_in_use.into_iter().enumerate())
            .map(|(span, is_in_use)| is_in_use.then(|| number(Unknown::Length { span })))
            .collect();
        let set_columns = (stations.into_iter().enumerate())
            .map(|(set, station)| station.map(|station| number(Unknown::Orientation { set, station })))
            .collect();
        let bearing_columns = (is_measured.into_iter().enumerate())
            .map(|(mark, is_measured)| is_measured.then(|| number(Unknown::Bearing { mark })))
            .collect();
        let shared_columns =
            Parameter::ALL.map(|own| network.estimated.contains(&own).then(|| number(Unknown::Shared(own))));
        let coordinate_count = columns.iter().flatten().flatten().count();
        let linear_count = coordinate_count + length_columns.iter().flatten().count();
        Self {
            list,
            columns,
            set_columns,
            marks,
            bearing_columns,
            spans,
            length_columns,
            shared_columns,
            observed,
            coordinate_count,
            linear_count,
            charted: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.list.len() + self.charted
    }

    /// `None` for what is fixed.
    #[inline]
    pub fn column(&self, unknown: Unknown) -> Option<usize> {
        match unknown {
            Unknown::Coordinate { point, axis } => self.columns[point][axis],
            Unknown::Orientation { set, .. } => self.set_columns[set],
            Unknown::Bearing { mark } => self.bearing_columns[mark],
            Unknown::Length { span } => self.length_columns[span],
            Unknown::Shared(parameter) => self.shared_columns[parameter as usize],
        }
    }

    pub fn is_angular(&self, column: usize) -> bool {
        matches!(self.list[column], Unknown::Orientation { .. } | Unknown::Bearing { .. })
    }

    pub fn is_mark(&self, point: usize) -> bool {
        mark_index(&self.marks, point).is_some()
    }

    /// Whether an observation depends on the positions of its points.
    pub fn is_in_plan(&self, observation: &Observation) -> bool {
        observation.kind.axes().start == 0 && span_index(&self.spans, observation).is_none()
    }

    /// The points with an adjusted coordinate.
    pub fn adjusted_points(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.columns.len()).filter(|&point| self.columns[point].iter().any(Option::is_some))
    }

    pub fn values(&self, state: &State) -> Vec<f64> {
        self.list.iter().map(|&unknown| state.value(unknown)).collect()
    }

    /// The values as they are written: coordinates with the origin put back.
    pub fn absolute_values(&self, state: &State) -> Vec<f64> {
        let origin = |unknown: &Unknown| match *unknown {
            Unknown::Coordinate { axis, .. } => state.origin[axis],
            Unknown::Orientation { .. }
            | Unknown::Bearing { .. }
            | Unknown::Length { .. }
            | Unknown::Shared(_) => 0.0,
        };
        self.values(state)
            .into_iter()
            .zip(&self.list)
            .map(|(value, unknown)| value + origin(unknown))
            .collect()
    }

    /// The state after `factor` times a step, which is given by column.
    pub fn moved(&self, state: &State, factor: f64, step: &[f64]) -> State {
        let mut state = state.clone();
        for (&unknown, step) in self.list.iter().zip(step) {
            *state.value_mut(unknown) += factor * step;
        }
        state
    }

    /// The largest change of a coordinate or a length in `step`, in metres.
    pub fn largest_shift(&self, step: &[f64]) -> f64 {
        crate::algebra::max_abs(&step[..self.linear_count])
    }

    /// Gives the coordinates of a point their common largest value, so that no axis is special.
    pub fn isotropic(&self, mut diagonal: Vec<f64>) -> Vec<f64> {
        for columns in &self.columns {
            let largest = columns.iter().flatten().map(|&column| diagonal[column]).fold(0.0, f64::max);
            for &column in columns.iter().flatten() {
                diagonal[column] = if largest > 0.0 { largest } else { 1.0 };
            }
        }
        diagonal
    }

    /// Names such as `x C` and `ω A`; x is north and y is east.
    pub fn labels(&self, network: &Network) -> Vec<String> {
        let label = |unknown: &Unknown| match *unknown {
            Unknown::Coordinate { point, axis } => {
                format!("{} {}", ["x", "y", "z"][axis], network.points[point].name)
            }
            Unknown::Orientation { station, .. } => format!("ω {}", network.points[station].name),
            Unknown::Bearing { mark } => {
                let Mark { point, station } = self.marks[mark];
                format!("α {}", network.names([station, point]).join("–"))
            }
            Unknown::Length { span } => format!("s {}", network.names(self.spans[span].ends).join("–")),
            Unknown::Shared(parameter) => ["m", "c", "k"][parameter as usize].into(),
        };
        self.list.iter().map(label).collect()
    }
}
