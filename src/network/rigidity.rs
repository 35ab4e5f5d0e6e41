//! Whether lines of known length hold points rigid in a plane, from their graph alone.
//!
//! This is the pebble game. A point has two pebbles, its two motions. A line takes one of them, and is
//! independent of the earlier lines if four can first be brought to its ends.

use std::collections::{HashMap, VecDeque};

use arrayvec::ArrayVec;

const PEBBLES: usize = 2;
/// Two shifts and a turn, which no length resists.
const MOTIONS: usize = 3;
/// The game may visit every point for every line, so a larger figure is judged by the number of its lines.
const MOST_PLAYED: usize = 1_000;

/// The fewest lines that hold so many points rigid.
pub fn lines_needed(points: usize) -> usize {
    (PEBBLES * points).saturating_sub(MOTIONS)
}

/// For points in general position, numbered from zero.
pub fn is_rigid(points: usize, lines: &[[usize; 2]]) -> bool {
    let needed = lines_needed(points);
    if lines.len() < needed || points > MOST_PLAYED {
        return lines.len() >= needed;
    }
    let mut game = Game { covered: vec![ArrayVec::new(); points] };
    lines.iter().filter(|&&line| game.accept(line)).take(needed).count() == needed
}

struct Game {
    /// For each point, the far ends of the lines that have taken its pebbles.
    covered: Vec<ArrayVec<usize, PEBBLES>>,
}

impl Game {
    fn accept(&mut self, [from, to]: [usize; 2]) -> bool {
        while self.fetch(from, to) || self.fetch(to, from) {}
        let is_independent = self.covered[from].is_empty() && self.covered[to].is_empty();
        if is_independent {
            self.covered[from].push(to);
        }
        is_independent
    }

    /// Frees a pebble of `point` by turning round a path to a spare one that is not at `kept`.
    fn fetch(&mut self, point: usize, kept: usize) -> bool {
        let mut reached_from = HashMap::from([(point, point), (kept, kept)]);
        let mut queue = VecDeque::from([point]);
        while let Some(mut at) = queue.pop_front() {
            if at != point && !self.covered[at].is_full() {
                while at != point {
                    let before = reached_from[&at];
                    self.covered[before].retain(|end| *end != at);
                    self.covered[at].push(before);
                    at = before;
                }
                return true;
            }
            for &next in &self.covered[at] {
                reached_from.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    at
                });
            }
        }
        false
    }
}
