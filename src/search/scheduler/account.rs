//! What a search has cost and gained, and from that what its next round may gain.

/// A gain fades with this power of the work since. A higher one notices a stall sooner, and is noisier.
const FADING: f64 = 3.0;

/// Gains are relative: the logarithm of the old cost over the new.
#[derive(Clone, Copy, Debug)]
pub(super) struct Account {
    /// The work so far, counting the first round in advance.
    spent: f64,
    /// The gain to expect from spending about as much again. Searches slow down as they go, each doubling of the
    /// work gaining about as much as the last. So this is a moving average of gain / Δ ln(work).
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

    /// Records a round that took the cost from `before` to `after`.
    pub fn record(&mut self, work: f64, before: f64, after: f64) {
        let gain = libm::log(before / after.max(1.0)).max(0.0);
        let growth = 1.0 + work / self.spent;
        let kept = libm::pow(growth, -FADING);
        let rate = if work > 0.0 { gain / libm::log(growth) } else { 0.0 };
        self.expected_gain = kept * self.expected_gain + (1.0 - kept) * rate;
        self.spent += work;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_expected_gain_finds_the_slope_of_a_steady_search_and_fades_when_it_stalls() {
        let mut account = Account::new(1.0, 0.5);
        let cost = |work: u32| 1e12 * libm::pow(work.into(), -0.1);
        (1..1000).for_each(|work| account.record(1.0, cost(work), cost(work + 1)));
        assert!((account.expected_gain() - 0.1).abs() < 0.001, "{}", account.expected_gain());
        account.record(1000.0, 7.0, 7.0);
        assert!((account.expected_gain() - 0.1 / 8.0).abs() < 0.001, "{}", account.expected_gain());
    }
}
