//! Verdicts alone, in the forms that came before [`Hull::ask`].

use super::prepared::Hull;
use crate::check::Checker;
use crate::{InputError, Points};

impl Hull<'_> {
    /// For each of `queries`, whether it is inside; `None` if that is undecided. No checker sees these answers.
    pub fn contains_batch(&self, queries: Points) -> Result<Vec<Option<bool>>, InputError> {
        Ok(self.ask(queries).unchecked().contains()?.values)
    }

    /// As [`Self::contains_batch`], but `checker` has verified every answer. `None` is undecided or rejected.
    #[deprecated(
        note = "use `hull.ask(queries).contains()`, which also tells undecided from rejected"
    )]
    pub fn contains_verified(
        &self,
        queries: Points,
        checker: &Checker,
    ) -> Result<Vec<Option<bool>>, InputError> {
        if checker.is_like(&self.checker) {
            return Ok(self.ask(queries).contains()?.values);
        }
        let mut answers = Vec::new();
        for slice in self.batches(queries)? {
            let verdicts = self.query_batch(slice)?;
            let checks = verdicts.iter().zip(checker.verify_batch(slice, &verdicts));
            answers.extend(checks.map(|(verdict, check)| check.ok().map(|()| verdict.is_inside())));
        }
        Ok(answers)
    }
}
