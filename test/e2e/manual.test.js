import { expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const app = sharedApp();
const manual = () => ui.dialog(app.page, "Manual");

/** The heading at the top of the manual's page. */
const topHeading = () =>
  manual()
    .getByRole("article")
    .evaluate((article) => {
      const headings = [...article.querySelectorAll("h1, h2, h3")];
      return headings.find(({ offsetTop }) => offsetTop >= article.scrollTop)?.textContent;
    });

test("F1 loads the manual, whose links, search and way back work, and which reopens where it was left", async () => {
  const { page } = app;
  const loaded = () =>
    page.evaluate(() => performance.getEntriesByType("resource").some(({ name }) => /Manual/.test(name)));
  expect(await loaded()).toBe(false);
  await page.keyboard.press("F1");
  await manual().getByRole("link", { name: "The window", exact: true }).click();
  expect(await loaded()).toBe(true);
  await ui
    .eventually(() =>
      manual()
        .locator("img")
        .first()
        .evaluate(({ naturalWidth }) => naturalWidth),
    )
    .toBeGreaterThan(0);

  await manual().getByLabel("Search the manual").fill("bandwidth rules");
  await page.keyboard.press("Enter");
  await ui.eventually(topHeading).toBe("Bandwidth rules");
  await page.keyboard.press("Escape");
  await manual().waitFor({ state: "detached" });
  await page.keyboard.press("F1");
  await ui.eventually(topHeading).toBe("Bandwidth rules");
  await ui.button(manual(), "Back").click();
  await ui.eventually(topHeading).toBe("The window");
  await ui.button(manual(), "Close").click();
});

test("a dialog opens the manual at its own place, and is still there afterwards", async () => {
  const { page } = app;
  await ui.openSample(app, "murchison");
  await ui.button(page, "Distance").click();
  const distance = ui.dialog(page, "Distance to features");
  await ui.button(distance, "Help").click();
  await ui.eventually(topHeading).toBe("Distance to features · distance");
  await ui.button(manual(), "Close").click();
  await ui.button(distance, "Cancel").click();

  await page.keyboard.press("Control+Shift+p");
  const properties = ui.dialog(page, "Project properties");
  await properties.waitFor();
  await page.keyboard.press("F1");
  await ui.eventually(topHeading).toBe("Coordinate systems");
  await page.keyboard.press("Escape");
  await manual().waitFor({ state: "detached" });
  await ui.button(properties, "Cancel").click();
});
