//! What a pasted table of bare numbers could be: a series, a fit or a transformation, each as its text.

use serde::Serialize;
use tsify::Tsify;

use super::heads::Head;
pub use super::numbers::Numbers;
use super::values::Value;
use crate::diagnostic::catalogue::{self, Language, name_of};
use crate::diagnostic::decimals::with_digits;
use crate::expression::is_name;
use crate::input::text::cells::quote;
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

impl Numbers {
    pub fn offers(&self, language: Language) -> Vec<ModelOffer> {
        // No template has five or seven columns, so the first of those are the points' numbers.
        let is_numbered = self.labels.is_none() && (self.is_counted() || [5, 7].contains(&self.width()));
        let readings =
            [self.as_one_series(), is_numbered.then(|| self.clone().with_labels()), Some(self.clone())];
        let mut offers: Vec<ModelOffer> = Vec::new();
        for own in readings.into_iter().flatten().flat_map(|own| [own.with_precisions(), Some(own)]).flatten()
        {
            for recipe in RECIPES.iter().filter(|recipe| own.suits(recipe)) {
                if offers.iter().all(|offer| offer.template != recipe.template) {
                    let text =
                        own.in_order_of(recipe.columns).as_ref().unwrap_or(&own).text(recipe, language);
                    offers.push(ModelOffer { template: recipe.template, text });
                }
            }
        }
        offers
    }

    fn whole_rows(&self) -> Vec<Vec<f64>> {
        let values = |row: &Vec<String>| row.iter().map(|cell| Some(Value::of_cell(cell)?.number)).collect();
        self.rows.iter().filter_map(values).collect()
    }

    fn suits(&self, recipe: &Recipe) -> bool {
        let rows = if self.width() == recipe.columns.len() { self.whole_rows() } else { Vec::new() };
        let is_alike =
            |row: &Vec<f64>| (row[0] - row[1]).abs() <= 0.1 * row[0].abs().max(row[1].abs()).max(1.0);
        // Only one measured column can have the precisions.
        let has_one_measured = recipe.equations.len() <= 1 && recipe.template != Template::Circle;
        rows.len() >= recipe.least_rows
            && (self.precisions.is_none() || has_one_measured)
            && (!recipe.equations.is_empty() || 2 * rows.len() > self.rows.len())
            && (recipe.template != Template::Pairs || rows.iter().all(is_alike))
    }

    /// Those of the header, without their units, if formulas can use them.
    fn names(&self, recipe: &Recipe) -> Vec<String> {
        let name = |head: &String| Head::of(head).name.replace(' ', "_");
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

    /// A list has a header only where that says something.
    fn table(&self, recipe: &Recipe, names: &[String], of_labels: &str) -> Vec<Vec<String>> {
        let is_list = recipe.equations.is_empty();
        let labels = self
            .labels
            .as_ref()
            .filter(|labels| !is_list || labels.iter().all(|own| Value::parse(own).is_none()));
        let with_unit = |name: &str, head: Option<&String>| match head.map(|head| Head::of(head).unit) {
            Some(unit) if !unit.is_empty() && unit.chars().all(char::is_alphabetic) => {
                format!("{name} ({unit})")
            }
            _ => name.to_owned(),
        };
        let head_of = |place: usize| self.header.as_ref()?.iter().rev().nth(names.len() - 1 - place);
        let of_precisions = self.precisions.iter().map(|(head, _)| {
            let (of, is_weight) =
                (if is_list { "" } else { &names[names.len() - 1] }, Head::of(head).holds_weights());
            with_unit(format!("{}{of}", if is_weight { "p_" } else { "σ" }).trim_end_matches('_'), Some(head))
        });
        let heads: Vec<String> = names
            .iter()
            .enumerate()
            .map(|(place, name)| with_unit(name, head_of(place)))
            .chain(of_precisions)
            .collect();
        let is_told = !is_list || heads != names;
        let header = is_told.then(|| labels.map(|_| of_labels.to_owned()).into_iter().chain(heads).collect());
        let row = |(place, row): (usize, &Vec<String>)| {
            let cells = row.iter().chain(self.precisions.iter().map(|(_, cells)| &cells[place]));
            labels
                .map(|labels| quote(&labels[place]))
                .into_iter()
                .chain(cells.map(|cell| unspaced(cell)))
                .collect()
        };
        header.into_iter().chain(self.rows.iter().enumerate().map(row)).collect()
    }

    fn text(&self, recipe: &Recipe, language: Language) -> String {
        let word = |key: &str| catalogue::text(&format!("keyword.{key}"), language).to_owned();
        let title = catalogue::text(&format!("template.{}", name_of(recipe.template)), language).to_owned();
        let (names, rows) = (self.names(recipe), self.whole_rows());
        let section = if recipe.equations.is_empty() { name_of(recipe.template) } else { "data".into() };
        let mut lines = vec![format!("{} {title}", word("title"))];
        let is_used = |heads: &&Vec<String>| {
            heads.iter().any(|head| names.contains(&Head::of(head).name.replace(' ', "_")))
        };
        let unused_header =
            self.header.as_ref().filter(|heads| recipe.equations.is_empty() || !is_used(heads));
        let unused_header = unused_header.map(|heads| heads.join("  "));
        lines.extend(
            self.notes
                .iter()
                .chain(&unused_header)
                .map(|note| format!("# {}", note.trim_start_matches(['#', ' ']))),
        );
        lines.extend([String::new(), format!("[{}]", word(&section))]);
        lines.extend(columns_aligned(1, &self.table(recipe, &names, &word("name"))));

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
        if recipe.template == Template::SevenParameters {
            unknowns.insert(0, format!("# {}", catalogue::text("template.seven-parameters.units", language)));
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
