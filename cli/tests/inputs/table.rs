//! The example as cells, to be edited and saved.

use crate::support::Sandbox;

/// With its header, and with the IDs first in each row.
#[derive(Clone)]
pub(crate) struct Table(pub(crate) Vec<Vec<String>>);

impl Table {
    pub(crate) fn read(sandbox: &Sandbox, name: &str) -> Self {
        let cells = |line: &str| line.split('\t').map(str::to_owned).collect();
        Self(sandbox.read(name).lines().map(cells).collect())
    }

    pub(crate) fn text(&self, separator: &str) -> String {
        self.0.iter().map(|row| row.join(separator) + "\n").collect()
    }

    pub(crate) fn save(&self, sandbox: &Sandbox, name: &str) {
        sandbox.write(name, self.text("\t"));
    }

    pub(crate) fn transposed(&self) -> Self {
        let column = |j: usize| self.0.iter().map(|row| row[j].clone()).collect();
        Self((0..self.0[0].len()).map(column).collect())
    }

    /// The first so many samples and variables.
    pub(crate) fn cut(&self, samples: usize, variables: usize) -> Self {
        Self(self.0[..=samples].iter().map(|row| row[..=variables].to_vec()).collect())
    }

    /// Adds a last column, made from each sample's number, from 1, and its row.
    pub(crate) fn with<T: ToString>(
        mut self,
        name: &str,
        cell: impl Fn(usize, &[String]) -> T,
    ) -> Self {
        self.0[0].push(name.to_owned());
        for (i, row) in self.0.iter_mut().enumerate().skip(1) {
            let cell = cell(i, row).to_string();
            row.push(cell);
        }
        self
    }

    pub(crate) fn edited(mut self, edit: impl Fn(usize, f64) -> f64) -> Self {
        for row in &mut self.0[1..] {
            for (j, cell) in row.iter_mut().enumerate().skip(1) {
                *cell = edit(j, cell.parse().unwrap()).to_string();
            }
        }
        self
    }
}

/// The example, with its fit in `clean`.
pub(crate) fn fitted_example() -> (Sandbox, Table, Table) {
    let (sandbox, x, y) = example();
    fit(&sandbox, &x, &y, "clean");
    (sandbox, x, y)
}

pub(crate) fn example() -> (Sandbox, Table, Table) {
    let sandbox = Sandbox::with_example();
    let [x, y] = ["x.tsv", "y.tsv"].map(|name| Table::read(&sandbox, name));
    (sandbox, x, y)
}

/// `out` may be followed by flags. Returns the warnings.
#[track_caller]
pub(crate) fn fit(sandbox: &Sandbox, x: &Table, y: &Table, out: &str) -> String {
    x.save(sandbox, "x.tsv");
    y.save(sandbox, "y.tsv");
    sandbox.succeed(&format!("fit --x x.tsv --y y.tsv --out {out}"));
    sandbox.summary(out.split(' ').next().unwrap())["warnings"].to_string()
}
