//! Why the checker refuses a proof.

use super::format::StepId;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("step {at}: {fault}")]
    Step { at: StepId, fault: Fault },
    #[error("the last step is not a contradiction that is free of suppositions")]
    Unfinished,
}

/// What is wrong with one step. Names from the file are shown escaped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("step {0} does not come before it")]
    NotEarlier(StepId),
    #[error("step {0} is not {1}")]
    WrongShape(StepId, &'static str),
    #[error("step {0} is not the opposite of the fact that it is set against")]
    NotOpposite(StepId),
    #[error("an index is out of range")]
    OutOfRange,
    #[error("it gives the wrong number of values")]
    WrongCount,
    #[error("its cases do not cover the fact that it splits")]
    MissingCase,
    #[error("the lemma has not been proved, or does not apply here")]
    UnprovedLemma,
    #[error("{0:?} is not a fresh name")]
    NotFresh(String),
    #[error("{0:?} has not been introduced")]
    Unknown(String),
    #[error("the word {0:?} does not have the sort that is needed")]
    IllSorted(String),
    #[error("a coefficient is not an integer or a fraction")]
    NotANumber,
    #[error("it needs {0}, which is not switched on")]
    SwitchedOff(&'static str),
    #[error("the two operators are not values of one function")]
    NotOneFunction,
    #[error("the summands do not add up to the claim")]
    Leftover,
    #[error("there is no fact {0:?} that applies to this statement")]
    NoSuchFact(String),
    #[error("the claim is not closed and well sorted, or it uses structure that is off")]
    IllFormed,
    #[error("its arguments have the wrong sorts, or the statement has no such operation")]
    WrongArguments,
    #[error("a value or a variable that must be a natural number is not one")]
    NotNatural,
    #[error("a weight is not a positive number")]
    NotPositive,
    #[error("a value mentions the index of a series")]
    IndexOutside,
    #[error("it is too large to multiply out")]
    TooLarge,
}
