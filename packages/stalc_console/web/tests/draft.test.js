import assert from "node:assert/strict";
import { test } from "node:test";
import { Draft } from "../console/draft.js";

function orders(changed = {}) {
  const observers = [0, 10, 20, 30].map((x) => ({ at: [x, 0] }));
  const lists = { goals: [], tasks: [], keep_outs: [], closures: [], taken_out: [] };
  return { observers, ...lists, haste: 0.5, overwatch_scale: 1, ...changed };
}

const edits = (draft) => draft.changes().map(([, edit]) => edit);
const observer = (index) => ({ list: "observers", index });

test("indices in edits hold when the edits are applied in turn", () => {
  const draft = new Draft(orders());
  draft.remove(observer(0));
  draft.move(observer(2), [31, 5]);
  draft.remove(observer(1));
  draft.move(draft.add("observers", { at: [7, 7] }), [8, 8]);
  assert.deepEqual(edits(draft), [
    { edit: "move_observer", index: 3, to: [31, 5] },
    { edit: "remove_observer", index: 2 },
    { edit: "remove_observer", index: 0 },
    { edit: "add_observer", observer: { at: [8, 8] } },
  ]);
});

test("what is changed back is no change", () => {
  const draft = new Draft(orders());
  draft.remove(draft.add("observers", { at: [7, 7] }));
  draft.move(observer(1), [50, 50]);
  draft.move(observer(1), [10, 0]);
  draft.set("haste", 0.5);
  assert.deepEqual(edits(draft), []);
});

test("a list that someone else has changed is given up, and the rest is kept", () => {
  const draft = new Draft(orders());
  draft.remove(observer(1));
  draft.set("haste", 1);
  assert.equal(draft.rebase(orders(), undefined), false);
  assert.equal(draft.rebase(orders({ observers: [{ at: [10, 0] }] }), undefined), true);
  assert.deepEqual(edits(draft), [{ edit: "set_haste", haste: 1 }]);
});

test("a blocked edge follows its place into a new graph, or is given up", () => {
  const course = (ids, middle) => ({
    nodes: ids.map((id) => ({ id })),
    edges: [{ from: 0, to: 1, middle }],
  });
  const draft = new Draft(orders());
  draft.rebase(orders(), course(["A", "B"], [5, 5]));
  draft.add("closures", [5, 5]);
  assert.equal(draft.rebase(orders(), course(["F", "G"], [5, 5])), false);
  assert.deepEqual(edits(draft), [{ edit: "block_edge", from: "F", to: "G" }]);
  assert.equal(draft.rebase(orders(), course(["F", "G"], [9, 9])), true);
  assert.deepEqual(edits(draft), []);
});
