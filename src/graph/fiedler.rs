//! The Fiedler vector of a small connected graph, and the lower bound on the 2-sum that its eigenvalue proves.
//!
//! The Laplacian L has the eigenvalue 0 for the vector of ones. Adding a constant to each entry raises that one alone,
//! so that λ₂ becomes the least. Inverse iteration then finds it, with dense Cholesky factors, in O(n³).

use super::Couplings;
use crate::permutation::identity;

const MOST_ITERATIONS: usize = 200;
/// The iteration ends when the eigenvalue changes by less than this share.
const TOLERANCE: f64 = 1e-9;
/// These shares of the estimated eigenvalue are tried in turn, for one that is proven to lie below the true one.
const PROVEN_SHARES: [f64; 3] = [0.9999, 0.99, 0.5];

impl Couplings {
    /// The vertices by their entry in the Fiedler vector.
    pub fn fiedler_order(&self) -> Vec<u32> {
        let vector = self.fiedler().1;
        let mut order = identity(self.len());
        order.sort_by(|&a, &b| vector[a as usize].total_cmp(&vector[b as usize]));
        order
    }

    /// λ₂·n·(n² − 1) / 6 (Juvan and Mohar, 1992). An iteration estimates λ₂ from above. A value is proven to lie below it
    /// if Cholesky succeeds with that value, and a margin for its roundings, taken from the diagonal.
    pub fn spectral_bound(&self) -> Option<f64> {
        let estimate = self.fiedler().0;
        let size = self.len() as f64;
        let mut shifts = PROVEN_SHARES.iter().map(|share| share * estimate);
        let proven = shifts.find(|shift| self.cholesky(shift + self.roundings()).is_some())?;
        Some(proven * size * (size * size - 1.0) / 6.0)
    }

    fn fiedler(&self) -> (f64, Vec<f64>) {
        let size = self.len();
        let mut vector: Vec<f64> = (0..size).map(|vertex| vertex as f64 + libm::cos(vertex as f64)).collect();
        // Weights of very different sizes can leave λ₂ below the roundings.
        let Some(factor) = self.cholesky(-self.roundings()) else { return (0.0, vector) };
        let mut eigenvalue = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let mean = vector.iter().sum::<f64>() / size as f64;
            vector.iter_mut().for_each(|value| *value -= mean);
            let before = dot(&vector, &vector).sqrt();
            solve(&factor, &mut vector);
            let after = dot(&vector, &vector).sqrt();
            vector.iter_mut().for_each(|value| *value /= after);
            if std::mem::replace(&mut eigenvalue, before / after) < (1.0 + TOLERANCE) * eigenvalue {
                break;
            }
        }
        (eigenvalue * self.scale(), vector)
    }

    /// No eigenvalue of L is above this.
    fn scale(&self) -> f64 {
        2.0 * self.totals.iter().copied().fold(0.0, f64::max)
    }

    /// No rounding of Cholesky's method moves an eigenvalue further (Demmel, 1989).
    fn roundings(&self) -> f64 {
        4.0 * (self.len() * self.len()) as f64 * f64::EPSILON * self.scale()
    }

    /// The rows of the Cholesky factor of (L − shift·I) / scale + 1·1ᵀ / n, if that matrix is definite.
    fn cholesky(&self, shift: f64) -> Option<Vec<Vec<f64>>> {
        let mut factor = Vec::<Vec<f64>>::new();
        let scale = self.scale();
        for vertex in self.graph.vertices() {
            let last = vertex as usize;
            let mut row = vec![1.0 / self.len() as f64; last + 1];
            row[last] += (self.totals[last] - shift) / scale;
            self.arcs(vertex)
                .filter(|arc| arc.0 < vertex)
                .for_each(|(other, weight)| row[other as usize] -= weight / scale);
            for (column, earlier) in factor.iter().enumerate() {
                row[column] = (row[column] - dot(&row[..column], earlier)) / earlier[column];
            }
            row[last] = Some(row[last] - dot(&row[..last], &row)).filter(|&pivot| pivot > 0.0)?.sqrt();
            factor.push(row);
        }
        Some(factor)
    }
}

fn solve(factor: &[Vec<f64>], x: &mut [f64]) {
    for (last, row) in factor.iter().enumerate() {
        x[last] = (x[last] - dot(&x[..last], row)) / row[last];
    }
    for (last, row) in factor.iter().enumerate().rev() {
        x[last] /= row[last];
        let value = x[last];
        x[..last].iter_mut().zip(row).for_each(|(x, entry)| *x -= entry * value);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_its_known_eigenvalue_and_its_own_order() {
        let path = Couplings::from_edges(30, (1..30).map(|step| (step * 7 % 30, (step - 1) * 7 % 30, 3.0)));
        let eigenvalue = 3.0 * (2.0 - 2.0 * libm::cos(std::f64::consts::PI / 30.0));
        let share = path.spectral_bound().unwrap() / (eigenvalue * 30.0 * 899.0 / 6.0);
        assert!((0.999..1.0).contains(&share), "{share}");
        assert_eq!(path.two_sum(&path.fiedler_order()), 2.0 * 29.0 * 3.0);
    }
}
