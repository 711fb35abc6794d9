use super::{Builtin, Op, Signature, Sort};

impl Signature {
    /// The kind of `op` applied to arguments of these sorts, or why there is no such term.
    ///
    /// Arguments need only be of the right kinds: whether they have the declared sorts may depend
    /// on what they reduce to.
    pub(crate) fn application_kind(&self, op: Op, args: &[Sort]) -> Result<Sort, String> {
        let decl = self.ops.get(op.index()).ok_or("an operator is of another signature")?;
        let (name, rank) = (decl.name(), &decl.ranks[0]);
        if !decl.accepts(args.len()) {
            let (wanted, given) = (decl.arity(), args.len());
            return Err(format!("`{name}` takes {wanted} argument(s), but is given {given}"));
        }
        let conditional = decl.builtin == Some(Builtin::If);
        for (index, &arg) in args.iter().enumerate() {
            let wanted = match (decl.polymorphic, conditional, index) {
                (true, true, 1..) => args[1],
                (true, false, _) => args[0],
                _ => rank.domain[index.min(rank.domain.len() - 1)],
            };
            if self.kind_of(arg) != self.kind_of(wanted) {
                let [arg, wanted] = [arg, wanted].map(|sort| self.sort_name(sort));
                let number = index + 1;
                return Err(format!(
                    "argument {number} of `{name}` is a {arg}, but must be a {wanted}"
                ));
            }
        }
        Ok(self.kind_of(if conditional { args[1] } else { rank.range }))
    }
}
