import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  TITLE,
  folder,
  hedgeMission,
  openPage,
  painted,
  pixelAt,
  press,
  screenshot,
  stalc,
  until,
} from "./rig.js";

const out = join(folder, "out");
const output = (name) => readFileSync(join(out, name), "utf8");

async function openReport(t, ...command) {
  stalc(...command, "--out", out);
  return openPage(t, pathToFileURL(join(out, "report.html")).href);
}

/** Red, green, blue and opacity of one of the map's two canvases, at a pixel of the page. */
async function colourAt(page, canvas, pixel) {
  await painted(page);
  return page.locator(`canvas.${canvas}`).evaluate((canvas, [left, top]) => {
    const box = canvas.getBoundingClientRect();
    return [...canvas.getContext("2d").getImageData(left - box.left, top - box.top, 1, 1).data];
  }, pixel);
}

function seek(page, time_s) {
  return page.locator("#time").evaluate((slider, value) => {
    Object.assign(slider, { value }).dispatchEvent(new Event("input"));
  }, time_s);
}

test("the report of a mission", async (t) => {
  const page = await openReport(t, "run", hedgeMission());
  const summary = JSON.parse(output("summary.json"));
  await press(page, "Zoom out");

  await t.test("gives the summary's figures, and the plan in words", async () => {
    assert.equal(await page.locator("h1").textContent(), TITLE);
    const facts = await page.locator("#facts").textContent();
    assert.ok(facts.includes(`Mean exposure${summary.mean_exposure.toFixed(1)}`), facts);
    assert.ok(facts.includes(`shortest path: ${summary.shortest_path.exposure.toFixed(1)}`), facts);
    const row = await page.locator("tr", { hasText: "birch" }).locator("td").allTextContents();
    assert.equal(row[1], summary.robots[1].distance_m.toFixed(0));
    const steps = await page.locator(".steps li").allTextContents();
    assert.equal(steps.length, JSON.parse(output("plan.json")).steps.length);
    assert.match(steps.join(), /drives? [a-z-]*east from \S+ to \S+: \d+\sm/);
  });

  await t.test("shows a robot where tracks.csv has it, at the slider's time", async () => {
    const rows = output("tracks.csv")
      .split("\n")
      .map((line) => line.split(","));
    const [time_s, , x, y] = rows.find(([, , x]) => x > 1080);
    const pixel = await pixelAt(page, [x - 1000, y - 2000]);
    assert.equal((await colourAt(page, "moving", pixel))[3], 0);
    await seek(page, time_s);
    assert.equal((await colourAt(page, "moving", pixel))[3], 255);
    assert.ok((await page.locator(".steps [aria-current]").count()) > 0);
  });

  await t.test(
    "shows open ground as seen and the hedge as dark, until they are switched off",
    async () => {
      const [open, hedge] = [await pixelAt(page, [60, 90]), await pixelAt(page, [80, 60])];
      const redness = async () => colourAt(page, "still", open).then(([red, , blue]) => red - blue);
      assert.ok((await redness()) > 60 && (await colourAt(page, "still", hedge))[0] < 140);
      await screenshot(page, "report");
      await page.getByLabel("Chance of being seen").uncheck();
      await page.getByLabel("Trees, buildings").uncheck();
      assert.ok((await redness()) < 30 && (await colourAt(page, "still", hedge))[0] > 160);
    },
  );

  await t.test("pans and zooms, with a true scale bar", async () => {
    const [left, top] = await pixelAt(page, [50, 50]);
    const bar = page.locator(".scale-bar");
    const scale = async () => parseFloat(await bar.textContent());
    const before_m = await scale();
    await page.mouse.move(left, top);
    await page.mouse.wheel(0, -400);
    await until("it has zoomed in", async () => (await scale()) < before_m);
    await page.mouse.down();
    await page.mouse.move(left + 60, top - 40);
    await page.mouse.up();
    const [movedLeft, movedTop] = await pixelAt(page, [50, 50]);
    assert.ok(Math.hypot(movedLeft - left - 60, movedTop - top + 40) < 3);
    const [right] = await pixelAt(page, [50 + (await scale()), 50]);
    assert.ok(Math.abs((await bar.boundingBox()).width - (right - movedLeft)) < 2);
  });

  await t.test("plays to the end", async () => {
    await seek(page, summary.simulated_s - 1);
    await press(page, "Play");
    const slider = page.locator("#time");
    await until("it ends", async () => (await slider.inputValue()) > summary.simulated_s - 0.3);
    await page.getByRole("button", { name: "Play", exact: true }).waitFor();
  });
});

test("the report ticks off tasks as time passes", async (t) => {
  const page = await openReport(t, "run", hedgeMission("tasks: [[40, 40], [70, 45]]"));
  const visited = page.getByRole("img", { name: /^Task \d, visited/ });
  await page.getByRole("img", { name: "Task 1" }).waitFor();
  assert.equal(await visited.count(), 0);
  await page.locator(".log li", { hasText: "visited task" }).first().click();
  await until("one is ticked", async () => (await visited.count()) === 1);
  await screenshot(page, "report-tasks");
  await page.locator("#time").press("End");
  await until("both are ticked", async () => (await visited.count()) === 2);
});

test("the report shows scouts' sorties, and then what they found", async (t) => {
  const mission = stalc("example", "scouts", "--out", join(folder, "scouts")).trim();
  const page = await openReport(t, "run", mission);
  await page.locator(".steps").getByText("sends a scout").first().waitFor();
  await page.getByLabel("Scouts' sorties").waitFor();
  const picture = async () => {
    await painted(page);
    return page.locator("canvas.still").evaluate((canvas) => canvas.toDataURL());
  };
  const switchShows = async (layer) => {
    await page.getByLabel(layer).check();
    const shown = await picture();
    await page.getByLabel(layer).uncheck();
    return shown !== (await picture());
  };
  assert.ok(await switchShows("Uncertain edges"));
  assert.ok(!(await switchShows("Exposure, as scouted")));
  await page.locator(".log li", { hasText: "A scout reports" }).first().click();
  assert.ok(await switchShows("Exposure, as scouted"));
  await screenshot(page, "report-scouts");
});

test("the report of a swarm moves its dots from start to target", async (t) => {
  const at = (mean) => [
    {
      weight: 1,
      mean,
      covariance: [
        [9, 0],
        [0, 9],
      ],
    },
  ];
  const wall = [
    [1035, 2010],
    [1045, 2010],
    [1045, 2030],
    [1035, 2030],
  ];
  const [start, target] = [at([1015, 2025]), at([1065, 2025])];
  const scenario = {
    version: 1,
    area: [1000, 2000, 1080, 2050],
    obstacles: [wall],
    start,
    target,
    robots: 30,
  };
  writeFileSync(join(folder, "swarm.json"), JSON.stringify(scenario));
  const page = await openReport(t, "swarm", join(folder, "swarm.json"));
  await page.getByLabel("Planned spread").uncheck();
  const [, , x, y] = output("tracks.csv").trim().split("\n").at(-1).split(",");
  const last = await pixelAt(page, [x - 1000, y - 2000]);
  assert.ok((await colourAt(page, "still", await pixelAt(page, [40, 20])))[0] < 100);
  assert.equal((await colourAt(page, "moving", last))[3], 0);
  await page.locator("#time").press("End");
  assert.ok((await colourAt(page, "moving", last))[3] > 0);
});
