//! A survey, and the file that each make would write of it.

pub const A: [f64; 3] = [5000.0, 2000.0, 150.0];
pub const B: [f64; 3] = [5120.5, 1960.25, 152.4];
pub const C: [f64; 3] = [4950.125, 2140.75, 147.3];
pub const D: [f64; 3] = [5060.0, 2215.5, 158.9];

/// In degrees and metres, as the instrument shows it.
#[derive(Clone)]
pub struct Shot {
    pub target: &'static str,
    pub direction: f64,
    pub zenith: f64,
    pub slope: f64,
    pub target_height: f64,
}

#[derive(Clone)]
pub struct SetUp {
    pub station: &'static str,
    pub place: [f64; 3],
    pub height: f64,
    pub shots: Vec<Shot>,
}

#[derive(Clone)]
pub struct Survey {
    pub known: Vec<(&'static str, [f64; 3])>,
    pub set_ups: Vec<SetUp>,
}

impl SetUp {
    pub fn new(station: &'static str, place: [f64; 3]) -> Self {
        Self { station, place, height: 1.55, shots: Vec::new() }
    }

    /// `zero` is the azimuth of the circle's zero.
    pub fn sighting(mut self, targets: &[(&'static str, [f64; 3])], zero: f64) -> Self {
        for (count, &(target, place)) in targets.iter().enumerate() {
            let target_height = 1.3 + 0.2 * count as f64;
            let [north, east, up] = [0, 1, 2].map(|axis| place[axis] - self.place[axis]);
            let (level, up) = (north.hypot(east), up + target_height - self.height);
            let direction = (east.atan2(north).to_degrees() - zero).rem_euclid(360.0);
            let zenith = level.atan2(up).to_degrees();
            self.shots.push(Shot { target, direction, zenith, slope: level.hypot(up), target_height });
        }
        self
    }

    /// The same in both faces, with 20″ of collimation and 15″ of index error.
    pub fn round(self, targets: &[(&'static str, [f64; 3])], zero: f64) -> Self {
        let (first, mut own) = (self.shots.len(), self.sighting(targets, zero));
        let (collimation, index) = (20.0 / 3600.0, 15.0 / 3600.0);
        for place in (first..own.shots.len()).rev() {
            let shot = own.shots[place].clone();
            let direction = (shot.direction + 180.0 - collimation) % 360.0;
            own.shots.push(Shot { direction, zenith: 360.0 - shot.zenith + index, ..shot });
            own.shots[place].direction += collimation;
            own.shots[place].zenith += index;
        }
        own
    }
}

/// A and B are known. C is set up on with the coordinates that the instrument gave it, which are 3 cm out.
pub fn traverse() -> Survey {
    let mut second = SetUp::new("C", C).round(&[("A", A), ("D", D)], 211.0);
    second.place[0] += 0.03;
    let first = SetUp::new("A", A).round(&[("B", B), ("C", C), ("D", D)], 47.5);
    Survey { known: vec![("B", B)], set_ups: vec![first, second] }
}

/// As D.MMSSs
fn packed(degrees: f64) -> f64 {
    let tenths = (degrees * 36_000.0).round();
    (tenths / 36_000.0).floor() + (tenths / 600.0 % 60.0).floor() / 100.0 + tenths % 600.0 / 1e5
}

pub fn gsi_record(width: usize, name: &str, words: &[(&str, f64)]) -> String {
    let word = |(head, count): &(&str, f64)| format!(" {head}{:+01$}", count.round() as i64, width + 1);
    let start = if width == 16 { "*" } else { "" };
    format!("{start}110001+{name:0>width$}{} \r\n", words.iter().map(word).collect::<String>())
}

pub fn m5_record(about: &str, values: &[(&str, f64, &str)]) -> String {
    let block = |place: usize| match values.get(place) {
        Some((sort, value, unit)) => format!("{sort:2} {value:14.5} {unit:4}|"),
        None => format!("{:22}|", ""),
    };
    format!("For M5|Adr     1|{about:31}|{} \r\n", (0..3).map(block).collect::<String>())
}

impl Survey {
    /// `unit` is the digit of the angles' unit.
    pub fn gsi(&self, width: usize, unit: char) -> String {
        let count = |degrees: f64| match unit {
            '2' => degrees / 0.9 * 1e5,
            '3' => degrees * 1e5,
            '4' => packed(degrees) * 1e5,
            _ => degrees / 360.0 * 6400.0 * 1e4,
        };
        let mut file = String::new();
        for (name, [north, east, up]) in &self.known {
            file += &gsi_record(
                width,
                name,
                &[("81..10", east * 1e3), ("82..10", north * 1e3), ("83..10", up * 1e3)],
            );
        }
        for SetUp { station, place: [north, east, up], height, shots } in &self.set_ups {
            let words = [("84..10", east), ("85..10", north), ("86..10", up), ("88..10", height)];
            file += &gsi_record(width, station, &words.map(|(head, metres)| (head, metres * 1e3)));
            for shot in shots {
                let heads = [21, 22].map(|index| format!("{index}.32{unit}"));
                let angles = [(&*heads[0], count(shot.direction)), (&*heads[1], count(shot.zenith))];
                let lengths = [("31..06", shot.slope * 1e4), ("87..10", shot.target_height * 1e3)];
                file += &gsi_record(width, shot.target, &[angles, lengths].concat());
            }
        }
        file
    }

    pub fn sdr(&self, is_east_first: bool) -> String {
        let order = if is_east_first { 2 } else { 1 };
        let fields = |values: &[f64]| values.iter().map(|own| format!("{own:<16.8}")).collect::<String>();
        let place = |[north, east, up]: [f64; 3]| {
            fields(&if is_east_first { [east, north, up] } else { [north, east, up] })
        };
        let mut file = format!(
            "\u{2}\r\n00NMSDR33 V04-04.02     01-Jun-26 10:00 1111{order}1\r\n10NMYard            121111\r\n"
        );
        self.known.iter().for_each(|(name, own)| file += &format!("08KI{name:>16}{}\r\n", place(*own)));
        for SetUp { station, place: own, height, shots } in &self.set_ups {
            file += &format!("02TP{station:>16}{}{}\r\n", place(*own), fields(&[*height]));
            for Shot { target, direction, zenith, slope, target_height } in shots {
                let (face, values) =
                    (if *zenith > 180.0 { 2 } else { 1 }, fields(&[*slope, *zenith, *direction]));
                file += &format!(
                    "03NM{}\r\n09F{face}{station:>16}{target:>16}{values}\r\n",
                    fields(&[*target_height])
                );
            }
        }
        file + "\u{3}00000\r\n"
    }

    pub fn m5(&self) -> String {
        let point = |code: &str, name: &str| format!("PI1 {:10}{code:5}{name:>12}", "");
        let place = |[north, east, up]: [f64; 3]| [("Y", east, "m"), ("X", north, "m"), ("Z", up, "m")];
        let mut file: String =
            self.known.iter().map(|(name, own)| m5_record(&point("", name), &place(*own))).collect();
        for SetUp { station, place: own, height, shots } in &self.set_ups {
            file += &m5_record(&point("S", station), &place(*own));
            for shot in shots {
                file += &m5_record("TI  INPUT", &[("th", shot.target_height, "m"), ("ih", *height, "m")]);
                let values = [
                    ("SD", shot.slope, "m"),
                    ("Hz", packed(shot.direction), "DMS"),
                    ("V1", packed(shot.zenith), "DMS"),
                ];
                file += &m5_record(&point("", shot.target), &values);
            }
        }
        file
    }
}
