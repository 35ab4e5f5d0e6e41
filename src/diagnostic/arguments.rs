//! The arguments of a fault as text.

pub trait Argument {
    fn text(&self) -> String;

    /// The points to mark in the drawing.
    fn points(&self) -> &[String] {
        &[]
    }
}

/// A whole file pasted into one cell must not come back as its message.
fn shortened(text: &str) -> String {
    const LONGEST_QUOTE: usize = 200;
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

impl Argument for String {
    fn text(&self) -> String {
        shortened(self)
    }
}

impl Argument for &'static str {
    fn text(&self) -> String {
        shortened(self)
    }
}

impl Argument for usize {
    fn text(&self) -> String {
        self.to_string()
    }
}

impl Argument for f64 {
    fn text(&self) -> String {
        shortened(&self.to_string())
    }
}

/// Names of points. The sentence gives as many as a reader takes in, and the drawing marks all.
impl Argument for Vec<String> {
    fn text(&self) -> String {
        const NAMED: usize = 8;
        let mut names = self[..self.len().min(NAMED)].join(", ");
        if self.len() > NAMED {
            names += &format!(" … (+{})", self.len() - NAMED);
        }
        shortened(&names)
    }

    fn points(&self) -> &[String] {
        self
    }
}

/// The way back from [`Argument::text`], for a fault that comes from the second module.
pub trait FromText {
    fn from_text(text: String) -> Self;
}

impl FromText for String {
    fn from_text(text: String) -> Self {
        text
    }
}

/// A few bytes are lost for each file that is refused.
impl FromText for &'static str {
    fn from_text(text: String) -> Self {
        text.leak()
    }
}

impl FromText for usize {
    fn from_text(text: String) -> Self {
        text.parse().unwrap_or_default()
    }
}

impl FromText for f64 {
    fn from_text(text: String) -> Self {
        text.parse().unwrap_or_default()
    }
}

/// No file is read as far as its points there, so the names may stay in one piece.
impl FromText for Vec<String> {
    fn from_text(text: String) -> Self {
        vec![text]
    }
}
