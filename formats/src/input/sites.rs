//! The positions of one file's variables, with its own names for the chromosomes.

use std::collections::HashMap;

use amcr_common::loci::Position;

use super::chromosomes;

#[derive(Default)]
pub(super) struct Sites {
    /// As they are spelt, so two may be one chromosome.
    pub(super) chromosomes: Vec<String>,
    /// Each name's place in `chromosomes`. One that stands for "unknown" has none.
    numbers: HashMap<String, Option<u32>>,
    /// One a variable.
    pub(super) positions: Vec<Option<Position>>,
}

impl Sites {
    /// `None` if the name says that the chromosome is unknown.
    pub(super) fn number(&mut self, chromosome: &str) -> Option<u32> {
        if let Some(&known) = self.numbers.get(chromosome) {
            return known;
        }
        let number = (!chromosomes::is_unknown(chromosome)).then(|| {
            self.chromosomes.push(chromosomes::without_decimals(chromosome));
            self.chromosomes.len() as u32 - 1
        });
        self.numbers.insert(chromosome.to_owned(), number);
        number
    }

    pub(super) fn position(&mut self, chromosome: &str, base: Option<u64>) -> Option<Position> {
        let base = base?;
        Some(Position { chromosome: self.number(chromosome)?, base })
    }

    pub(super) fn push(&mut self, chromosome: &str, base: Option<u64>) {
        let position = self.position(chromosome, base);
        self.positions.push(position);
    }

    pub(super) fn has_any(&self) -> bool {
        self.positions.iter().any(Option::is_some)
    }

    /// Keeps these variables, and forgets the chromosomes that none of them lies on.
    pub(super) fn select(&self, variables: impl IntoIterator<Item = usize>) -> Self {
        let (mut kept, mut numbers) = (Self::default(), vec![None; self.chromosomes.len()]);
        for variable in variables {
            let position = self.positions[variable].and_then(|Position { chromosome, base }| {
                let old = chromosome as usize;
                numbers[old] = numbers[old].or_else(|| kept.number(&self.chromosomes[old]));
                Some(Position { chromosome: numbers[old]?, base })
            });
            kept.positions.push(position);
        }
        kept
    }

    /// As they are spelt, two chromosomes may be one.
    pub(super) fn is_same(&self, a: Position, b: Position) -> bool {
        a == b || a.base == b.base && self.key(a) == self.key(b)
    }

    pub(super) fn key(&self, position: Position) -> String {
        chromosomes::key(&self.chromosomes[position.chromosome as usize])
    }

    /// `chr1:12345`
    pub(super) fn shown(&self, position: Position) -> String {
        format!("{}:{}", self.chromosomes[position.chromosome as usize], position.base)
    }
}
