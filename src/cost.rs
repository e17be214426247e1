//! What a factorisation takes, from counts alone, so that the same matrix always goes the same way.
//!
//! The solver's plan and the search under `solves` both go by this model. Times are in nanoseconds of one core, and
//! only their ratios matter. `benches/costs.py` fits them.

/// The time for each row, for each entry of the factors, and for each multiplication.
pub(crate) struct Rates {
    #[cfg_attr(not(feature = "solve"), allow(dead_code, reason = "no order changes it, so only the solver reads it"))]
    pub row: f64,
    pub entry: f64,
    pub multiplication: f64,
}

pub(crate) const BAND: Rates = Rates { row: 60.0, entry: 2.0, multiplication: 0.04 };
#[cfg(feature = "solve")]
pub(crate) const SPARSE: Rates = Rates { row: 100.0, entry: 6.5, multiplication: 0.035 };
/// The time of the minimum degree order and of the analysis that follows it. The entries here are those of the matrix.
#[cfg(feature = "solve")]
pub(crate) const MINIMUM_DEGREE: Rates = Rates { row: 220.0, entry: 25.0, multiplication: 0.0 };
/// The same for nested dissection, whose entries are those of the graph that it cuts.
#[cfg(feature = "solve")]
pub(crate) const DISSECTION: Rates = Rates { row: 2200.0, entry: 130.0, multiplication: 0.0 };
/// The same for a reverse Cuthill-McKee order.
#[cfg(feature = "solve")]
pub(crate) const FIRST_ORDER: Rates = Rates { row: 60.0, entry: 6.0, multiplication: 0.0 };

/// Cholesky stores and computes one triangle of the two.
pub(crate) const CHOLESKY_SHARE: f64 = 0.5;
/// A unit of the search's work takes about 1 ns on one core. It is priced lower, as the search uses a second.
const WORK_TIME: f64 = 0.7;
/// A variable band is only as wide as the entries reach, which on meshes is about this share of the bandwidth.
const MEAN_REACH: f64 = 0.8;

#[cfg(feature = "solve")]
impl Rates {
    pub fn time(&self, rows: usize, entries: f64, multiplications: f64) -> f64 {
        self.row * rows as f64 + self.entry * entries + self.multiplication * multiplications
    }
}

/// The work, in the search's units, that an LU takes for each row of a band this wide: for its entries, and for its
/// multiplications. A row that reaches r on both sides has 2·r of the first and r² of the second.
pub(crate) fn band_row_work(width: f64) -> (f64, f64) {
    let reach = MEAN_REACH * width;
    (BAND.entry * 2.0 * reach / WORK_TIME, BAND.multiplication * reach * reach / WORK_TIME)
}
