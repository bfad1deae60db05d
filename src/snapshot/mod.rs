//! Baselines, comparison and reports.
