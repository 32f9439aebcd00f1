// The layers that are images.

/** @import { Field, Layer, Raster, Site } from "./types.js" */

/**
 * @param {Site} site
 * @param {Field} [field] What the graph was made from, once there is one.
 * @returns {Layer[]}
 */
export function siteLayers(site, field) {
  const [[west, south], [east, north]] = site.bounds;
  /** @type {Layer} */
  const sheet = {
    name: "Site",
    draw: (pen) =>
      pen.polygon(
        [
          [west, south],
          [east, south],
          [east, north],
          [west, north],
        ],
        { fill: "#f6f4ee", stroke: "#55606b" },
      ),
  };
  return [
    sheet,
    ...rasterLayer("Terrain", site.relief),
    ...rasterLayer("Cover", field?.cover),
    ...rasterLayer("Chance of being seen", field?.visibility),
    ...rasterLayer("No-go ground", field?.no_go),
    ...rasterLayer(site.relief ? "Trees, buildings" : "Blocked cells", site.solids),
  ];
}

/**
 * @param {string} name
 * @param {Raster | null | undefined} raster
 * @returns {Layer[]}
 */
function rasterLayer(name, raster) {
  if (!raster) return [];
  const paint = `linear-gradient(to right, ${raster.key[0]}, ${raster.key.join()})`;
  return [{ name, swatch: { shape: "area", paint }, draw: (pen) => pen.raster(raster) }];
}
