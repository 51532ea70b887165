//! `table`, `solve --table` and `analyse`.
