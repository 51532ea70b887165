//! Writes the certificate of an answer.
