//! What AWS authorizes for each operation.

pub mod services;
