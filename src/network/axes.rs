//! A source's own axes, as a signed permutation of north and east.

use super::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Axes {
    /// The source's x runs along the east-west line.
    swapped: bool,
    southward: bool,
    westward: bool,
    /// Baselines are geocentric, whatever the axes of the points are.
    spares_vectors: bool,
}

impl Axes {
    /// Reads the compass directions of x and y, such as `ne` or `sw`.
    pub fn parse(name: &str) -> Option<Self> {
        let &[x, y] = name.to_ascii_lowercase().as_bytes() else { return None };
        let swapped = matches!(x, b'e' | b'w');
        let (meridian, parallel) = if swapped { (y, x) } else { (x, y) };
        (matches!(meridian, b'n' | b's') && matches!(parallel, b'e' | b'w')).then_some(Self {
            swapped,
            southward: meridian == b's',
            westward: parallel == b'w',
            spares_vectors: false,
        })
    }

    /// The same for a network on the Earth.
    pub fn sparing_vectors(self) -> Self {
        Self { spares_vectors: self != Self::default(), ..self }
    }

    fn applies_to(self, kind: Kind) -> bool {
        !self.spares_vectors || kind.family() != Kind::VectorX
    }

    pub fn name(self) -> String {
        let letters = [if self.southward { 's' } else { 'n' }, if self.westward { 'w' } else { 'e' }];
        self.swap(letters).into_iter().collect()
    }

    /// Whether y is a quarter turn counterclockwise from x, as in `en`.
    pub fn is_right_handed(self) -> bool {
        self.swapped ^ self.southward ^ self.westward
    }

    /// Puts a pair of unsigned values, such as standard errors, in the other order if need be.
    pub fn swap<T>(self, [first, second]: [T; 2]) -> [T; 2] {
        if self.swapped { [second, first] } else { [first, second] }
    }

    fn flip(self, [north, east]: [f64; 2]) -> [f64; 2] {
        [if self.southward { 0.0 - north } else { north }, if self.westward { 0.0 - east } else { east }]
    }

    pub fn to_north_east(self, source: [f64; 2]) -> [f64; 2] {
        self.flip(self.swap(source))
    }

    pub fn to_source(self, north_east: [f64; 2]) -> [f64; 2] {
        self.swap(self.flip(north_east))
    }

    /// The same component in the other frame; the map is its own inverse.
    pub fn swap_kind(self, kind: Kind) -> Kind {
        let pairs = [Kind::VECTOR, Kind::COORDINATE].into_iter().flat_map(|[x, y, _]| [(x, y), (y, x)]);
        pairs
            .filter(|_| self.swapped && self.applies_to(kind))
            .find_map(|(own, other)| (own == kind).then_some(other))
            .unwrap_or(kind)
    }

    /// Whether the source counts this north or east component the other way.
    pub fn reverses(self, kind: Kind) -> bool {
        self.applies_to(kind)
            && ((kind.axis() == Some(0) && self.southward) || (kind.axis() == Some(1) && self.westward))
    }
}
