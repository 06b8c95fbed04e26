//! Numbers as the table shows them.

/// A time to three figures.
pub fn time(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 0.9995)
        .unwrap_or((1e9, "ns"));
    format!("{} {unit}", number(seconds * scale))
}

/// A number to at least three figures, or to two decimals if it is below one.
pub fn number(value: f64) -> String {
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn times_have_three_figures() {
        let shown = [87e-9, 999.7e-6, 12.449e-6, 16.6].map(super::time);
        assert_eq!(shown, ["87.0 ns", "1.00 ms", "12.4 µs", "16.6 s"]);
    }
}
