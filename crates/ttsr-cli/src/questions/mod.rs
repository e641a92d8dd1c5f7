//! What is asked of a finished result: why a node has its roles, what sets two roles apart, which class
//! each node has, and how two results differ.

pub mod classify;
pub mod compare;
mod compare_text;
pub mod contrast;
pub mod explain;
mod explain_text;
mod ids;
