//! Variables in as few bits as hold their values exactly: two for calls, and one or two bytes for
//! most dosages.

mod calls;
mod row;
mod store;
mod stored;

pub use calls::MISSING_CALL;
pub(crate) use calls::{
    CHUNK, find_missing as find_missing_calls, unpack as unpack_calls, without_gaps,
};
pub(crate) use row::Row;
pub use store::Packed;
pub use stored::{Stored, StoredView};
