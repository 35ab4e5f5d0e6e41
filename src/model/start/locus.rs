//! Places one point from its loci. Polar points, intersections and resections are all two loci crossing.

use super::{GROSS, Position};

/// Pairs are formed among this many loci; all of them judge the result.
const PAIRED: usize = 8;
/// The cost of missing a locus by a third of what is gross, which measuring errors do not add up to.
pub const MISSED: f64 = 0.25;
/// Parts of the shortest sight. Crossings of different loci that are nearer than the first are one place with errors.
/// The two crossings of the same loci are a true mirror pair, down to the second.
const SAME_PLACE: f64 = 0.05;
const SAME_CROSSING: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub enum Locus {
    /// Seen from `origin` along the unit vector `heading`.
    Ray {
        origin: Position,
        heading: Position,
    },
    Circle {
        centre: Position,
        radius: f64,
    },
    /// Sees `to` turned from `from` by the unit complex number `turn`.
    Arc {
        from: Position,
        to: Position,
        turn: Position,
    },
}

enum Curve {
    Line(Position, Position),
    Circle(Position, f64),
}

impl Locus {
    /// The misfit as a part of the line's length or in radians, and its gradient.
    pub fn misfit(&self, at: Position) -> (f64, Position) {
        let bearing_gradient = |origin: Position| Position::i() / (at - origin).conj();
        match *self {
            Self::Ray { origin, heading } => (((at - origin) / heading).arg(), bearing_gradient(origin)),
            Self::Circle { centre, radius } => {
                let (distance, scale) = ((at - centre).norm_sqr().sqrt(), radius.max(1e-3));
                ((distance - radius) / scale, (at - centre) / (distance * scale))
            }
            Self::Arc { from, to, turn } => {
                (((to - at) / (from - at) / turn).arg(), bearing_gradient(to) - bearing_gradient(from))
            }
        }
    }

    /// Its points as `part` runs from 0 to 1. Along a ray they are from a fifth to five times `length` away.
    pub fn point_at(&self, part: f64, length: f64) -> Position {
        match *self {
            Self::Ray { origin, heading } => origin + heading * length * 5_f64.powf(2.0 * part - 1.0),
            Self::Circle { centre, radius } => {
                centre + Position::from_polar(radius, std::f64::consts::TAU * part)
            }
            Self::Arc { from, to, turn } => {
                // The ratio of the two sights runs from nothing to no end.
                let ratio = turn * (part / (1.0 - part));
                (to - ratio * from) / (1.0 - ratio)
            }
        }
    }

    fn curve(&self) -> Curve {
        match *self {
            Self::Ray { origin, heading } => Curve::Line(origin, heading),
            Self::Circle { centre, radius } => Curve::Circle(centre, radius),
            Self::Arc { from, to, turn } if turn.im.abs() < 1e-6 => {
                Curve::Line(from, (to - from) / (to - from).norm())
            }
            Self::Arc { from, to, turn } => {
                let centre = (from + to) / 2.0 + Position::i() * (to - from) * (turn.re / turn.im / 2.0);
                Curve::Circle(centre, (from - centre).norm())
            }
        }
    }

    fn nearest_anchor(&self, at: Position) -> f64 {
        let squared = match *self {
            Self::Ray { origin, .. } => (at - origin).norm_sqr(),
            Self::Circle { centre, .. } => (at - centre).norm_sqr(),
            Self::Arc { from, to, .. } => (at - from).norm_sqr().min((at - to).norm_sqr()),
        };
        squared.sqrt()
    }
}

/// Where two curves cross. If they nearly touch, their errors may hide two crossings, so two places are given that are
/// `least` of the radius to either side.
fn crossings(first: &Curve, second: &Curve, least: f64) -> Vec<Position> {
    match (first, second) {
        (&Curve::Line(a, u), &Curve::Line(b, v)) => vec![a + u * ((b - a) / v).im / (u / v).im],
        (&Curve::Line(origin, heading), &Curve::Circle(centre, radius))
        | (&Curve::Circle(centre, radius), &Curve::Line(origin, heading)) => {
            let local = (centre - origin) / heading;
            let half_chord = (radius * radius - local.im * local.im).max((least * radius).powi(2)).sqrt();
            vec![origin + heading * (local.re + half_chord), origin + heading * (local.re - half_chord)]
        }
        (&Curve::Circle(a, r), &Curve::Circle(b, s)) => {
            let base = (b - a).norm();
            let along = (r * r - s * s + base * base) / (2.0 * base);
            let across = (r * r - along * along).max((least * r.min(s)).powi(2)).sqrt();
            [across, -across].map(|across| a + (b - a) / base * Position::new(along, across)).to_vec()
        }
    }
}

pub struct Fix {
    pub position: Position,
    /// Another place that fits as well.
    pub mirror: Option<Position>,
    /// Nearly a count of the loci that are grossly missed.
    pub cost: f64,
}

struct Candidate {
    at: Position,
    cost: f64,
    /// The two loci that cross there.
    pair: [usize; 2],
}

/// A misfit of `gross`, in radians or as a part of a length, is no error of measuring or of the starts.
pub fn fix(loci: &[Locus], gross: f64) -> Option<Fix> {
    let cost = |at: Position| {
        loci.iter().map(|locus| locus.misfit(at).0.abs()).map(|e| e / (e + gross)).sum::<f64>()
    };
    let clearance =
        |at: Position| loci.iter().map(|locus| locus.nearest_anchor(at)).fold(f64::INFINITY, f64::min);
    let paired = &loci[..loci.len().min(PAIRED)];
    let mut candidates: Vec<Candidate> = Vec::new();
    for (place, first) in paired.iter().enumerate() {
        for (earlier, second) in paired[..place].iter().enumerate() {
            for at in crossings(&first.curve(), &second.curve(), gross / 2.0) {
                let on_both = [first, second].iter().all(|locus| locus.misfit(at).0.abs() < 0.3);
                if at.l1_norm() < crate::limits::MAGNITUDE && clearance(at) > 1e-4 && on_both {
                    candidates.push(Candidate { at, cost: cost(at), pair: [earlier, place] });
                }
            }
        }
    }
    let best = candidates.iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
    let shortest = clearance(best.at);
    let is_rival = |own: &&Candidate| {
        let apart = shortest * if own.pair == best.pair { SAME_CROSSING } else { SAME_PLACE };
        own.cost < best.cost + MISSED && (own.at - best.at).norm_sqr() > apart * apart
    };
    let rival = candidates.iter().filter(is_rival).min_by(|a, b| a.cost.total_cmp(&b.cost));
    let position = polish(loci, best.at);
    let mirror = rival.map(|rival| polish(loci, rival.at));
    let mirror = mirror.filter(|mirror| (mirror - position).norm_sqr() > (SAME_CROSSING * shortest).powi(2));
    Some(Fix { position, mirror, cost: best.cost })
}

/// A least-squares step over the loci that agree, so that errors do not build up from point to point.
fn polish(loci: &[Locus], at: Position) -> Position {
    let (mut xx, mut xy, mut yy, mut pull) = (0.0, 0.0, 0.0, Position::default());
    for (misfit, gradient) in
        loci.iter().map(|locus| locus.misfit(at)).filter(|(misfit, _)| misfit.abs() < GROSS)
    {
        xx += gradient.re * gradient.re;
        xy += gradient.re * gradient.im;
        yy += gradient.im * gradient.im;
        pull -= gradient * misfit;
    }
    let determinant = xx * yy - xy * xy;
    let well_crossed = determinant > 1e-4 * (xx + yy) * (xx + yy);
    if !well_crossed {
        return at;
    }
    at + Position::new(yy * pull.re - xy * pull.im, xx * pull.im - xy * pull.re) / determinant
}
