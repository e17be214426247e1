//! What a search has cost and gained, and from that the price of gaining more.
//!
//! The price is all that the search goes by. It takes the cheapest kind of step next, and it ends
//! when going on costs more than the budget finds a gain worth.

/// A gain fades with this power of the work since. A higher one notices a stall sooner, and is noisier.
const FADING: i32 = 3;

/// Gains are relative: the logarithm of the old value over the new.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Account {
    /// The work so far, counting the first step in advance.
    spent: f64,
    /// The gain to expect from spending about as much again. Searches slow down as they go, each doubling of the
    /// work gaining about as much as the last. So this is the gain for each logarithm of the work, as a moving average.
    expected_gain: f64,
}

impl Account {
    /// Until it has a record of its own, a search is credited with `hoped_gain` for its `first_work`.
    pub fn new(first_work: f64, hoped_gain: f64) -> Self {
        Self { spent: first_work, expected_gain: hoped_gain }
    }

    pub fn expected_gain(&self) -> f64 {
        self.expected_gain
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// Records a step that took the value from `before` to `after`.
    pub fn record(&mut self, work: f64, before: u64, after: u64) {
        let gain = (before as f64 / after.max(1) as f64).ln().max(0.0);
        let growth = 1.0 + work / self.spent;
        let kept = growth.powi(-FADING);
        let rate = if work > 0.0 { gain / growth.ln() } else { 0.0 };
        self.expected_gain = kept * self.expected_gain + (1.0 - kept) * rate;
        self.spent += work;
    }

    /// The work that a gain of 1 would take at the present rate.
    pub fn price(&self) -> f64 {
        self.spent / self.expected_gain
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_price_finds_the_slope_of_a_steady_search_and_rises_when_it_stalls() {
        let mut account = Account::new(1.0, 0.5);
        // Under value = work^-0.1, a gain of 1 takes 10 times the work so far.
        let value = |work: u32| (1e12 * f64::from(work).powf(-0.1)) as u64;
        (1..1000).for_each(|work| account.record(1.0, value(work), value(work + 1)));
        assert!((account.price() / 10_000.0 - 1.0).abs() < 0.01, "{}", account.price());
        account.record(1000.0, 7, 7);
        assert!((account.price() / 160_000.0 - 1.0).abs() < 0.01, "{}", account.price());
    }
}
