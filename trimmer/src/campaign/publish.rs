//! What an audit writes for others to check: one certificate, the same for Lean, and a bundle.

use super::folder::Campaign;
use super::joining::Joining;
use super::{Part, in_file, in_scratch};
use crate::base::error::Error;
use crate::base::temporary;
use crate::context::Context;
use crate::plan::table::refuse_conflicts;
use crate::plan::{Feature, LeanReader, Output, Outputs};
use crate::process::verifier::Verifier;
use crate::read::formula::read_formula;
use crate::read::lists::read_model;
use crate::read::source::Source;
use crate::stages::lean::Translator;
use crate::write::bundle::Bundle;
use crate::write::encode::{Encoder, Encoding};
use crate::write::output::output_name;
use std::fs::File;
use std::io::{self, Seek};
use std::path::Path;

const JOINED: &str = "the joined certificate";

/// Refuses, before any work, an output that this campaign cannot have.
pub fn check_outputs(campaign: &Campaign, outputs: &Outputs) -> Result<(), Error> {
    let mut features = Vec::from_iter(outputs.iter().map(|(output, _)| Feature::Output(output)));
    features.extend(campaign.symmetries.is_some().then_some(Feature::Symmetries));
    refuse_conflicts(&features)
}

/// For a campaign whose model has been verified.
pub fn publish_model(
    context: &Context,
    campaign: &Campaign,
    outputs: &Outputs,
) -> Result<(), Error> {
    if outputs.has(Output::Certificate) || outputs.has(Output::Lean) {
        context.warn("the formula has a model, so there is no certificate to write");
    }
    let Some(path) = outputs.path(Output::Bundle) else { return Ok(()) };
    let model = read_model(&Source::open(&campaign.model_path(), None)?)?;
    begin_bundle(context, campaign, path)?.finish_with_model(&model)
}

/// For a campaign whose certificates have all been replayed, with this kind of cover.
pub fn publish_refutation(
    context: &Context,
    campaign: &Campaign,
    cover: Part,
    outputs: &Outputs,
) -> Result<(), Error> {
    if outputs.has(Output::Certificate) || outputs.has(Output::Lean) {
        context.stage("joining");
        let formula = &campaign.split().broken_formula(context)?;
        let joining = &Joining { context, campaign, formula, cover };
        if let Some(path) = outputs.path(Output::Certificate) {
            write_certificate(joining, path, outputs.encoding)?;
        }
        if let Some(path) = outputs.path(Output::Lean) {
            write_for_lean(joining, path)?;
        }
    }
    outputs.path(Output::Bundle).map_or(Ok(()), |path| write_bundle(context, campaign, cover, path))
}

/// The verifier replays it while it is written.
fn write_certificate(joining: &Joining, path: &Path, encoding: Encoding) -> Result<(), Error> {
    let (context, split) = (joining.context, joining.campaign.split());
    let mut verifier = Verifier::new(context, None, split.options, split.formula)?;
    if let Some(symmetries) = split.symmetries {
        verifier = verifier.claim_with_symmetries(symmetries)?;
        context.note(&format!("{JOINED} refutes the formula with its symmetries broken"));
    }
    let (verifier, mut joined) = (verifier.start()?, Ok(()));
    let verdict = context.files.write_output(path, |file| {
        verifier.feed(JOINED, |pipe| {
            joined = joining.visit(&mut Encoder::new(encoding), |encoder| {
                let written = pipe.write_all(&encoder.bytes).and(encoder.drain_into(file));
                written.map_err(|error| Error::io(&output_name(path), &error))
            });
            Ok(())
        })
    });
    joined.and(verdict)?.map(drop)
}

/// The file's first line is known last, so the steps wait on disk.
fn write_for_lean(joining: &Joining, path: &Path) -> Result<(), Error> {
    let (mut clauses, ignore_header) = (Vec::new(), joining.campaign.manifest.ignore_header);
    let largest = read_formula(joining.formula, ignore_header, |chunk| {
        clauses.extend(chunk.steps().map(|step| step.clause.to_vec()));
    })?;
    let mut translator = Translator::new(clauses, largest, LeanReader::Library);
    let mut steps = temporary::file().map_err(in_scratch)?;
    joining.visit(&mut translator, |it| it.drain_into(&mut steps).map_err(in_scratch))?;
    let [start, end] = translator.finish()?;
    joining.context.files.write_output(path, |out| {
        out.write_all(&start)?;
        steps.rewind()?;
        io::copy(&mut steps, out)?;
        out.write_all(&end)
    })
}

fn begin_bundle(context: &Context, campaign: &Campaign, path: &Path) -> Result<Bundle, Error> {
    context.stage("writing");
    Bundle::begin(&context.files, path, &campaign.formula, campaign.manifest.ignore_header)
}

fn write_bundle(
    context: &Context,
    campaign: &Campaign,
    cover: Part,
    path: &Path,
) -> Result<(), Error> {
    let mut bundle = begin_bundle(context, campaign, path)?;
    if let Some(symmetries) = &campaign.symmetries {
        bundle.add_symmetries(symmetries)?;
    }
    bundle.add_cubes(campaign.cubes.iter())?;
    for part in [cover].into_iter().chain(campaign.cubes.parts()) {
        let (stored, _) = campaign.kept_certificate(part)?;
        bundle
            .add_certificate(&part.to_string(), File::open(&stored).map_err(in_file(&stored))?)?;
    }
    bundle.finish_refutation()
}
