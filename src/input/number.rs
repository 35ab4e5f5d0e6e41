//! Numbers as people write them: either decimal mark, any minus, and grouped thousands.

pub fn is_minus(letter: char) -> bool {
    matches!(letter, '-' | '−' | '–' | '—' | '‒' | '‐' | '‑' | '﹣' | '－')
}

fn is_group_space(letter: char) -> bool {
    matches!(letter, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\u{2007}' | '\'' | '’')
}

/// Whether the number is negative, and what follows its sign.
pub fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(is_minus) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// A finite number, or `None`. A lone comma is a decimal mark.
pub fn parse(text: &str) -> Option<f64> {
    let (negative, body) = split_sign(text.trim());
    if !body.starts_with(|first: char| first.is_ascii_digit() || first == '.' || first == ',') {
        return None;
    }
    let value: f64 = body.parse().ok().or_else(|| ungroup(body)?.parse().ok())?;
    value.is_finite().then_some(if negative { 0.0 - value } else { value })
}

fn ungroup(body: &str) -> Option<String> {
    let last_mark = body.rfind(['.', ',']).filter(|&place| body.matches(&body[place..=place]).count() == 1);
    let (whole, fraction) = last_mark.map_or((body, ""), |place| (&body[..place], &body[place + 1..]));
    let groups: Vec<&str> =
        whole.split(|letter| is_group_space(letter) || letter == '.' || letter == ',').collect();
    let grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat();
    (digits.bytes().all(|digit| digit.is_ascii_digit()) && (groups.len() == 1 || grouped))
        .then(|| format!("{digits}.{}", fraction.replace(is_minus, "-")))
}

/// The number, and the unit written after it.
pub fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let unit_start = match text.strip_suffix("m2").or_else(|| text.strip_suffix("м2")) {
        Some(before) => before.rfind(|letter: char| letter.is_ascii_digit()),
        None => text.rfind(|letter: char| letter.is_ascii_digit()),
    };
    let (number, unit) = text.split_at(unit_start.map_or(0, |last_digit| last_digit + 1));
    (number, unit.trim_matches(['.', ' ', '\u{a0}', '\u{202f}', '\u{2009}']))
}

/// The size of a unit in the last digit that is written.
pub fn last_digit(digits: &str) -> f64 {
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let decimals = mantissa.rsplit_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
    10_f64.powf(parse(exponent).unwrap_or(0.0) - decimals as f64)
}

/// A whole number that counts rows, as `3`, `3.` or `3)`.
pub fn ordinal(text: &str) -> Option<usize> {
    text.trim_end_matches(['.', ')']).parse().ok().filter(|_| !text.starts_with('+'))
}

/// What the numbers of one file show of its decimal mark, to catch a `1,250` that means 1250.
#[derive(Default)]
pub struct Marks {
    /// Each for the point and for the comma.
    decimal: [bool; 2],
    grouping: [bool; 2],
    doubtful: [Option<(usize, String)>; 2],
}

impl Marks {
    pub fn note(&mut self, text: &str, line: usize) {
        let digits = split_sign(split_unit(text).0).1;
        let Some(place) = digits.rfind(['.', ',']) else { return };
        let mark = usize::from(digits.as_bytes()[place] == b',');
        if digits.len() - place == 4 && (1..=3).contains(&place) && !digits.starts_with('0') {
            self.doubtful[mark].get_or_insert_with(|| (line, text.to_owned()));
        } else {
            self.decimal[mark] = true;
            self.grouping[1 - mark] |= digits.contains([',', '.'][1 - mark]);
        }
    }

    /// The first number whose mark the rest of the file uses otherwise, with its line.
    pub fn ambiguous(&self) -> Option<&(usize, String)> {
        let point = self.doubtful[0].as_ref().filter(|_| self.grouping[0]);
        point.or(self.doubtful[1]
            .as_ref()
            .filter(|_| self.grouping[1] || (self.decimal[0] && !self.decimal[1])))
    }
}
