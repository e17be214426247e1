//! Numbers as people read them.

/// 1234567 as `1,234,567`.
pub fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

pub fn bytes(count: u64) -> String {
    indicatif::DecimalBytes(count).to_string()
}
