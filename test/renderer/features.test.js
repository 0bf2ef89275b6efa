import { expect, test } from "vitest";
import { geometryOf } from "../../core/geometry/geometry";
import { featuresIn, labelPlace, maskedExtent } from "../../renderer/map/features";

const square = (from, to) => [
  [from, from],
  [to, from],
  [to, to],
  [from, to],
];
const RING_AND_ISLAND = geometryOf("polygons", [[square(0, 10), square(2, 8)], [square(4, 6)]]);

test.each([
  [[0.5, 4, 1, 5], [0]],
  [[2.5, 2.5, 3, 3], []],
  [[4.5, 4.5, 5, 5], [1]],
  [
    [-1, 4.5, 11, 5],
    [0, 1],
  ],
])("the box %j selects the polygons %j", (box, wanted) =>
  expect([...featuresIn(RING_AND_ISLAND, box)]).toEqual(wanted),
);

test("a line is selected where it passes, not where its bounds do", () => {
  const diagonal = geometryOf("lines", [
    [
      [
        [0, 0],
        [10, 10],
      ],
    ],
  ]);
  expect(featuresIn(diagonal, [4, 4.5, 5, 5.5])).toHaveLength(1);
  expect(featuresIn(diagonal, [7, 1, 8, 2])).toHaveLength(0);
});

test("a label lies on its polygon, not in the hole", () => expect(labelPlace(RING_AND_ISLAND, 0)).toEqual([1, 5]));

test("a selection's extent is that of its features alone", () => {
  expect(maskedExtent(RING_AND_ISLAND, Uint8Array.of(0, 1))).toEqual([4, 4, 6, 6]);
  expect(maskedExtent(RING_AND_ISLAND, Uint8Array.of(0, 0))).toBeNull();
});
