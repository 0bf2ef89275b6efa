import { expect, test } from "vitest";
import { formatCell } from "../../../core/presentation/format";

test.each([
  [202403150017, "202403150017"],
  [7012345.678912, "7012345.679"],
  [0.1 + 0.2, "0.3"],
])("an attribute of %f is shown as %s", (value, text) => expect(formatCell(value, "coordinate")).toBe(text));
