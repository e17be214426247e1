//! The field that drives annealed vertices out of crowded bins.
//!
//! It is an augmented Lagrangian for "no bin holds more than the others": a bin's price is its
//! multiplier plus `stiffness` times its load above the level, and never below zero.
//! Prices are in units of the temperature.

/// The share of a bin's overload price that its multiplier takes on after each sweep.
const LEARNING_RATE: f32 = 0.1;

pub(super) struct Field {
    multiplier: Vec<f32>,
    /// `multiplier + stiffness · (load − level)` of each bin.
    price: Vec<f32>,
    stiffness: f32,
    /// The mean load of the bins under pressure.
    level: f32,
}

impl Field {
    /// A field with equal pressure on all bins that hold something.
    pub fn new(loads: Vec<f32>) -> Self {
        Self::with(loads.iter().map(|&load| f32::from(load > 0.0)).collect(), loads)
    }

    /// The same pressure on bins of half the size, whose loads are given.
    pub fn halved(&self, loads: Vec<f32>) -> Self {
        Self::with(self.multiplier.iter().flat_map(|&multiplier| [multiplier; 2]).collect(), loads)
    }

    fn with(multiplier: Vec<f32>, loads: Vec<f32>) -> Self {
        let price = multiplier.iter().zip(loads).map(|(multiplier, load)| multiplier + load).collect();
        Self { multiplier, price, stiffness: 1.0, level: 0.0 }
    }

    pub fn bins(&self) -> usize {
        self.price.len()
    }

    /// Lets the multipliers follow the loads, then scales them so that their highest mean over
    /// `window` bins is `pressure`. `hardness` sets the stiffness.
    pub fn update(&mut self, window: usize, pressure: f32, hardness: f32) {
        let Self { multiplier, price, stiffness, level } = self;
        let loads = price;
        loads
            .iter_mut()
            .zip(&*multiplier)
            .for_each(|(price, multiplier)| *price = (*price - multiplier) / *stiffness + *level);
        let pressed_load: f32 = multiplier.iter().zip(&*loads).map(|(multiplier, load)| multiplier * load).sum();
        *level = (pressed_load / multiplier.iter().sum::<f32>()).max(1.0);
        // A bin's load fluctuates by its square root, and those fluctuations should cost the same at any size.
        *stiffness = hardness / level.sqrt();
        let rate = LEARNING_RATE * *stiffness;
        multiplier
            .iter_mut()
            .zip(&*loads)
            .for_each(|(multiplier, load)| *multiplier = (*multiplier + rate * (load - *level)).max(0.0));

        let scale = pressure / highest_mean(multiplier, window).max(f32::EPSILON);
        for (multiplier, load) in multiplier.iter_mut().zip(loads) {
            *multiplier *= scale;
            *load = *multiplier + *stiffness * (*load - *level);
        }
    }

    /// The field in parts that threads can work on. Each starts at one of `cuts`, of which the first is 0.
    pub fn split(&mut self, cuts: &[u32]) -> Vec<Prices<'_>> {
        let mut rest = &mut self.price[..];
        let stiffness = self.stiffness;
        let mut part =
            |&first: &u32| Prices { price: rest.split_off_mut(first as usize..).unwrap_or_default(), first, stiffness };
        let mut parts: Vec<Prices> = cuts.iter().rev().map(&mut part).collect();
        parts.reverse();
        parts
    }

    pub fn presses(&self, bin: u32) -> bool {
        self.price[bin as usize] > 0.0
    }
}

/// The prices of the bins from `first` on.
pub(super) struct Prices<'a> {
    price: &'a mut [f32],
    pub first: u32,
    stiffness: f32,
}

impl Prices<'_> {
    pub fn end(&self) -> u32 {
        self.first + self.price.len() as u32
    }

    /// Whether leaving this bin gains anything.
    #[inline]
    pub fn presses(&self, bin: u32) -> bool {
        self.price[(bin - self.first) as usize] > 0.0
    }

    /// What it costs to move `mass` between two different bins.
    #[inline]
    pub fn cost(&self, mass: f32, from: u32, to: u32) -> f32 {
        let [from, to] = [from, to].map(|bin| self.price[(bin - self.first) as usize]);
        mass * ((to + self.stiffness * mass).max(0.0) - from.max(0.0))
    }

    #[inline]
    pub fn transfer(&mut self, mass: f32, from: u32, to: u32) {
        self.price[(from - self.first) as usize] -= self.stiffness * mass;
        self.price[(to - self.first) as usize] += self.stiffness * mass;
    }
}

fn highest_mean(values: &[f32], window: usize) -> f32 {
    let mut sum: f32 = values[..window].iter().sum();
    let mut highest = sum;
    for (leaving, entering) in values.iter().zip(&values[window..]) {
        sum += entering - leaving;
        highest = highest.max(sum);
    }
    highest / window as f32
}
