//! Typed values from JSON, with faults that name the field.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Fault, Result};

/// What a value was meant to be.
#[derive(Clone, Copy)]
pub enum Subject {
    Options,
    Network,
}

impl Subject {
    /// `field` is a path such as `points[0].x`, or `.` for the whole.
    pub fn fault(self, field: impl ToString, cause: impl ToString) -> Fault {
        let (field, cause) = (field.to_string(), cause.to_string());
        match self {
            Self::Options => Fault::BadOption { field, cause },
            Self::Network => Fault::BadObject { field, cause },
        }
    }
}

pub fn parse<T: DeserializeOwned>(json: &str, subject: Subject) -> Result<T> {
    let value = serde_json::from_str(json).map_err(|error| subject.fault(".", &error).at(error.line()))?;
    typed(&value, subject)
}

/// For JSON that the library wrote itself. Naming the field at fault would double the code for its types.
pub fn parse_own<T: DeserializeOwned>(json: &str, subject: Subject) -> Result<T> {
    let value: Value = serde_json::from_str(json).map_err(|error| subject.fault(".", &error))?;
    Ok(T::deserialize(&value).map_err(|error| subject.fault(".", &error))?)
}

pub fn typed<T: DeserializeOwned>(value: &Value, subject: Subject) -> Result<T> {
    Ok(serde_path_to_error::deserialize(value).map_err(|error| subject.fault(error.path(), error.inner()))?)
}
