//! Finds the one table of numbers in a paste. Whatever else the paste has becomes a note, so nothing of it is lost.

use super::heads;
use super::numbers::{Numbers, is_cell};
use super::values::Value;
use crate::input::number;
use crate::input::text::cells;

/// What programs write in place of a number that they do not have.
const GAPS: [&str; 8] = ["nan", "na", "n/a", "н/д", "null", "inf", "-inf", "infinity"];

struct Line<'a> {
    text: &'a str,
    cells: Vec<String>,
}

fn with_gaps_marked(line: &str) -> String {
    const PARTINGS: [char; 5] = ['\t', ';', ',', '|', ' '];
    let marked = |piece: &str| {
        let word = piece.trim_end_matches(PARTINGS);
        let is_error = word.starts_with('#') && word.contains(['!', '?', '/']);
        let is_gap = is_error || GAPS.iter().any(|gap| word.eq_ignore_ascii_case(gap));
        if is_gap { piece.replace(word, "?") } else { piece.to_owned() }
    };
    line.split_inclusive(PARTINGS).map(marked).collect()
}

impl<'a> Line<'a> {
    fn new(text: &'a str, by_commas: bool) -> Self {
        let marked = with_gaps_marked(text);
        let split = if by_commas { cells::split_at(&marked, Some(',')) } else { cells::split(&marked) };
        // An empty first cell is a gap only where nothing but a delimiter stands before the second.
        let has_frame = split.delimiter.is_none_or(|own| "|\t".contains(own));
        let texts = split.cells.iter().map(|cell| cell.text.to_string());
        let mut row: Vec<String> = texts.skip_while(|cell| has_frame && cell.is_empty()).collect();
        while row.pop_if(|last| last.is_empty()).is_some() {}
        let is_spaced_angle = row.len() == 3 && split.delimiter.is_none() && row[0].ends_with('°');
        Self { text, cells: if is_spaced_angle { vec![row.concat()] } else { row } }
    }

    fn is_row(&self) -> bool {
        self.cells.last().is_some_and(|last| is_cell(last)) && self.cells[1..].iter().all(|own| is_cell(own))
    }

    /// A row, or one with a slip or a remark in it. A sentence has more words than numbers.
    fn has_data(&self) -> bool {
        let is_word = |word: &&str| word.chars().count() > 2;
        let words = self.text.split(|own: char| !own.is_alphabetic()).filter(is_word).count();
        let numbers = self.cells.iter().filter(|cell| Value::of_cell(cell).is_some()).count();
        let is_garbled = self.text.contains(char::is_numeric) && !self.text.contains(char::is_alphabetic);
        let opens_with_numbers = self.cells.len() > 1 && self.cells[..2].iter().all(|own| is_cell(own));
        self.is_row()
            || opens_with_numbers
            || (!self.cells.is_empty() && is_garbled)
            || (numbers > 0 && words <= numbers && !self.text.contains('='))
    }

    /// Such as “Task 5”, above a line that does not go on in that way.
    fn is_caption_of(&self, next: &Self) -> bool {
        let is_like = |own: &Self| matches!(own.cells.as_slice(), [word, count] if word.starts_with(char::is_alphabetic) && number::ordinal(count).is_some());
        is_like(self) && !(next.is_row() && next.cells.len() == 2 && !is_cell(&next.cells[0]))
    }
}

/// The places of the first line of data and past the last. `is_sum` judges the first cell of a last one.
fn extent(lines: &[Line], is_sum: &dyn Fn(&str) -> bool) -> Option<(usize, usize)> {
    let opens = |&place: &usize| {
        let next = lines.get(place + 1);
        lines[place].has_data() && !next.is_some_and(|next| lines[place].is_caption_of(next))
    };
    let first = (0..lines.len()).find(opens)?;
    let last = lines.iter().rposition(|own| own.has_data() && !is_sum(&own.cells[0]))?;
    (first <= last).then_some((first, last + 1))
}

/// The values that a sentence lists after a colon, without the unit that ends it.
fn listed_in(sentence: &str) -> Option<Vec<String>> {
    let list =
        sentence.rsplit_once(": ")?.1.trim_end_matches(|own: char| own.is_alphabetic() || " .".contains(own));
    let line = Line::new(list, false);
    let is_list = line.cells.len() > 2 && !list.contains(char::is_alphabetic) && line.is_row();
    is_list.then_some(line.cells)
}

impl Numbers {
    pub fn find(text: &str, is_sum: &dyn Fn(&str) -> bool) -> Option<Self> {
        let texts = cells::lines(text).map(|(_, line)| line.trim_end());
        let texts: Vec<&str> =
            texts.filter(|line| line.contains(char::is_alphanumeric) && !line.starts_with("```")).collect();
        let mut lines: Vec<Line> = texts.iter().map(|text| Line::new(text, false)).collect();
        if lines.iter().filter(|own| own.is_row()).count() < 2
            && let Some(values) = texts.iter().find_map(|text| listed_in(text))
        {
            return Self::of_rows(None, vec![values], texts.iter().map(|own| own.to_string()).collect());
        }
        let (first, end) = extent(&lines, is_sum)?;
        let has_header =
            first > 0 && !lines[first - 1].cells.is_empty() && !texts[first - 1].ends_with(['.', ':']);
        let top = first - usize::from(has_header);
        if cells::split(texts[top]).delimiter == Some(',')
            && texts[top..end].iter().all(|own| own.contains(','))
        {
            lines = texts.iter().map(|text| Line::new(text, true)).collect();
        }
        let header = has_header.then(|| heads::split(texts[top]).0);
        let notes = texts[..top].iter().chain(&texts[end..]).map(|own| own.to_string()).collect();
        let rows = lines.drain(first..end).map(|own| own.cells).filter(|row| !row.is_empty());
        Self::of_rows(header, rows.collect(), notes)
    }
}
