import { expect, test } from "vitest";
import { depositsOf } from "../../renderer/dialogs/simulation/settings";
import { useSession } from "../../renderer/state/project";

test("simulations are set beside the points that the model's formula names", () => {
  const points = (name) => ({ name, source: {}, info: { roles: ["points"] } });
  const fit = { name: "fit", op: "ppm", params: { formula: "gold ~ x" }, inputs: ["gold"] };
  const map = { name: "map", op: "predict", params: { model: "fit" }, inputs: ["fit"] };
  useSession.setState({ items: [points("collars"), points("gold"), fit, map] });
  expect([depositsOf({ model: "fit" }), depositsOf({ intensity: "map" })]).toEqual(["gold", "gold"]);
});
