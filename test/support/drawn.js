/** A drawn layer of GeoJSON geometries of one type, in the project's coordinates. */
export function drawn(type, coordinates, properties = () => ({})) {
  const features = coordinates.map((each, i) => ({
    type: "Feature",
    properties: properties(i),
    geometry: { type, coordinates: each },
  }));
  return { geojson: { type: "FeatureCollection", features } };
}
