//! ROS parameters as one typed struct, read once at the start.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use futures::FutureExt;
use r2r::indexmap::IndexMap;
use r2r::{Parameter, ParameterValue, RosParams};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::NodeError;

pub(crate) const USE_SIM_TIME: &str = "use_sim_time";

/// Lays the given parameters over `tree`, and reads that as a file would be: `a.b` is key `b` of `a`.
pub(crate) fn read<T: DeserializeOwned>(node: &r2r::Node, mut tree: Value) -> Result<T, NodeError> {
    for (name, parameter) in node.params.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        let fault = |cause| NodeError::bad_input(format!("parameters: {name}: {cause}"));
        match (name.as_str(), &parameter.value) {
            (USE_SIM_TIME, ParameterValue::Bool(_)) => {}
            (USE_SIM_TIME, _) => return Err(fault("must be true or false")),
            (_, value) => {
                let value = to_json(value).ok_or_else(|| fault("must be finite"))?;
                *slot(&mut tree, name).ok_or_else(|| fault("lies inside another value"))? = value;
            }
        }
    }
    stalc_files::parse_json("parameters", &tree.to_string()).map_err(|mut error| {
        error.line = None;
        error.into()
    })
}

/// Starts the parameter services, which work while the returned future is polled.
pub(crate) fn offer(
    node: &mut r2r::Node,
    values: &Value,
) -> Result<impl Future<Output = ()> + use<>, NodeError> {
    let mut flat = Vec::new();
    flatten("", values, &mut flat);
    let (services, _) =
        node.make_derived_parameter_handler(Arc::new(Mutex::new(ReadOnly(flat))))?;
    // They panic if a caller leaves before its answer, which must not end the node.
    Ok(AssertUnwindSafe(services).catch_unwind().map(drop))
}

fn slot<'a>(tree: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    name.split('.').try_fold(tree, |parent, key| {
        if parent.is_null() {
            *parent = json!({});
        }
        Some(parent.as_object_mut()?.entry(key).or_insert(Value::Null))
    })
}

fn to_json(value: &ParameterValue) -> Option<Value> {
    Some(match value {
        ParameterValue::NotSet => json!([]),
        ParameterValue::Bool(value) => json!(value),
        ParameterValue::Integer(value) => json!(value),
        ParameterValue::Double(value) => value.is_finite().then(|| json!(value))?,
        ParameterValue::String(value) => json!(value),
        ParameterValue::BoolArray(values) => json!(values),
        ParameterValue::ByteArray(values) => json!(values),
        ParameterValue::IntegerArray(values) => json!(values),
        ParameterValue::DoubleArray(values) => json!(values),
        ParameterValue::StringArray(values) => json!(values),
    })
}

fn flatten(name: &str, value: &Value, flat: &mut Vec<(String, ParameterValue)>) {
    let leaf = match value {
        Value::Object(entries) => {
            for (key, value) in entries {
                flatten(format!("{name}.{key}").trim_start_matches('.'), value, flat);
            }
            return;
        }
        Value::Null => ParameterValue::NotSet,
        Value::Bool(value) => ParameterValue::Bool(*value),
        Value::String(value) => ParameterValue::String(value.clone()),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => ParameterValue::Integer(whole),
            None => ParameterValue::Double(number.as_f64().unwrap_or_default()),
        },
        Value::Array(_) => serde_json::from_value(value.clone())
            .map(ParameterValue::StringArray)
            .or_else(|_| serde_json::from_value(value.clone()).map(ParameterValue::DoubleArray))
            .unwrap_or(ParameterValue::NotSet),
    };
    if leaf != ParameterValue::NotSet {
        flat.push((name.to_owned(), leaf));
    }
}

/// Shows the values in force, defaults included, and refuses changes, which nothing would heed.
struct ReadOnly(Vec<(String, ParameterValue)>);

impl RosParams for ReadOnly {
    fn register_parameters(
        &mut self,
        _: &str,
        _: Option<Parameter>,
        parameters: &mut IndexMap<String, Parameter>,
    ) -> r2r::Result<()> {
        parameters.extend(self.0.drain(..).map(|(name, value)| (name, Parameter::new(value))));
        parameters
            .entry(USE_SIM_TIME.into())
            .or_insert(Parameter::new(ParameterValue::Bool(false)));
        Ok(())
    }

    /// On an error, r2r answers from what was registered.
    fn get_parameter(&mut self, name: &str) -> r2r::Result<ParameterValue> {
        Err(r2r::Error::InvalidParameterName { name: name.to_owned() })
    }

    fn set_parameter(&mut self, name: &str, value: &ParameterValue) -> r2r::Result<()> {
        self.check_parameter(name, value)
    }

    fn check_parameter(&self, name: &str, _: &ParameterValue) -> r2r::Result<()> {
        let msg = "it is read-only; restart the node to change it".to_owned();
        Err(r2r::Error::ParameterValueConv { name: name.to_owned(), msg })
    }
}
