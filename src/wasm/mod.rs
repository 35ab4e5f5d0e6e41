//! The JavaScript boundary.

mod canvas;
mod crossing;
mod editor;
mod finite;
mod plain;

use wasm_bindgen::prelude::*;

use self::crossing::{Thrown, call, read_options, reporter};
use crate::api::export::ExportFormat;
use crate::api::{self, IntersectionOptions, Options};
use crate::study::{self, generate::Recipe};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** Network text or gama-local XML, the bytes of a file, or a plain object. */
export type NetworkInput = string | Uint8Array | NetworkObject;
/** Called with the part done, from 0 to 1. */
export type OnProgress = (done: number) => void;
/** What every function throws: the first fault, and all of them in `errors`. */
export interface KorrelatError extends Error, Message { errors: Message[] }
/** A docx or xlsx file is in `bytes`. */
export interface Exported { bytes?: Uint8Array<ArrayBuffer> }
/** The generated type leaves out what is never read back. */
export interface Table { id: string }
"#;

/// Adjusts a network.
#[wasm_bindgen(unchecked_return_type = "Adjustment")]
pub fn adjust(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "OnProgress")] progress: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options: Options| {
        api::adjust_with_progress(network, &options, &mut reporter(&progress))
    })
}

/// Finds a point on an ellipsoid from its distances to known points.
#[wasm_bindgen(js_name = ellipsoidIntersection, unchecked_return_type = "Intersection")]
pub fn ellipsoid_intersection(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "IntersectionOptions")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options: IntersectionOptions| {
        api::ellipsoid_intersection(network, &options)
    })
}

/// Adjusts a network for the page: a failure to solve is part of the answer.
#[wasm_bindgen(unchecked_return_type = "View")]
pub fn view(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "OnProgress")] progress: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options: Options| {
        Ok(api::view::view(network, &options, &mut reporter(&progress)))
    })
}

/// Calls `deliver` with the view at each exponent in turn, faster than `view` would give them one by one.
#[wasm_bindgen]
pub fn views(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_param_type = "number[]")] exponents: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Options")] options: JsValue,
    #[wasm_bindgen(unchecked_param_type = "(stop: [n: number, view: View]) => void")] deliver: JsValue,
) -> Thrown<()> {
    let work = |network: &_, options: Options| {
        api::view::views(network, &read_options::<Vec<f64>>(&exponents)?, &options, &mut |n, view| {
            if let Ok(stop) = crossing::to_js(&(n, view)) {
                crossing::tell(&deliver, &stop);
            }
        });
        Ok(())
    };
    call(&network, &options, work).map(drop)
}

/// ρ and ψ of the chosen loss at residuals in units of σ.
#[wasm_bindgen(js_name = lossCurves, unchecked_return_type = "LossCurves")]
pub fn loss_curves(
    #[wasm_bindgen(unchecked_param_type = "number[]")] residuals: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    crossing::to_js(&api::loss::loss_curves(
        &read_options::<Vec<f64>>(&residuals)?,
        &read_options(&options)?,
    )?)
}

/// The named conditions and their misclosures, without adjusting.
#[wasm_bindgen(unchecked_return_type = "ConditionResult[]")]
pub fn misclosures(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| api::conditions::misclosures(network, &options))
}

/// The solution step by step.
#[wasm_bindgen(unchecked_return_type = "Step[]")]
pub fn working(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| api::export::working(network, &options))
}

/// The course's own forms, filled in: station adjustments, a traverse sheet, the tables of a levelling network.
#[wasm_bindgen(unchecked_return_type = "Step[]")]
pub fn forms(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| api::forms::forms(network, &options))
}

/// The ellipses after each observation of a recurrent adjustment.
#[wasm_bindgen(js_name = recurrentSteps, unchecked_return_type = "RecurrentStep[]")]
pub fn recurrent_steps(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| api::stepper::recurrent_steps(network, &options))
}

/// Condition numbers of the three systems, and of a choice of conditions.
#[wasm_bindgen(unchecked_return_type = "Lab")]
pub fn conditioning(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "LabChoice")] choice: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        api::conditioning::conditioning(network, &read_options(&choice)?, &options)
    })
}

/// Adjusts at every n of a range.
#[wasm_bindgen(unchecked_return_type = "Sweep")]
pub fn sweep(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "SweepRange")] range: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "OnProgress")] progress: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        study::sweep::sweep(network, &read_options(&range)?, &options, &mut reporter(&progress))
    })
}

/// Compares true and reported errors over seeded trials.
#[wasm_bindgen(unchecked_return_type = "SimulatedMethod[]")]
pub fn simulate(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "SimulationPlan")] plan: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "OnProgress")] progress: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        study::simulation::simulate(network, &read_options(&plan)?, &options, &mut reporter(&progress))
    })
}

/// Numbered variants of a network with fresh errors.
#[wasm_bindgen(unchecked_return_type = "Variant[]")]
pub fn variants(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "ExercisePlan")] plan: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        study::exercises::variants(network, &read_options(&plan)?, &options)
    })
}

/// The variants as printable sheets, and their answer key.
#[wasm_bindgen(unchecked_return_type = "Handouts")]
pub fn handouts(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "ExercisePlan")] plan: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "OnProgress")] progress: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        study::exercises::handouts(network, &read_options(&plan)?, &options, &mut reporter(&progress))
    })
}

/// Marks a student's misclosures, correlates and residuals.
#[wasm_bindgen(js_name = checkAnswers, unchecked_return_type = "Marks")]
pub fn check_answers(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Answers")] answers: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        study::answers::check_answers(network, &read_options(&answers)?, &options)
    })
}

/// Marks all that an exercise asks for, by the method of the options.
#[wasm_bindgen(js_name = checkSolution, unchecked_return_type = "Marks")]
pub fn check_solution(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Answers")] answers: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        study::answers::check_solution(network, &read_options(&answers)?, &options)
    })
}

/// Marks a class's answer files against the variants of a plan.
#[wasm_bindgen(js_name = markClass, unchecked_return_type = "Gradebook")]
pub fn mark_class(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_param_type = "ExercisePlan")] plan: JsValue,
    #[wasm_bindgen(unchecked_param_type = "HandedIn[]")] files: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "OnProgress")] progress: JsValue,
) -> Thrown<JsValue> {
    call(&network, &options, |network, options| {
        let (plan, files) = (read_options(&plan)?, read_options::<Vec<_>>(&files)?);
        study::class::mark_class(network, &plan, &files, &options, &mut reporter(&progress))
    })
}

/// A gradebook's tables as the bytes of an .xlsx file.
#[wasm_bindgen(js_name = gradebookFile, unchecked_return_type = "Uint8Array<ArrayBuffer>")]
pub fn gradebook_file(#[wasm_bindgen(unchecked_param_type = "Table[]")] tables: JsValue) -> Thrown<Vec<u8>> {
    Ok(study::class::workbook(read_options(&tables)?)?)
}

/// A network or its results as the contents of a file.
#[wasm_bindgen(js_name = exportAs, unchecked_return_type = "Exported")]
pub fn export_as(
    #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    #[wasm_bindgen(unchecked_param_type = "ExportFormat")] format: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Thrown<JsValue> {
    let mut bytes = None;
    let exported = call(&network, &options, |network, options| {
        let mut exported = api::export::export(network, read_options::<ExportFormat>(&format)?, &options)?;
        bytes = exported.bytes.take();
        Ok(exported)
    })?;
    if let Some(bytes) = bytes {
        js_sys::Reflect::set(&exported, &"bytes".into(), &js_sys::Uint8Array::from(bytes.as_slice()))?;
    }
    Ok(exported)
}

/// The text of a generated network.
#[wasm_bindgen]
pub fn generate(#[wasm_bindgen(unchecked_optional_param_type = "Recipe")] recipe: JsValue) -> Thrown<String> {
    let generated = read_options::<Recipe>(&recipe).and_then(|recipe| study::generate::generate(&recipe));
    Ok(crate::report::network_text::write(&generated?.0))
}

/// Condition numbers of a family of networks against r, with the fitted α·r^β.
#[wasm_bindgen(unchecked_return_type = "Growth")]
pub fn growth(
    #[wasm_bindgen(unchecked_optional_param_type = "Recipe")] recipe: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "OnProgress")] progress: JsValue,
) -> Thrown<JsValue> {
    crossing::to_js(&study::growth::growth(&read_options(&recipe)?, &mut reporter(&progress))?)
}
