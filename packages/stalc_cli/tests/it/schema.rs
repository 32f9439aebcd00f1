//! `stalc schema`.

use crate::folder::Folder;

#[test]
fn each_input_has_a_closed_schema_with_described_keys() {
    for (kind, key) in
        [("mission", "tuning"), ("problem", "edges"), ("tasks", "map"), ("swarm", "target")]
    {
        let schema = Folder::new().stalc(&format!("schema {kind}")).json();
        assert_eq!(schema["$schema"], "http://json-schema.org/draft-07/schema#");
        assert_eq!(schema["additionalProperties"], false, "{kind}");
        assert!(schema["properties"][key]["description"].is_string(), "{kind}");
    }
}
