//! [`FieldOps`]: operations on packed elements, each one call into a kernel.

// Each module uses only those before it.
mod lane_map;
mod field_ops;
mod access;
mod convert;
mod products;
mod combine;
mod scan;

pub use field_ops::FieldOps;
pub use lane_map::LaneMap;
