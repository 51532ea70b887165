//! An entry of a list that is a JSON object: a position in the JSON format, or a `position` field that names one.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::format::{Source, json};
use crate::runtime::InputError;

/// The fields that would change the position if they were read, so that leaving them out is an error.
const POSITION_FIELDS: [&str; 5] = ["rows", "rail", "open", "winner", "expect"];

/// The fields that the list itself reads. Their values are slices of its text.
#[derive(Deserialize)]
pub(super) struct Object<'a> {
    #[serde(borrow, default)]
    pub(super) position: Option<&'a RawValue>,
    #[serde(borrow, default)]
    pub(super) moves: Option<&'a RawValue>,
    #[serde(borrow, default)]
    pub(super) id: Option<&'a RawValue>,
    #[serde(borrow, default)]
    pub(super) name: Option<&'a RawValue>,
    /// The fields beside a `position` that are not read.
    #[serde(skip)]
    pub(super) unread: Vec<String>,
}

impl<'a> Object<'a> {
    /// Reads `text`, a slice of the source.
    pub(super) fn read(source: &Source, text: &'a str) -> Result<Self, InputError> {
        let mut object: Self = json::parse(source, text)?;
        if object.position.is_none() {
            return Ok(object);
        }
        let fields: BTreeMap<String, IgnoredAny> = json::parse(source, text)?;
        if let Some(field) = POSITION_FIELDS.iter().find(|&&field| fields.contains_key(field)) {
            let cause = format!("`{field}` cannot stand beside `position`; give the position as `rows`");
            return Err(source.error_at(text, cause));
        }
        // In a result of `mate`, `moves` counts the moves of the turn that was found, and is no limit.
        object.moves = object.moves.filter(|_| !fields.contains_key("answer"));
        let is_read = |field: &str| {
            matches!(field, "position" | "id" | "name") || field == "moves" && object.moves.is_some()
        };
        object.unread = fields.into_keys().filter(|field| !is_read(field)).collect();
        Ok(object)
    }
}

/// The JSON value that the text starts with, however many lines it takes.
pub(super) fn leading_value(text: &str) -> Option<&str> {
    <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(text)).ok().map(RawValue::get)
}

/// The items of a text that is one JSON array.
pub(super) fn array_items(text: &str) -> Option<Vec<&str>> {
    let items: Vec<&RawValue> = serde_json::from_str(text).ok()?;
    Some(items.into_iter().map(RawValue::get).collect())
}

/// A copy of a value that fits on one line. JSON has no line break inside a string, so none of them changes.
pub(super) fn on_one_line(value: &RawValue) -> Option<Box<RawValue>> {
    RawValue::from_string(value.get().lines().map(str::trim).collect()).ok()
}
