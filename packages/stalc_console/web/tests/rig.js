// What the browser tests share: a small site, the stalc program, and Chromium.
//
// No test depends on how fast anything runs. Each waits for a state that lasts until its next action,
// the console's page has a clock that only a test moves, and the map is read once it is painted.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const { STALC, CHROMIUM, SCREENSHOTS } = process.env;
delete process.env.STALC_CONSOLE_TOKEN;

/** Ends a test that hangs. */
const PATIENCE_MS = 300_000;

export const folder = mkdtempSync(join(tmpdir(), "stalc-web-"));
const browser = await chromium.launch({
  executablePath: CHROMIUM,
  args: ["--disable-gpu"],
  timeout: PATIENCE_MS,
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** A name that must stay text. */
export const TITLE = "<img src=x onerror=alert(1)> & hêtre";

export const GOAL = "goal: {at: [145, 60], robots: 2}";

/**
 * A level field of 160 x 120 m with a hedge along y = 60, from x = 30 to 130. The robots start west
 * of it, and the observer stands north: so the hidden way east is along the hedge's south side.
 */
export function hedgeMission(job = GOAL) {
  const raster = (height) => {
    const row = (y) => Array.from({ length: 160 }, (_, x) => height(x, y)).join(" ");
    const rows = Array.from({ length: 120 }, (_, line) => row(119 - line));
    return `ncols 160\nnrows 120\nxllcorner 1000\nyllcorner 2000\ncellsize 1\n${rows.join("\n")}\n`;
  };
  const hedge = (x, y) => (x >= 30 && x < 130 && y >= 57 && y < 63 ? 5 : 0);
  writeFileSync(
    join(folder, "ground.asc"),
    raster(() => 0),
  );
  writeFileSync(join(folder, "surface.asc"), raster(hedge));
  const mission = `
version: 1
terrain: {ground: ground.asc, surface: surface.asc}
observers:
  - {at: [80, 105], sigma: 2, height: 2, range: 300}
robots:
  - {name: ash, at: [15, 60]}
  - {name: birch, at: [10, 60]}
  - {name: cedar, at: [10, 65]}
${job}
`;
  const shifted = mission.replace(/\[(\d+), (\d+)\]/g, (_, x, y) => `[${1000 + +x}, ${2000 + +y}]`);
  const path = join(folder, `${TITLE}.yaml`);
  writeFileSync(path, shifted);
  return path;
}

export function stalc(...args) {
  return execFileSync(STALC, args, { encoding: "utf8", stdio: "pipe", timeout: PATIENCE_MS });
}

/** Starts `stalc console`, until the test ends. */
export async function startConsole(test, mission, ...args) {
  const command = ["console", mission, "--address", "127.0.0.1:0", ...args];
  const child = spawn(STALC, command, { stdio: ["ignore", "pipe", "pipe"] });
  test.after(() => child.kill());
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const lines = createInterface(child.stdout);
  const [line] = await Promise.race([once(lines, "line"), once(child, "close")]);
  const url = /http:\S+/.exec(line)?.[0] ?? assert.fail(log);
  // A connection that is kept could be closed by the server just as it is used again.
  const headers = { Connection: "close", "Content-Type": "application/json" };
  const api = (path, options) => fetch(`${url}api/${path}`, { headers, ...options });
  return {
    child,
    url,
    state: async () => (await api("state")).json(),
    course: async (key) => (await (await api(`courses/${key}`)).json()).course,
    send: (command) => api("command", { method: "POST", body: JSON.stringify(command) }),
  };
}

/** Runs in each page before its own scripts. */
function instrument() {
  const { Image, location, performance } = globalThis;
  const loading = new Set();
  globalThis.Image = function () {
    const image = new Image();
    loading.add(image);
    image.addEventListener("load", () => loading.delete(image));
    return image;
  };
  // A frame may begin to load images, and each that has loaded asks for another frame.
  globalThis.painted = async () => {
    for (let quiet = 0; quiet < 2; quiet = loading.size > 0 ? 0 : quiet + 1) {
      await new Promise(globalThis.requestAnimationFrame);
    }
  };
  // On a busy machine the console would rightly say that it is not live, and lock its buttons.
  if (location.protocol === "http:") {
    performance.now = () => globalThis.clock_ms ?? 0;
    AbortSignal.timeout = () => new AbortController().signal;
  }
}

/** Opens a page, which fails the test if it throws, alerts, or loads anything from elsewhere. */
export async function openPage(test, url) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  const faults = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on(
    "console",
    (message) => /Content Security/.test(message.text()) && faults.push(message.text()),
  );
  page.on("request", (request) => {
    const own = [url.split("#")[0], "data:"].some((start) => request.url().startsWith(start));
    if (!own) faults.push(`request: ${request.url()}`);
  });
  test.after(async () => {
    await page.unrouteAll({ behavior: "ignoreErrors" });
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.addInitScript(instrument);
  await page.goto(url);
  return page;
}

/** Waits until the canvases, the pins and the scale bar show all that has happened so far. */
export function painted(page) {
  return page.evaluate(() => globalThis.painted());
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/** The pixel of a place on the hedge's field, found as an operator would: by the readout. */
export async function pixelAt(page, [x, y]) {
  await painted(page);
  const read = async (left, top) => {
    await page.mouse.move(left, top);
    return (await page.locator(".readout").textContent()).split(", ").map(Number);
  };
  const [[west, north], [east]] = [await read(200, 400), await read(700, 400)];
  const px_per_m = 500 / (east - west);
  return [200 + (1000 + x - west) * px_per_m, 400 - (2000 + y - north) * px_per_m];
}

export async function tap(page, place) {
  await page.mouse.click(...(await pixelAt(page, place)));
}

export async function drag(page, from, to) {
  const [start, end] = [await pixelAt(page, from), await pixelAt(page, to)];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(...end, { steps: 4 });
  await page.mouse.up();
}

export function assertNear([x, y], [wantedX, wantedY], within_m = 0.5) {
  assert.ok(
    Math.hypot(x - wantedX, y - wantedY) <= within_m,
    `${x}, ${y} is not at ${wantedX}, ${wantedY}`,
  );
}

export async function until(what, holds) {
  for (const deadline = Date.now() + PATIENCE_MS; !(await holds()); await sleep(50)) {
    assert.ok(Date.now() < deadline, `still waiting until ${what}`);
  }
}

export async function screenshot(page, name) {
  if (!SCREENSHOTS) return;
  await painted(page);
  await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
}
