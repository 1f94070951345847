//! Why a call has no answer.

use std::fmt;

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};
use serde::Deserialize;

#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The [`Config`](crate::Config) cannot be used.
    Config(String),
    /// Portico did not answer, or said that it cannot.
    Down(String),
    /// Portico said no.
    Refused(Problem),
    /// Something answered, and it was not the Directory API.
    Unreadable(String),
}

#[derive(Debug, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    pub status: u16,
    /// The word to act on, such as `sign_in_refused` or `code_required`.
    pub code: String,
    pub detail: String,
    #[serde(default)]
    pub errors: Vec<FieldError>,
}

#[derive(Debug, Deserialize)]
#[non_exhaustive]
pub struct FieldError {
    pub field: String,
    pub detail: String,
}

impl Error {
    /// The problem's code, if Portico refused.
    pub fn code(&self) -> Option<&str> {
        if let Self::Refused(problem) = self { Some(&problem.code) } else { None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Config(why) => f.write_str(why),
            Self::Down(why) => write!(f, "Portico is not available: {why}"),
            Self::Refused(problem) => write!(f, "Portico refused: {}", problem.detail),
            Self::Unreadable(why) => write!(f, "the answer is not Portico's: {why}"),
        }
    }
}

impl std::error::Error for Error {}

/// A visitor is not told the cause. `HttpResponse::error` keeps it for the application's log.
impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        match self {
            Self::Down(_) => StatusCode::SERVICE_UNAVAILABLE,
            _ => StatusCode::BAD_GATEWAY,
        }
    }

    fn error_response(&self) -> HttpResponse {
        HttpResponse::build(self.status_code())
            .content_type("text/plain; charset=utf-8")
            .body("Your access could not be checked with the portal. Try again in a moment.\n")
    }
}
