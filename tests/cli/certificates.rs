//! `--certificate` and `check`.
