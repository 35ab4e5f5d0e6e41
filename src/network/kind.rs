//! The kinds of observation, and the facts of each.
//!
//! A match on a kind has no wildcard arm, here or elsewhere, so the compiler lists what a new kind lacks.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Angle,
    Direction,
    Azimuth,
    Distance,
    SlopeDistance,
    Zenith,
    #[serde(alias = "height-difference")]
    Levelling,
    VectorX,
    VectorY,
    VectorZ,
    CoordinateX,
    CoordinateY,
    CoordinateZ,
    /// A measurement of a typed model, or a constraint of a network.
    Quantity,
    AngularQuantity,
}

/// What a kind measures.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measures {
    HorizontalAngle,
    VerticalAngle,
    LevelLength,
    SlopeLength,
    /// A coordinate, or a difference of two.
    Along {
        axis: usize,
    },
    /// Whatever its formulas say.
    Typed {
        angular: bool,
    },
}

/// Which of `at`, `from` and `to` its points are.
#[derive(Clone, Copy)]
enum Ends {
    Nowhere,
    At,
    AtTo,
    FromTo,
    AtFromTo,
}

#[derive(Clone, Copy)]
struct Facts {
    quantity: Measures,
    ends: Ends,
    /// The kind that stands for it where the components of a vector count as one.
    family: Kind,
    /// Its letter in formulas, as plain text and as LaTeX.
    letter: &'static str,
    latex: &'static str,
}

impl Kind {
    pub const VECTOR: [Self; 3] = [Self::VectorX, Self::VectorY, Self::VectorZ];
    pub const COORDINATE: [Self; 3] = [Self::CoordinateX, Self::CoordinateY, Self::CoordinateZ];

    #[rustfmt::skip]
    fn facts(self) -> &'static Facts {
        use {Ends::*, Kind::*, Measures::*};
        match self {
            Angle =>         &Facts { quantity: HorizontalAngle,   ends: AtFromTo, family: Angle,         letter: "β",  latex: r"\beta" },
            Direction =>     &Facts { quantity: HorizontalAngle,   ends: AtTo,     family: Direction,     letter: "φ",  latex: r"\varphi" },
            Azimuth =>       &Facts { quantity: HorizontalAngle,   ends: FromTo,   family: Azimuth,       letter: "α",  latex: r"\alpha" },
            Distance =>      &Facts { quantity: LevelLength,       ends: FromTo,   family: Distance,      letter: "S",  latex: "S" },
            SlopeDistance => &Facts { quantity: SlopeLength,       ends: FromTo,   family: SlopeDistance, letter: "D",  latex: "D" },
            Zenith =>        &Facts { quantity: VerticalAngle,     ends: FromTo,   family: Zenith,        letter: "Z",  latex: "Z" },
            Levelling =>     &Facts { quantity: Along { axis: 2 }, ends: FromTo,   family: Levelling,     letter: "h",  latex: "h" },
            VectorX =>       &Facts { quantity: Along { axis: 0 }, ends: FromTo,   family: VectorX,       letter: "Δx", latex: r"\Delta x" },
            VectorY =>       &Facts { quantity: Along { axis: 1 }, ends: FromTo,   family: VectorX,       letter: "Δy", latex: r"\Delta y" },
            VectorZ =>       &Facts { quantity: Along { axis: 2 }, ends: FromTo,   family: VectorX,       letter: "Δz", latex: r"\Delta z" },
            CoordinateX =>   &Facts { quantity: Along { axis: 0 }, ends: At,       family: CoordinateX,   letter: "x",  latex: "x" },
            CoordinateY =>   &Facts { quantity: Along { axis: 1 }, ends: At,       family: CoordinateX,   letter: "y",  latex: "y" },
            CoordinateZ =>   &Facts { quantity: Along { axis: 2 }, ends: At,       family: CoordinateX,   letter: "z",  latex: "z" },
            Quantity =>      &Facts { quantity: Typed { angular: false }, ends: Nowhere, family: Quantity, letter: "f", latex: "f" },
            AngularQuantity => &Facts { quantity: Typed { angular: true }, ends: Nowhere, family: AngularQuantity, letter: "f", latex: "f" },
        }
    }

    pub fn is_angular(self) -> bool {
        matches!(
            self.facts().quantity,
            Measures::HorizontalAngle | Measures::VerticalAngle | Measures::Typed { angular: true }
        )
    }

    /// Whether a whole turn more is the same value. An angle of a typed model may count its turns.
    pub fn wraps(self) -> bool {
        self.is_angular() && !self.is_typed()
    }

    pub fn is_typed(self) -> bool {
        matches!(self.facts().quantity, Measures::Typed { .. })
    }

    pub fn typed(angular: bool) -> Self {
        if angular { Self::AngularQuantity } else { Self::Quantity }
    }

    /// Formulas count angles in degrees.
    pub fn units_in_formula(self) -> f64 {
        if self.is_angular() { super::units::DEGREE } else { 1.0 }
    }

    pub fn is_horizontal_angle(self) -> bool {
        self.facts().quantity == Measures::HorizontalAngle
    }

    pub fn is_length(self) -> bool {
        matches!(self.facts().quantity, Measures::LevelLength | Measures::SlopeLength)
    }

    /// Whether it ties heights to positions.
    pub fn is_spatial(self) -> bool {
        matches!(self.facts().quantity, Measures::SlopeLength | Measures::VerticalAngle)
    }

    /// The one axis along which this kind measures, if it is linear in the coordinates.
    pub fn axis(self) -> Option<usize> {
        if let Measures::Along { axis } = self.facts().quantity { Some(axis) } else { None }
    }

    /// The axes that its points must have.
    pub fn axes(self) -> Range<usize> {
        match self.facts().quantity {
            Measures::Along { axis: 2 } => 2..3,
            Measures::SlopeLength | Measures::VerticalAngle => 0..3,
            Measures::HorizontalAngle | Measures::LevelLength | Measures::Along { .. } => 0..2,
            // None, and so it neither starts in the plan nor ends in height.
            Measures::Typed { .. } => 1..1,
        }
    }

    pub fn point_count(self) -> usize {
        match self.facts().ends {
            Ends::Nowhere => 0,
            Ends::At => 1,
            Ends::AtTo | Ends::FromTo => 2,
            Ends::AtFromTo => 3,
        }
    }

    /// The places of `at`, `from` and `to` among an observation's points.
    pub fn places(self) -> [Option<usize>; 3] {
        match self.facts().ends {
            Ends::Nowhere => [None; 3],
            Ends::At => [Some(0), None, None],
            Ends::AtTo => [Some(0), None, Some(1)],
            Ends::FromTo => [None, Some(0), Some(1)],
            Ends::AtFromTo => [Some(0), Some(1), Some(2)],
        }
    }

    /// The kind that stands for this one where a vector's components count as one kind.
    pub fn family(self) -> Self {
        self.facts().family
    }

    pub fn letter(self) -> &'static str {
        self.facts().letter
    }

    pub fn latex(self) -> &'static str {
        self.facts().latex
    }

    /// Its letter in formulas, as plain text and as LaTeX.
    pub fn symbol(self) -> (&'static str, &'static str) {
        (self.letter(), self.latex())
    }
}
