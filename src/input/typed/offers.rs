//! What a pasted table of bare numbers could be: a series, a fit or a transformation, each as its text.

use serde::Serialize;
use tsify::Tsify;

use super::values::Value;
use crate::diagnostic::catalogue::{self, Language, name_of};
use crate::diagnostic::decimals::with_digits;
use crate::expression::is_name;
use crate::input::number;
use crate::input::text::cells::{self, quote};
use crate::input::text::spelling::columns_aligned;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Template {
    Series,
    Pairs,
    Line,
    Polynomial,
    Circle,
    Plane,
    Similarity,
    Affine,
    SevenParameters,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct ModelOffer {
    pub template: Template,
    pub text: String,
}

struct Recipe {
    template: Template,
    /// What the columns are called if the table does not say. Formulas have `{0}` for the first.
    columns: &'static [&'static str],
    unknowns: &'static [&'static str],
    equations: &'static [&'static str],
    functions: &'static [&'static str],
    least_rows: usize,
}

const NO_FORMULAS: Recipe = Recipe {
    template: Template::Series,
    columns: &["l"],
    unknowns: &[],
    equations: &[],
    functions: &[],
    least_rows: 2,
};

/// Rotations are those of the coordinate frame, in seconds of arc, and `m` is in parts per million.
const RECIPES: [Recipe; 9] = [
    NO_FORMULAS,
    Recipe {
        template: Template::Line,
        columns: &["x", "y"],
        unknowns: &["a", "b"],
        equations: &["{1} = a + b * {0}"],
        ..NO_FORMULAS
    },
    Recipe {
        template: Template::Polynomial,
        columns: &["x", "y"],
        unknowns: &["a0", "a1", "a2"],
        equations: &["{1} = a0 + a1 * {centred} + a2 * {centred}^2"],
        functions: &[],
        least_rows: 3,
    },
    Recipe {
        template: Template::Circle,
        columns: &["x", "y"],
        unknowns: &["x0", "y0", "r"],
        equations: &["({0} - x0)^2 + ({1} - y0)^2 = r^2"],
        functions: &[],
        least_rows: 3,
    },
    Recipe { template: Template::Pairs, columns: &["l1", "l2"], ..NO_FORMULAS },
    Recipe {
        template: Template::Plane,
        columns: &["x", "y", "z"],
        unknowns: &["a", "b", "c"],
        equations: &["{2} = a + b * {0} + c * {1}"],
        functions: &["tilt = atan(sqrt(b^2 + c^2))"],
        least_rows: 3,
    },
    Recipe {
        template: Template::Similarity,
        columns: &["x", "y", "X", "Y"],
        unknowns: &["tx", "ty", "a", "b"],
        equations: &["{2} = tx + a * {0} - b * {1}", "{3} = ty + b * {0} + a * {1}"],
        functions: &["k = sqrt(a^2 + b^2)", "θ = atan2(b, a)"],
        least_rows: 2,
    },
    Recipe {
        template: Template::Affine,
        columns: &["x", "y", "X", "Y"],
        unknowns: &["a0", "a1", "a2", "b0", "b1", "b2"],
        equations: &["{2} = a0 + a1 * {0} + a2 * {1}", "{3} = b0 + b1 * {0} + b2 * {1}"],
        functions: &[],
        least_rows: 3,
    },
    Recipe {
        template: Template::SevenParameters,
        columns: &["X1", "Y1", "Z1", "X2", "Y2", "Z2"],
        unknowns: &["tx", "ty", "tz", "rx", "ry", "rz", "m"],
        equations: &[
            "{3} = tx + (1 + m / 1e6) * ({0} + (rz * {1} - ry * {2}) / 206264.806)",
            "{4} = ty + (1 + m / 1e6) * ({1} + (rx * {2} - rz * {0}) / 206264.806)",
            "{5} = tz + (1 + m / 1e6) * ({2} + (ry * {0} - rx * {1}) / 206264.806)",
        ],
        functions: &[],
        least_rows: 3,
    },
];

/// A table with nothing but numbers under its header and beside its names.
#[derive(Clone)]
pub struct Numbers {
    header: Option<Vec<String>>,
    labels: Option<Vec<String>>,
    /// `?` stands for a blank.
    rows: Vec<Vec<String>>,
}

fn cut(line: &str, by_commas: bool) -> Vec<String> {
    let split = if by_commas { cells::split_at(line, Some(',')) } else { cells::split(line) };
    let mut row: Vec<String> = split.cells.iter().map(|cell| cell.text.to_string()).collect();
    while row.pop_if(|last| last.is_empty()).is_some() {}
    let row: Vec<String> = row.into_iter().skip_while(String::is_empty).collect();
    let is_spaced_angle = row.len() == 3 && split.delimiter.is_none() && row[0].ends_with('°');
    if is_spaced_angle { vec![row.concat()] } else { row }
}

impl Numbers {
    pub fn find(text: &str) -> Option<Self> {
        /// A caption and a header.
        const MOST_LINES_ABOVE: usize = 2;
        let lines =
            || cells::lines(text).map(|(_, line)| line).filter(|line| line.contains(char::is_alphanumeric));
        let by_commas =
            cells::split(lines().next()?).delimiter == Some(',') && lines().all(|line| line.contains(','));
        let is_cell = |cell: &String| cell.is_empty() || cell == "?" || Value::of_cell(cell).is_some();
        let is_row = |row: &[String]| row.last().is_some_and(is_cell) && row[1..].iter().all(is_cell);
        let (mut above, mut rows): (Vec<Vec<String>>, Vec<Vec<String>>) = Default::default();
        for row in lines().map(|line| cut(line, by_commas)).filter(|row| !row.is_empty()) {
            match is_row(&row) {
                true => rows.push(row),
                false if rows.is_empty() && above.len() < MOST_LINES_ABOVE => above.push(row),
                false => return None,
            }
        }
        if let [only] = rows.as_slice() {
            rows = only.iter().map(|cell| vec![cell.clone()]).collect();
        }
        let width = rows.iter().map(Vec::len).max()?;
        rows.iter_mut().for_each(|row| row.resize(width, String::new()));
        rows.iter_mut().flatten().filter(|cell| cell.is_empty()).for_each(|cell| *cell = "?".into());
        let has_names = !rows.iter().all(|row| is_cell(&row[0]));
        let numbers = Self { header: above.pop(), labels: None, rows };
        Some(if has_names { numbers.with_labels() } else { numbers })
    }

    pub fn has_labels(&self) -> bool {
        self.labels.is_some() || self.is_counted()
    }

    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    /// Whether the first column is of whole numbers that rise by one, as those of rows do.
    pub fn is_counted(&self) -> bool {
        self.labels.is_none()
            && self.rows.iter().zip(1..).all(|(row, count)| number::ordinal(&row[0]) == Some(count))
    }

    fn with_labels(mut self) -> Self {
        self.labels = Some(self.rows.iter_mut().map(|row| row.remove(0)).collect());
        self
    }

    pub fn offers(&self, language: Language) -> Vec<ModelOffer> {
        // No template has five or seven columns, so the first of those are the points' numbers.
        let is_numbered = self.labels.is_none() && (self.is_counted() || [5, 7].contains(&self.width()));
        let readings = [is_numbered.then(|| self.clone().with_labels()), Some(self.clone())];
        let of_reading = |own: Self| {
            let suited: Vec<&Recipe> = RECIPES.iter().filter(|recipe| own.suits(recipe)).collect();
            suited
                .into_iter()
                .map(move |recipe| ModelOffer { template: recipe.template, text: own.text(recipe, language) })
        };
        readings.into_iter().flatten().flat_map(of_reading).collect()
    }

    fn whole_rows(&self) -> Vec<Vec<f64>> {
        let values = |row: &Vec<String>| row.iter().map(|cell| Some(Value::of_cell(cell)?.number)).collect();
        self.rows.iter().filter_map(values).collect()
    }

    fn suits(&self, recipe: &Recipe) -> bool {
        let rows = if self.width() == recipe.columns.len() { self.whole_rows() } else { Vec::new() };
        let is_alike =
            |row: &Vec<f64>| (row[0] - row[1]).abs() <= 0.1 * row[0].abs().max(row[1].abs()).max(1.0);
        rows.len() >= recipe.least_rows
            && (!recipe.equations.is_empty() || rows.len() == self.rows.len())
            && (recipe.template != Template::Pairs || rows.iter().all(is_alike))
    }

    /// Those of the header, without their units, if formulas can use them.
    fn names(&self, recipe: &Recipe) -> Vec<String> {
        let name = |head: &String| head.split([',', '(', '[']).next().unwrap_or("").trim().replace(' ', "_");
        let heads = self.header.as_deref().unwrap_or_default();
        let given: Vec<String> =
            heads.iter().skip(heads.len().saturating_sub(self.width())).map(name).collect();
        let is_free = |(place, own): (usize, &String)| {
            is_name(own)
                && !given[..place].contains(own)
                && !recipe.unknowns.contains(&own.as_str())
                && quote(own) == *own
        };
        let is_usable = given.len() == self.width()
            && heads.len() <= self.width() + usize::from(self.labels.is_some())
            && given.iter().enumerate().all(is_free);
        if is_usable { given } else { recipe.columns.iter().map(|name| name.to_string()).collect() }
    }

    fn text(&self, recipe: &Recipe, language: Language) -> String {
        let word = |key: &str| catalogue::text(&format!("keyword.{key}"), language).to_owned();
        let title = catalogue::text(&format!("template.{}", name_of(recipe.template)), language).to_owned();
        let (names, rows) = (self.names(recipe), self.whole_rows());
        let mut table: Vec<Vec<String>> = Vec::new();
        table.extend(
            (!recipe.equations.is_empty())
                .then(|| self.labels.iter().map(|_| word("name")).chain(names.clone()).collect()),
        );
        for (place, row) in self.rows.iter().enumerate() {
            let label = self
                .labels
                .iter()
                .filter(|_| !recipe.equations.is_empty() || !is_counting(place, &self.labels));
            table.push(
                label
                    .map(|labels| quote(&labels[place]))
                    .chain(row.iter().map(|cell| unspaced(cell)))
                    .collect(),
            );
        }
        let section = if recipe.equations.is_empty() { name_of(recipe.template) } else { "data".into() };
        let mut lines =
            vec![format!("{} {title}", word("title")), String::new(), format!("[{}]", word(&section))];
        lines.extend(columns_aligned(usize::from(self.labels.is_some()), &table));

        let mean = |column: usize| rows.iter().map(|row| row[column]).sum::<f64>() / rows.len() as f64;
        let filled = |formula: &&str| {
            let with_names = names
                .iter()
                .enumerate()
                .fold(formula.to_string(), |text, (place, name)| text.replace(&format!("{{{place}}}"), name));
            with_names.replace("{centred}", &centred(&names[0], &rows, mean(0)))
        };
        let mut unknowns: Vec<String> = recipe.unknowns.iter().map(|name| name.to_string()).collect();
        if recipe.template == Template::Circle {
            let centre = [mean(0), mean(1)];
            let radius =
                rows.iter().map(|row| (row[0] - centre[0]).hypot(row[1] - centre[1])).fold(0.0, f64::max);
            let digits = |size: f64| (3.0 + (size.abs() / radius).log10().max(0.0)).min(15.0) as usize;
            unknowns
                .iter_mut()
                .zip([centre[0], centre[1], radius])
                .for_each(|(name, start)| *name += &format!(" {}", with_digits(start, digits(start))));
        }
        let [equations, functions] =
            [recipe.equations, recipe.functions].map(|own| own.iter().map(filled).collect());
        for (section, rows) in [("unknowns", unknowns), ("equations", equations), ("functions", functions)] {
            if !rows.is_empty() {
                lines.extend([String::new(), format!("[{}]", word(section))].into_iter().chain(rows));
            }
        }
        lines.join("\n") + "\n"
    }
}

/// In a list a name that is a number would be taken for a value.
fn is_counting(place: usize, labels: &Option<Vec<String>>) -> bool {
    labels.as_ref().is_some_and(|labels| Value::parse(&labels[place]).is_some())
}

fn unspaced(cell: &str) -> String {
    match Value::parse(cell)
        .filter(|_| cell.contains(' ') && !cell.contains(|own: char| own.is_alphabetic() || own == '°'))
    {
        Some(_) => cell.replace(' ', "-"),
        None => cell.replace(' ', ""),
    }
}

/// Powers of a coordinate that is far from zero are all but alike, and their coefficients mean nothing.
fn centred(name: &str, rows: &[Vec<f64>], mean: f64) -> String {
    let reach = rows.iter().map(|row| (row[0] - mean).abs()).fold(0.0, f64::max);
    if mean.abs() <= 20.0 * reach || reach == 0.0 {
        return name.into();
    }
    let step = 10_f64.powf(reach.log10().floor());
    format!(
        "({name} {} {})",
        if mean < 0.0 { '+' } else { '-' },
        with_digits((mean.abs() / step).round() * step, 12)
    )
}
