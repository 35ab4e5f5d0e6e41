//! A block of lines as a table: a title and a cell for every column.

use crate::input::angle::BareAngle;
use crate::input::grid::Cover;
use crate::input::number;
use crate::input::table::cells::{Cell, Column, Fate, Row, Table};
use crate::input::table::choices::TableChoices;
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning;
use crate::input::table::layout::lines::{self, Line, Parting};
use crate::input::table::layout::parts::Block;
use crate::input::table::layout::sorts;
use crate::input::table::layout::spaced::{self, Expected};
use crate::input::table::words::concept::Concept;
use crate::input::table::words::content::{self, Content};
use crate::input::table::words::units::LengthUnit;
use crate::input::table::words::vocabulary::Phrase;

/// No table of observations is wider. What stands beyond is put into the last column, and so is said.
const MOST_COLUMNS: usize = 80;

pub fn table(block: &Block, choices: &TableChoices, bare: BareAngle) -> Table {
    let header = header_rows(block);
    let mut titles = titles_by_column(&header);
    let mut cells = body_cells(block, &header, &titles);
    let filled =
        |row: &Vec<lines::Cell>| row.iter().rposition(lines::Cell::is_filled).map_or(0, |last| last + 1);
    let width = cells.iter().map(filled).chain([titles.len()]).max().unwrap_or(0);
    cells.iter_mut().for_each(|row| row.resize(width, lines::Cell::default()));
    titles.resize(width, Vec::new());
    part_precisions(&mut cells, &mut titles);
    let width = titles.len();
    for edit in &choices.cells {
        if let Some(cell) = cells.get_mut(edit.row).and_then(|row| row.get_mut(edit.column)) {
            *cell = lines::Cell::new(edit.text.trim());
        }
    }
    join_signs(&mut cells, width);
    let mut rows: Vec<Row> = block.body.iter().zip(cells).map(|(line, cells)| row(line, cells)).collect();
    for (index, row) in rows.iter_mut().enumerate() {
        row.passed = choices.skipped_rows.contains(&index).then_some(Fate::Skipped).or(row.passed);
        row.passed.into_iter().for_each(|fate| row.mark_rest(fate));
    }
    let spelt_out = with_initials_spelt_out(&titles);
    let column = |index: usize| {
        let titles = titles[index].clone();
        let heading = headings::combined(&spelt_out[index]);
        let texts = || {
            rows.iter()
                .filter(|row| row.passed.is_none())
                .map(|row| row.text(index))
                .filter(|text| !text.is_empty())
        };
        Column {
            stage: headings::stage(&heading),
            content: Content::of_column(texts()),
            filled: texts().count(),
            typical_size: typical_size(texts()),
            has_fractions: texts().any(|text| text.contains(['.', ','])),
            meaning: Meaning::Unknown,
            is_chosen: false,
            titles,
            heading,
        }
    };
    let own_header = block.header.first().filter(|_| !block.is_continued);
    Table {
        line: own_header.or(block.body.first()).map_or(0, |line| line.number),
        caption: Phrase::of(&block.captions.join(" ")),
        own_caption: own_caption(&block.captions),
        row_count: rows.iter().filter(|row| row.passed.is_none()).count(),
        captions: block.captions.clone(),
        columns: (0..width).map(column).collect(),
        header: if block.is_continued { Vec::new() } else { header },
        rows,
        section: choices.section.or(block.section),
        bare,
        sheet_unit: None,
        station: None,
        is_geographic: false,
    }
}

/// A lone letter says what it stands for only beside its fellow: «П» is fore beside «З», and right beside «Л».
fn with_initials_spelt_out(titles: &[Vec<String>]) -> Vec<Vec<String>> {
    const FELLOWS: [&[(&str, &str)]; 3] = [
        &[("З", "back"), ("П", "fore"), ("Пр", "intermediate")],
        &[("B", "back"), ("F", "fore"), ("I", "intermediate")],
        &[("Л", "face left"), ("П", "face right")],
    ];
    let is = |own: &[String], letter: &str| {
        own.last().is_some_and(|title| title.trim_end_matches('.').to_lowercase() == letter.to_lowercase())
    };
    let present = FELLOWS
        .into_iter()
        .filter(|fellows| fellows[..2].iter().all(|(letter, _)| titles.iter().any(|own| is(own, letter))));
    let words: Vec<&(&str, &str)> = present.flatten().collect();
    let spelt_out = |own: &Vec<String>| match words.iter().find(|(letter, _)| is(own, letter)) {
        Some((_, word)) => [&own[..own.len() - 1], &[(*word).to_owned()]].concat(),
        None => own.clone(),
    };
    titles.iter().map(spelt_out).collect()
}

/// Cells such as `103.25 ± 0.01` become two columns.
fn part_precisions(rows: &mut [Vec<lines::Cell>], titles: &mut Vec<Vec<String>>) {
    let has_titles = titles.iter().any(|own| !own.is_empty());
    for column in (0..titles.len()).rev() {
        let has_both = |row: &Vec<lines::Cell>| {
            row[column].text.split_once('±').is_some_and(|(value, _)| Content::of(value.trim()).is_value())
        };
        if rows.iter().any(has_both) {
            for row in rows.iter_mut() {
                let text = &mut row[column].text;
                let precision = text.find('±').map_or(String::new(), |place| text.split_off(place));
                text.truncate(text.trim_end().len());
                row.insert(column + 1, lines::Cell::new(precision));
            }
            let unit =
                LengthUnit::in_phrase(&headings::combined(&titles[column])).map_or("", LengthUnit::suffix);
            titles.insert(
                column + 1,
                has_titles.then(|| format!("± {unit}").trim().to_owned()).into_iter().collect(),
            );
        }
    }
}

/// Old forms give the sign of a value a column of its own.
fn join_signs(rows: &mut [Vec<lines::Cell>], width: usize) {
    let is_sign = |text: &str| {
        text.chars().count() == 1 && text.starts_with(|sign| sign == '+' || number::is_minus(sign))
    };
    for column in 0..width.saturating_sub(1) {
        let signed = || rows.iter().filter(|row| row[column].is_filled());
        let is_unsigned = |cell: &lines::Cell| cell.text.starts_with(|first: char| first.is_ascii_digit());
        if signed().any(|row| row[column].text == "+")
            && signed().all(|row| is_sign(&row[column].text) && is_unsigned(&row[column + 1]))
        {
            for row in rows.iter_mut() {
                let sign = std::mem::take(&mut row[column].text);
                row[column + 1].text.insert_str(0, &sign);
            }
        }
    }
}

fn typical_size<'a>(texts: impl Iterator<Item = &'a str>) -> f64 {
    const SAMPLE: usize = 200;
    let size = |text: &str| {
        number::parse(text.trim_end_matches(['°', '′', '″', '\'', '"'])).map_or(f64::INFINITY, f64::abs)
    };
    let mut sizes: Vec<f64> = texts.take(SAMPLE).map(size).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(f64::INFINITY)
}

fn own_caption(captions: &[String]) -> Phrase {
    let has_figures = |caption: &&String| {
        caption.contains('°') && caption.contains(|letter: char| letter.is_ascii_digit())
            || content::has_decimals(caption) && !Phrase::of(caption).has(Concept::Caption)
    };
    let says_more = |caption: &Phrase| {
        caption.concepts().any(|concept| ![Concept::Caption, Concept::Number].contains(&concept))
    };
    captions
        .iter()
        .rev()
        .take_while(|caption| !has_figures(caption))
        .map(|caption| Phrase::of(caption))
        .find(says_more)
        .unwrap_or_default()
}

fn row(line: &Line, cells: Vec<lines::Cell>) -> Row {
    let cell = |source: lines::Cell| {
        let fate = if content::is_void(&source.text) { Fate::Empty } else { Fate::Unread };
        Cell { source, fate: fate.into() }
    };
    let is_rejected = cells.iter().any(|cell| rejects_row(&cell.text));
    let passed = sorts::is_sum(line).then_some(Fate::Sum).or(is_rejected.then_some(Fate::Rejected));
    Row {
        line: line.number,
        cells: cells.into_iter().map(cell).collect(),
        is_hidden: line.is_hidden,
        comment: line.comment.clone(),
        passed,
    }
}

/// A remark such as «брак» or “rejected”.
fn rejects_row(text: &str) -> bool {
    text.chars().filter(|letter| letter.is_alphabetic()).nth(3).is_some()
        && Phrase::of(text).has(Concept::Rejected)
}

fn narrowed(mut cells: Vec<lines::Cell>) -> Vec<lines::Cell> {
    if cells.len() > MOST_COLUMNS {
        let beyond: Vec<lines::Cell> =
            cells.drain(MOST_COLUMNS - 1..).filter(lines::Cell::is_filled).collect();
        cells.push(lines::Cell::joined(&beyond));
    }
    cells
}

/// Without rules and the numbers of the columns.
fn header_rows(block: &Block) -> Vec<Vec<lines::Cell>> {
    let Some(top) = block.header.first() else { return Vec::new() };
    let titles = top.filled().count().min(sorts::titles(top).len());
    let lines = block.header.iter().map(|line| line.parted_like(top.parting));
    let worded = lines.filter(|line| {
        !line.is_blank()
            && !(sorts::numbers_columns(line, titles)
                && (line.cells[0].is_filled() || line.filled().count() > titles))
    });
    let rows: Vec<Vec<lines::Cell>> = worded.map(|line| narrowed(sorts::titles(&line))).collect();
    if top.parting == Parting::Spaces { spaced::aligned_titles(&rows) } else { rows }
}

/// A merged title stands over each of its columns. Plain text does not show merging, so there a title reaches
/// over the empty cells to its right that have titles below them.
fn titles_by_column(header: &[Vec<lines::Cell>]) -> Vec<Vec<String>> {
    let is_titled = |cell: &lines::Cell| cell.is_filled() || cell.covered.is_some();
    let width =
        header.iter().filter_map(|row| row.iter().rposition(is_titled)).max().map_or(0, |last| last + 1);
    let shows_merging = header.iter().flatten().any(|cell| cell.covered == Some(Cover::Left));
    let mut titles = vec![Vec::new(); width];
    for (level, row) in header.iter().enumerate() {
        let has_below = |column: usize| {
            header[level + 1..].iter().any(|row| row.get(column).is_some_and(lines::Cell::is_filled))
        };
        let starts_above = |column: usize| {
            header[..level].iter().any(|row| row.get(column).is_some_and(lines::Cell::is_filled))
        };
        let mut reaching: Option<(usize, &str)> = None;
        for (column, own) in titles.iter_mut().enumerate() {
            let cell = row.get(column);
            let reaches = |&(start, _): &(usize, &str)| match cell.and_then(|cell| cell.covered) {
                Some(cover) => cover == Cover::Left,
                None => !shows_merging && has_below(start) && has_below(column) && !starts_above(column),
            };
            reaching = cell
                .filter(|cell| cell.is_filled())
                .map(|cell| (column, cell.text.as_str()))
                .or(reaching.filter(reaches));
            own.extend(reaching.map(|(_, title)| title.to_owned()));
        }
    }
    titles
}

fn body_cells(block: &Block, header: &[Vec<lines::Cell>], titles: &[Vec<String>]) -> Vec<Vec<lines::Cell>> {
    let Some(top) = block.header.first() else { return unheaded_cells(&block.body) };
    let is_aligned = top.parting == Parting::Spaces
        && spaced::is_aligned(top)
        && block.body.iter().any(spaced::is_aligned);
    let expected = |(column, titles): (usize, &Vec<String>)| {
        Expected::under(titles, is_aligned.then(|| header[0][column].span.clone()))
    };
    let is_dealt = |line: &Line| match line.parting {
        Parting::Spaces => top.parting == Parting::Spaces || line.has_values() && line.cells.len() > 2,
        // Tabs may only align the columns.
        Parting::Delimiter('\t') => {
            top.parting == Parting::Spaces
                || line.cells.iter().skip(titles.len()).any(|cell| Content::of(&cell.text).is_value())
                    && line.filled().count() <= titles.len()
                    && !titles.iter().any(Vec::is_empty)
                    && line.text.contains("\t\t")
                    && block.body.iter().any(|other| other.cells.len() != line.cells.len())
        }
        _ => false,
    };
    let expected: Vec<Expected> = if block.body.iter().any(is_dealt) {
        titles.iter().enumerate().map(expected).collect()
    } else {
        Vec::new()
    };
    let cells = |line: &Line| match line.parting {
        Parting::Spaces if is_dealt(line) => spaced::dealt(&narrowed(line.cells.clone()), &expected),
        Parting::Spaces => vec![lines::Cell::joined(&line.cells)],
        _ if is_dealt(line) => spaced::dealt(
            &narrowed(lines::of_text(&line.text.replace('\t', "  "), line.number).cells),
            &expected,
        ),
        _ => narrowed(line.cells.clone()),
    };
    block.body.iter().map(cells).collect()
}

fn unheaded_cells(body: &[Line]) -> Vec<Vec<lines::Cell>> {
    let cells = |line: &Line| {
        narrowed(if line.parting == Parting::Spaces { spaced::cells(line) } else { line.cells.clone() })
    };
    let mut rows: Vec<Vec<lines::Cell>> = body.iter().map(cells).collect();
    // Where only some angles are written as three plain numbers, those are one cell too.
    let has_angle = |row: &[lines::Cell]| row.iter().any(|cell| content::is_angle(&cell.text));
    if rows.iter().any(|row| has_angle(row)) {
        for (row, _) in
            rows.iter_mut().zip(body).filter(|(row, line)| line.parting == Parting::Spaces && row.len() >= 3)
        {
            let last_three = lines::Cell::joined(&row[row.len() - 3..]);
            if !has_angle(row) && content::is_angle(&last_three.text) {
                row.splice(row.len() - 3.., [last_three]);
            }
        }
    }
    rows
}
