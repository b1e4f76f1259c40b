//! A distribution kept as counts, so that its size does not grow with the samples.

use std::collections::BTreeMap;

/// How often each value occurred.
#[derive(Clone, Debug, Default)]
pub struct Histogram(BTreeMap<u64, u64>);

impl Histogram {
    pub(crate) fn add(&mut self, value: u64) {
        *self.0.entry(value).or_default() += 1;
    }

    /// The mean; 0 for no samples.
    pub fn mean(&self) -> f64 {
        let sum: f64 = self
            .0
            .iter()
            .map(|(&value, &count)| value as f64 * count as f64)
            .sum();
        sum / self.samples().max(1) as f64
    }

    /// The least value that `share` of the samples do not exceed; 0 for no samples.
    pub fn quantile(&self, share: f64) -> u64 {
        self.cumulative()
            .find(|&(_, up_to)| up_to >= share)
            .map_or(0, |(value, _)| value)
    }

    /// Each value, with the share of the samples that do not exceed it.
    pub fn cumulative(&self) -> impl Iterator<Item = (u64, f64)> {
        let samples = self.samples() as f64;
        self.0.iter().scan(0, move |so_far, (&value, &count)| {
            *so_far += count;
            Some((value, *so_far as f64 / samples))
        })
    }

    fn samples(&self) -> u64 {
        self.0.values().sum()
    }
}
