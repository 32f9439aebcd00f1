//! Between our types and messages.

use crate::Malformed;

/// A value that can be sent as the message `M`.
pub trait ToMessage<M> {
    /// The message that stands for this value.
    fn to_message(&self) -> M;
}

/// A value that can be taken from the message `M`.
pub trait FromMessage<M>: Sized {
    /// The value, or what is wrong with the message.
    fn from_message(message: &M) -> Result<Self, Malformed>;
}

impl<M, T: ToMessage<M>> ToMessage<Vec<M>> for [T] {
    fn to_message(&self) -> Vec<M> {
        self.iter().map(T::to_message).collect()
    }
}

impl<M, T: FromMessage<M>> FromMessage<Vec<M>> for Vec<T> {
    fn from_message(messages: &Vec<M>) -> Result<Self, Malformed> {
        messages.iter().map(T::from_message).collect()
    }
}

/// An optional field is an array of at most one.
impl<M, T: ToMessage<M>> ToMessage<Vec<M>> for Option<T> {
    fn to_message(&self) -> Vec<M> {
        self.as_slice().to_message()
    }
}

impl<M, T: FromMessage<M>> FromMessage<Vec<M>> for Option<T> {
    fn from_message(messages: &Vec<M>) -> Result<Self, Malformed> {
        messages.first().map(T::from_message).transpose()
    }
}

/// The constant that stands for a value; 255, which no message defines, if the table lacks it.
pub fn encode<T: PartialEq>(table: &[(u8, T)], value: T) -> u8 {
    table.iter().find(|(_, known)| *known == value).map_or(u8::MAX, |(code, _)| *code)
}

/// The value that a field's constant stands for.
pub fn decode<T: Copy>(field: &str, table: &[(u8, T)], code: u8) -> Result<T, Malformed> {
    let value = table.iter().find(|(known, _)| *known == code).map(|(_, value)| *value);
    value.ok_or_else(|| Malformed::new(format!("{field} has the unknown value {code}")))
}
