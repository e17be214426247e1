//! Products of pivots, which would soon leave the range of the numbers.

use crate::permutation::Permutation;
use crate::solve::scalar::Scalar;
use faer::complex::Complex64;
use std::ops::Mul;

/// sign · exp(logarithm), where the sign has the modulus 1.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Product {
    pub sign: Complex64,
    pub logarithm: f64,
}

impl Product {
    pub fn of<T: Scalar>(factors: impl Iterator<Item = T>) -> Self {
        factors.fold(Self::of_interchanges(0), |product, factor| {
            let (real, imaginary) = factor.parts();
            let modulus = libm::hypot(real, imaginary);
            product * Self { sign: Complex64::new(real, imaginary) / modulus, logarithm: libm::log(modulus) }
        })
    }

    pub fn of_interchanges(count: usize) -> Self {
        Self { sign: Complex64::from(if count.is_multiple_of(2) { 1.0 } else { -1.0 }), logarithm: 0.0 }
    }

    pub fn of_permutation(permutation: &Permutation) -> Self {
        let mut order = permutation.old_of_new().to_vec();
        let mut count = 0;
        for place in 0..order.len() {
            while order[place] as usize != place {
                let home = order[place] as usize;
                order.swap(place, home);
                count += 1;
            }
        }
        Self::of_interchanges(count)
    }

    pub fn inverse(self) -> Self {
        Self { sign: self.sign.conj(), logarithm: -self.logarithm }
    }
}

impl Mul for Product {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { sign: self.sign * other.sign, logarithm: self.logarithm + other.logarithm }
    }
}
