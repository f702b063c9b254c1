//! The bundle of a formula that is decided in one piece.

use crate::base::error::Error;
use crate::base::types::Lit;
use crate::plan::{Goal, Output, Plan};
use crate::write::bundle::Bundle;
use crate::write::certificate::write_certificate;
use crate::write::encode::Encoding;
use crate::write::hinted::Hinted;

/// Does nothing unless a bundle is asked for.
pub fn of_refutation(plan: &Plan, hinted: &dyn Hinted) -> Result<(), Error> {
    let Some(mut bundle) = begin(plan)? else { return Ok(()) };
    if let Goal::Symmetries(symmetries, _) = &plan.goal {
        bundle.add_symmetries(symmetries)?;
    }
    bundle
        .add_only_certificate(|out| write_certificate(hinted, out, Encoding::Binary).map(drop))?;
    bundle.finish_refutation()
}

/// The same for a satisfiable formula.
pub fn of_model(plan: &Plan, model: &[Lit]) -> Result<(), Error> {
    begin(plan)?.map_or(Ok(()), |bundle| bundle.finish_with_model(model))
}

fn begin(plan: &Plan) -> Result<Option<Bundle>, Error> {
    let (files, ignore_header) = (&plan.call.context.files, plan.call.options.common.ignore_header);
    let path = plan.call.outputs.path(Output::Bundle);
    path.map(|path| Bundle::begin(files, path, &plan.formula, ignore_header)).transpose()
}
